#pragma once

#include "runtime/document/document.h"
#include "runtime/document/xml_reader.h"

// The document node of a loaded document is `document->node(0)`. Loading needs no Heap.
namespace xqopt {

/// Loads a file as read_xml_file() reads it. Its URI is `uri`, by default the file's own.
DocumentPtr load_document(const std::string& path, const XmlOptions& options = {},
                          const std::string& uri = "");

/// Loads XML from memory. `uri` may be empty.
DocumentPtr parse_document(std::string_view bytes, const std::string& uri = "",
                           const XmlOptions& options = {});

}  // namespace xqopt

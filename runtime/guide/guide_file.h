#pragma once

#include "runtime/document/xml_reader.h"
#include "runtime/guide/guide.h"

// The guide file of Gafriller's shredder: nested `node` elements with the attributes guide, count,
// min, max, kind and name.

namespace xqopt {

/// The version of the guide file and of the tables that are written with it.
inline constexpr int kShreddedFormat = 1;

std::string write_guide(const Guide& guide);

/// Reads a guide file, or builds the guide of any other XML file, in one streaming pass. Throws an
/// Error for a guide file that no document could have.
Guide load_guide(const std::string& path, const XmlOptions& options = {});

/// A file's name as XML can hold it: each byte that is no part of an XML character is written %XX.
std::string name_in_guide(std::string_view file_name);

}  // namespace xqopt

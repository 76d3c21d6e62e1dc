#pragma once

#include <optional>

#include "runtime/document/xml_reader.h"
#include "runtime/guide/guide.h"

// A document as rows in the pre/size/level encoding.

namespace xqopt {

struct NodeRow {
  int64_t pre = 0;   ///< From 0, the document node. Attributes directly follow their element.
  int64_t size = 0;  ///< The nodes below, attributes included.
  uint32_t level = 0;
  int64_t parent = -1;                 ///< -1 for the document node.
  NodeKind kind = NodeKind::Document;  ///< Tables hold kind_number(kind).
  int32_t name = -1;                   ///< The id that RowSink::name() announced; -1 for no name.
  /// Nothing for an element; the document's name for the document node. Valid during the call.
  std::optional<std::string_view> value;
  ClassId guide = 0;
};

/// Takes the rows of one document. It may throw, which ends the shredding.
class RowSink {
 public:
  virtual ~RowSink() = default;

  /// Called before the first row that uses the name. Ids count from 0. Names that differ only in
  /// their prefix have different ids.
  virtual void name(int32_t id, Name name) = 0;
  /// A namespace declaration on the element at `pre`.
  virtual void declaration(int64_t pre, const NamespaceBinding& binding) = 0;
  virtual void node(const NodeRow& row) = 0;
};

/// Streams a file, or standard input for "-". A row comes when its node ends, since only then is
/// its size known: the document node's is the last. Memory holds the guide, the open elements and
/// one text node. `name` is the value of the document node and the guide's `document`.
Guide shred_file(const std::string& path, const std::string& name, RowSink& sink,
                 const XmlOptions& options = {});

}  // namespace xqopt

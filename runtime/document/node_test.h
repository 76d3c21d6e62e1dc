#pragma once

#include <optional>
#include <string_view>

#include "runtime/document/document.h"

namespace xqopt {

enum class Axis : uint8_t {
  Child,
  Descendant,
  DescendantOrSelf,
  Attribute,
  Self,
  FollowingSibling,
  Following,
  Parent,
  Ancestor,
  AncestorOrSelf,
  PrecedingSibling,
  Preceding,
};

std::optional<Axis> parse_axis(std::string_view name);
std::string_view axis_name(Axis axis);
constexpr bool is_reverse(Axis axis) { return axis >= Axis::Parent; }

/// A name test or a kind test. By default it is `node()`.
class NodeTest {
 public:
  NodeTest() = default;
  /// Any node of a kind, or with `name` only those of that name.
  explicit NodeTest(NodeKind kind, Name name = {});

  /// Reads a name test (`a`, `Q{uri}a`, `xml:lang`, `*`, `*:a`, `Q{uri}*`), which selects
  /// attributes on the attribute axis and elements on all others, or a kind test: `text()`,
  /// `attribute(*)`, `element(Q{uri}a, xs:untyped)`, `document-node(element(a))`,
  /// `processing-instruction(x)`. Throws an Error for anything else.
  static NodeTest parse(std::string_view text, Axis axis = Axis::Child);

  bool matches(const Document& document, Pre pre) const {
    const NodeTag tag = document.tag(pre);
    if ((tag & mask_) == tag_) return simple_ || matches_rest(document, pre);
    return (tag & prefixed_bit_) != 0 && matches_prefixed(tag);
  }
  bool matches(Item node) const { return matches(node.document(), node.pre()); }

  /// The only kind that can match; nothing for `node()`.
  std::optional<NodeKind> kind() const;
  /// The only expanded name that can match; no name if there is a wildcard.
  Name name() const { return Name::from_id(tag_ >> 3); }
  /// Whether kind() and name() say all that the test asks.
  bool is_simple() const { return simple_; }

 private:
  enum class Rest : uint8_t { None, Uri, Local, DocumentElement, Never };

  static NodeTest parse_name_test(std::string_view text, NodeKind kind);
  static NodeTest parse_kind_test(std::string_view keyword, std::string_view arguments);
  NodeTest with(Rest rest, Name part) const;
  bool matches_rest(const Document& document, Pre pre) const;
  bool matches_prefixed(NodeTag tag) const;

  NodeTag mask_ = 0;
  NodeTag tag_ = 0;
  NodeTag prefixed_bit_ = 0;  // Set where a name with a prefix may match despite another tag.
  bool simple_ = true;
  Rest rest_ = Rest::None;
  Name part_;  // Holds the URI, the local name or the document element's name.
};

}  // namespace xqopt

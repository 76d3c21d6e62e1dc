#include "runtime/document/node_test.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "runtime/base/error.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

constexpr auto kAxisNames = std::to_array<std::string_view>(
    {"child", "descendant", "descendant-or-self", "attribute", "self", "following-sibling",
     "following", "parent", "ancestor", "ancestor-or-self", "preceding-sibling", "preceding"});

constexpr NodeTag kKindBits = 7;

[[noreturn]] void refuse_node_test(std::string_view text) {
  throw Error("", fmt::format("'{}' is not a node test", text));
}

/// Whether the nodes of a kind, which are never validated, have the type with this name.
bool has_annotation(NodeKind kind, std::string_view type) {
  if (type.ends_with('?')) type.remove_suffix(1);
  const bool simple = type == "xs:anySimpleType" || type == "xs:anyAtomicType";
  const bool list = type == "xs:NMTOKENS" || type == "xs:IDREFS" || type == "xs:ENTITIES";
  if (type == "xs:anyType") return true;
  if (type == "xs:untyped") return kind == NodeKind::Element;
  if (type == "xs:untypedAtomic" || simple) return kind == NodeKind::Attribute;
  if (list || find_atomic_type(type)) return false;
  throw Error("XPST0008", fmt::format("'{}' is not a known type", type));
}

}  // namespace

std::optional<Axis> parse_axis(std::string_view name) {
  const auto* found = std::ranges::find(kAxisNames, name);
  if (found == kAxisNames.end()) return std::nullopt;
  return static_cast<Axis>(found - kAxisNames.begin());
}

std::string_view axis_name(Axis axis) { return kAxisNames[static_cast<size_t>(axis)]; }

NodeTest::NodeTest(NodeKind kind, Name name)
    : mask_(name ? ~NodeTag{0} : kKindBits),
      tag_(make_tag(kind, name.expanded().id())),
      prefixed_bit_(name.uri().empty() ? 0 : Name::kPrefixed << 3) {}

NodeTest NodeTest::with(Rest rest, Name part) const {
  NodeTest test = *this;
  test.simple_ = false;
  test.prefixed_bit_ = 0;
  test.rest_ = rest;
  test.part_ = part;
  return test;
}

NodeTest NodeTest::parse(std::string_view text, Axis axis) {
  if (!text.ends_with(')')) {
    return parse_name_test(text, axis == Axis::Attribute ? NodeKind::Attribute : NodeKind::Element);
  }
  const size_t open = text.find('(');
  if (open == text.npos) refuse_node_test(text);
  return parse_kind_test(text.substr(0, open),
                         trim_space(text.substr(open + 1, text.size() - open - 2)));
}

NodeTest NodeTest::parse_name_test(std::string_view text, NodeKind kind) {
  const NodeTest any(kind);
  if (text == "*") return any;
  if (text == "xml:*") return any.with(Rest::Uri, Name(kXmlNamespace, "", "_"));
  if (text.starts_with("*:") && is_ncname(text.substr(2))) {
    return any.with(Rest::Local, Name("", "", text.substr(2)));
  }
  if (text.starts_with("Q{") && text.ends_with("}*")) {
    return any.with(Rest::Uri, Name(text.substr(2, text.size() - 4), "", "_"));
  }
  return NodeTest(kind, Name::parse(text));
}

NodeTest NodeTest::parse_kind_test(std::string_view keyword, std::string_view arguments) {
  if (keyword == "node" && arguments.empty()) return {};
  for (int number = 0; number <= static_cast<int>(NodeKind::ProcessingInstruction); ++number) {
    const auto kind = static_cast<NodeKind>(number);
    if (keyword != kind_name(kind)) continue;
    if (arguments.empty()) return NodeTest(kind);
    if (kind == NodeKind::ProcessingInstruction && is_ncname(arguments)) {
      return NodeTest(kind, Name("", "", arguments));
    }
    if (kind == NodeKind::Document && arguments.starts_with("element(")) {
      const NodeTest element = parse(arguments);
      const bool never = element.rest_ == Rest::Never;
      return NodeTest(kind).with(never ? Rest::Never : Rest::DocumentElement, element.name());
    }
    if (kind != NodeKind::Element && kind != NodeKind::Attribute) break;
    const size_t comma = arguments.find(',', arguments.rfind('}') + 1);
    const NodeTest test = parse_name_test(trim_space(arguments.substr(0, comma)), kind);
    if (!test.simple_) break;
    const bool typed =
        comma == arguments.npos || has_annotation(kind, trim_space(arguments.substr(comma + 1)));
    return typed ? test : test.with(Rest::Never, {});
  }
  refuse_node_test(fmt::format("{}({})", keyword, arguments));
}

std::optional<NodeKind> NodeTest::kind() const {
  if (mask_ == 0) return std::nullopt;
  return static_cast<NodeKind>(tag_ & kKindBits);
}

bool NodeTest::matches_prefixed(NodeTag tag) const {
  return (tag & kKindBits) == (tag_ & kKindBits) && Name::from_id(tag >> 3).expanded() == name();
}

bool NodeTest::matches_rest(const Document& document, Pre pre) const {
  if (rest_ == Rest::Uri) return document.name(pre).uri() == part_.uri();
  if (rest_ == Rest::Local) return document.name(pre).local() == part_.local();
  if (rest_ == Rest::Never) return false;
  int elements = 0;
  for (Pre child = pre + 1; child < document.end(pre); child = document.end(child)) {
    if (document.kind(child) == NodeKind::Text) return false;
    if (document.kind(child) != NodeKind::Element) continue;
    if (part_ && document.name(child).expanded() != part_) return false;
    ++elements;
  }
  return elements == 1;
}

}  // namespace xqopt

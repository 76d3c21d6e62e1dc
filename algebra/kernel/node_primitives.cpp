// The scalar primitives that walk trees or build them.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "algebra/kernel/primitives.h"
#include "runtime/base/error.h"
#include "runtime/guide/class_index.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"

namespace xqopt::kernel {
namespace {

Axis axis_named(std::string_view word) {
  const std::optional<Axis> axis = parse_axis(word);
  if (!axis) throw Error("", fmt::format("a meaning uses the unknown axis '{}'", word));
  return *axis;
}

/// The axes as XPath defines them, by parents and document order alone.
bool is_on_axis(Axis axis, const Document& tree, Pre from, Pre to) {
  const auto is_above = [&](Pre upper, Pre lower) {
    while (lower != Document::kNone && lower > upper) {
      lower = tree.parent(lower);
      if (lower == upper) return true;
    }
    return false;
  };
  const bool is_attribute = tree.kind(to) == NodeKind::Attribute;
  const bool are_siblings = tree.parent(from) == tree.parent(to) && !is_attribute &&
                            tree.kind(from) != NodeKind::Attribute;
  switch (axis) {
    case Axis::Self: return to == from;
    case Axis::Child: return tree.parent(to) == from && !is_attribute;
    case Axis::Attribute: return tree.parent(to) == from && is_attribute;
    case Axis::Descendant: return is_above(from, to) && !is_attribute;
    case Axis::DescendantOrSelf: return to == from || (is_above(from, to) && !is_attribute);
    case Axis::Parent: return tree.parent(from) == to;
    case Axis::Ancestor: return is_above(to, from);
    case Axis::AncestorOrSelf: return to == from || is_above(to, from);
    case Axis::FollowingSibling: return to > from && are_siblings;
    case Axis::PrecedingSibling: return to < from && are_siblings;
    case Axis::Following: return to > from && !is_attribute && !is_above(from, to);
    case Axis::Preceding: break;
  }
  return to < from && !is_attribute && !is_above(to, from);
}

Pre top_of(const Document& tree, Pre node) {
  while (tree.parent(node) != Document::kNone) node = tree.parent(node);
  return node;
}

Value depth_of(const Call& call) {
  const Item x = call.item(0);
  return Value::integer(x.is_node() ? x.document().level(x.pre()) : 0);
}

Value nodes_on_axis(const Call& call) {
  const Axis axis = axis_named(call.text(0));
  const Item from = call.item(1);
  if (!from.is_node()) return {};
  const Document& tree = from.document();
  std::vector<Member> found;
  const auto try_node = [&](Pre to) {
    if (is_on_axis(axis, tree, from.pre(), to)) found.emplace_back(tree.node(to));
  };
  const auto try_nodes_right_below = [&](Pre parent) {
    for (Pre to = parent + 1; to < tree.end(parent); to = tree.end(to)) try_node(to);
  };
  if (axis == Axis::Parent || axis == Axis::Ancestor || axis == Axis::AncestorOrSelf) {
    for (Pre to = from.pre(); to != Document::kNone; to = tree.parent(to)) try_node(to);
    std::ranges::reverse(found);
  } else if (axis == Axis::Self) {
    try_node(from.pre());
  } else if (axis == Axis::Child || axis == Axis::Attribute) {
    try_nodes_right_below(from.pre());
  } else if (axis == Axis::FollowingSibling || axis == Axis::PrecedingSibling) {
    if (tree.parent(from.pre()) != Document::kNone) try_nodes_right_below(tree.parent(from.pre()));
  } else {
    // A downward axis stays within the node's own subtree.
    const Pre top = axis <= Axis::Self ? from.pre() : top_of(tree, from.pre());
    for (Pre to = top; to < tree.end(top); ++to) try_node(to);
    call.interpreter.tick(tree.size(top) / 16);
  }
  return Value(std::move(found));
}

Value passes_test(const Call& call) {
  const Item node = call.item(0);
  const NodeTest& test = call.interpreter.test(call.text(1), axis_named(call.text(2)));
  return Value::boolean(node.is_node() && test.matches(node));
}

Value is_in_classes(const Call& call) {
  std::vector<ClassId> classes;
  for (const Item number : call.items(1)) {
    if (number.is_small_integer() && number.as_integer() >= 0) {
      classes.push_back(static_cast<ClassId>(number.as_integer()));
    }
  }
  std::ranges::sort(classes);
  Sequence itself;
  if (call.item(0).is_node()) GuidedStep(Axis::Self, {}, classes).from(call.item(0), itself);
  return Value::boolean(!itself.empty());
}

std::vector<NamespaceBinding> bindings_in(const Sequence& declarations) {
  std::vector<NamespaceBinding> bindings;
  for (const Item text : declarations) {
    bindings.push_back(NamespaceBinding::parse(string_value(text)));
  }
  return bindings;
}

/// `write` gets a builder for a new tree.
template <class Write>
Value built(const Call& call, const Write& write) {
  TreeBuilder builder(call.interpreter.construction);
  write(builder);
  const Item root = builder.finish();
  call.interpreter.tick(root.document().size(root.pre()) +
                        root.document().string_value(root.pre()).size() / 16);
  return Value(root);
}

Value new_element(const Call& call) {
  return built(call, [&](TreeBuilder& builder) {
    builder.start_element(Name::parse(call.text(0)), bindings_in(call.items(1)));
    for (const Sequence& part : call.parts(2)) builder.content(part);
    builder.end();
  });
}

Value new_document(const Call& call) {
  return built(call, [&](TreeBuilder& builder) {
    builder.start_document();
    builder.content(call.items(0));
    builder.end();
  });
}

Value new_leaf(const Call& call) {
  std::string joined;
  for (const Sequence& part : call.parts(2)) joined += join_string_values(part);
  const std::string_view text = Heap::current().copy(joined);
  const std::string_view kind = call.text(0);
  return built(call, [&](TreeBuilder& builder) {
    if (kind == "text") return builder.text(text);
    if (kind == "comment") return builder.comment(text);
    if (kind == "attribute") return builder.attribute(Name::parse(call.text(1)), text);
    if (kind != "processing-instruction") {
      throw Error("", fmt::format("a meaning asks for a leaf of the kind '{}'", kind));
    }
    builder.processing_instruction(Name::parse(call.text(1)), text);
  });
}

Value computed_name(const Call& call) {
  const std::vector<NamespaceBinding> bindings = bindings_in(call.items(2));
  const Sequence value = call.items(1);
  const Name name = call.text(0) == "element"     ? computed_element_name(value, bindings)
                    : call.text(0) == "attribute" ? computed_attribute_name(value, bindings)
                                                  : computed_target(value);
  return Value(new_string(name.text()));
}

Item node_argument(const Call& call) {
  const Item node = call.item(0);
  if (!node.is_node()) raise("XPTY0004", describe(node) + " is not a node");
  return node;
}

Value namespaces_of(const Call& call) {
  const Item node = node_argument(call);
  Sequence declarations;
  if (node_kind(node) != NodeKind::Element) return {};
  for (const auto& [prefix, uri] : node.document().in_scope_namespaces(node.pre())) {
    declarations.push_back(new_string(fmt::format("{}={}", prefix, uri)));
  }
  return Value(Items(declarations));
}

}  // namespace

std::vector<Primitive> node_primitives() {
  using enum Primitive::Traits;
  using C = const Call&;
  return {
      {"on-axis(axis: item, from: item): nodes", kTotal,
       "The nodes on an axis, in document order; none from an item that is no node.",
       nodes_on_axis},
      {"depth(x: item): item", kIgnoresIdentity, "How many nodes lie above it.", depth_of},
      {"passes(x: item, test: item, axis: item): boolean", kIgnoresIdentity,
       "Whether it is a node that passes a node test. The axis says what kind a name asks for.",
       passes_test},
      {"in-classes(x: item, classes: items): boolean", kTotal,
       "Whether it is a node in one of these classes of its document's guide.", is_in_classes},
      {"check-guide(document: item, fingerprint: item): boolean", kMayFail,
       "True, or an error unless the document has that guide.",
       [](C c) {
         require_fit(c.item(0), c.text(1));
         return Value::boolean(true);
       }},
      {"name-of(node: item): item", kMayFail, "Its name, as plans write names.",
       [](C c) {
         const Name name = node_name(node_argument(c));
         return Value(new_string(name ? name.text() : ""));
       }},
      {"namespaces-of(node: item): items", kMayFail, "Those in scope, each as `prefix=uri`.",
       namespaces_of},
      {"computed-name(kind: item, value: items, namespaces: items): item", kMayFail,
       "The name that a computed constructor makes of a value.", computed_name},
      {"new-element(name: item, namespaces: items, content: parts): item", kMayFail | kConstructs,
       "By XQuery's rules for content, of which each part is one enclosed expression.",
       new_element},
      {"new-document(content: items): item", kMayFail | kConstructs, "Likewise.", new_document},
      {"new-leaf(kind: item, name: item, value: parts): item", kMayFail | kConstructs,
       "An attribute, text, comment or processing instruction. The items of a part are joined by "
       "spaces.",
       new_leaf},
  };
}

}  // namespace xqopt::kernel

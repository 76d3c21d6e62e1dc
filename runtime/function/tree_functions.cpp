// The functions that ask where nodes stand in their trees.

#include <fmt/core.h>

#include "runtime/document/order.h"
#include "runtime/function/definition.h"

namespace xqopt::builtin {
namespace {

void fn_has_children(Arguments arguments, DynamicContext&, Sequence& out) {
  const auto has_children = [](Item node) {
    return node.document().first_child(node.pre()) < node.document().end(node.pre());
  };
  out.push_back(Item::boolean(!arguments[0].empty() && has_children(arguments[0][0])));
}

bool is_ancestor_of(Item upper, Item lower) {
  return &upper.document() == &lower.document() && upper.pre() < lower.pre() &&
         lower.pre() < upper.document().end(upper.pre());
}

/// In document order, a node's first descendant comes right after it.
void fn_innermost(Arguments arguments, DynamicContext&, Sequence& out) {
  Sequence nodes(arguments[0]);
  sort_nodes(nodes);
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (i + 1 == nodes.size() || !is_ancestor_of(nodes[i], nodes[i + 1])) out.push_back(nodes[i]);
  }
}

void fn_outermost(Arguments arguments, DynamicContext&, Sequence& out) {
  Sequence nodes(arguments[0]);
  sort_nodes(nodes);
  const size_t start = out.size();
  for (const Item node : nodes) {
    if (out.size() == start || !is_ancestor_of(out.back(), node)) out.push_back(node);
  }
}

std::string step_to(const Document& document, Pre node) {
  const NodeKind kind = document.kind(node);
  const Name name = document.name(node);
  if (kind == NodeKind::Attribute) {
    return name.uri().empty() ? fmt::format("@{}", name.local())
                              : fmt::format("@Q{{{}}}{}", name.uri(), name.local());
  }
  size_t position = 1;
  for (Pre sibling = document.first_child(document.parent(node)); sibling < node;
       sibling = document.end(sibling)) {
    const bool is_alike = document.kind(sibling) == kind &&
                          (!name || document.name(sibling).expanded() == name.expanded());
    position += is_alike ? 1 : 0;
  }
  return kind == NodeKind::Element
             ? fmt::format("Q{{{}}}{}[{}]", name.uri(), name.local(), position)
             : fmt::format("{}({})[{}]", kind_name(kind), name ? name.local() : "", position);
}

Item path_to(Item node) {
  const Document& document = node.document();
  std::vector<Pre> way;
  Pre root = node.pre();
  for (; document.parent(root) != Document::kNone; root = document.parent(root)) {
    way.push_back(root);
  }
  std::string path = document.kind(root) == NodeKind::Document
                         ? ""
                         : fmt::format("Q{{{}}}root()", kFunctionNamespace);
  for (auto step = way.rbegin(); step != way.rend(); ++step) path += "/" + step_to(document, *step);
  return new_string(path.empty() ? "/" : path);
}

constexpr Definition kTreeFunctions[] = {
    {"has-children", "node()?", "xs:boolean", kTotal | kDefaultsToContext, fn_has_children},
    {"innermost", "node()*", "node()*", kTotal, fn_innermost},
    {"outermost", "node()*", "node()*", kTotal, fn_outermost},
    {"path", "node()?", "xs:string?", kTotal | kDefaultsToContext, map_optional<path_to>},
};

}  // namespace

Definitions tree_functions() { return kTreeFunctions; }

}  // namespace xqopt::builtin

#include "rules/engine/loading/two_way.h"

#include <map>

#include "runtime/base/stack.h"

namespace xqopt {
namespace {

using syntax::Node;
using NodesByName = std::map<std::string, Node>;

template <class Visit>
void for_each_node(Node& node, const Visit& visit) {
  check_stack();
  visit(node);
  for (auto* group : {&node.statics, &node.dependents, &node.inputs}) {
    for (Node& part : *group) for_each_node(part, visit);
  }
}

Node negated_test(const std::string& name, std::vector<Node> arguments) {
  Node test{Node::Kind::Name, "shipped:" + name, arguments.back().range, true};
  test.inputs = std::move(arguments);
  Node negation{Node::Kind::Not, "", test.range};
  negation.inputs.push_back(std::move(test));
  return negation;
}

syntax::RuleEntry left_to_right(syntax::RuleEntry entry) {
  NodesByName holes;
  NodesByName helpers;  // The `$names` of the left side.
  for_each_node(entry.left, [&](Node& node) {
    const Node hole{Node::Kind::Hole, node.text, node.range};
    if (node.kind == Node::Kind::Variable) helpers.emplace("$" + node.text, hole);
    const bool is_term = node.kind == Node::Kind::Hole && !node.has_operands;
    if (is_term || (node.kind == Node::Kind::Rest && !node.text.empty())) {
      holes.emplace(node.text, hole);
    }
  });
  const auto adapt = [&](Node& node) {
    if (node.kind == Node::Kind::Variable && helpers.contains("$" + node.text)) {
      node = {Node::Kind::Hole, "$" + node.text, node.range};
    }
    // What `let` computes for one direction is a condition in the other.
    if (node.kind == Node::Kind::Let && holes.contains(node.text)) {
      node.inputs.push_back(holes.at(node.text));
      node.kind = Node::Kind::Comparison;
      node.text = "=";
    }
  };
  for_each_node(entry.left, adapt);
  for_each_node(entry.right, adapt);
  for (syntax::GuardEntry& guard : entry.guards) for_each_node(guard.condition, adapt);
  for (auto& [name, helper] : helpers) {
    helper.text = name;
    entry.guards.push_back({negated_test("needed", {helper})});
    for (const auto& [other, hole] : holes) {
      entry.guards.push_back({negated_test("reads", {hole, helper})});
    }
  }
  return entry;
}

}  // namespace

std::vector<syntax::RuleEntry> directions_of(const syntax::RuleEntry& entry) {
  syntax::RuleEntry reversed = entry;
  reversed.name.text += "-reversed";
  reversed.replaces = false;
  std::swap(reversed.left, reversed.right);
  return {left_to_right(entry), left_to_right(std::move(reversed))};
}

}  // namespace xqopt

// Compiling conditions, and calls to the vocabulary.

#include <fmt/core.h>

#include <algorithm>

#include "rules/engine/loading/rule_compiler.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

constexpr const char* kGivesValue =
    " gives a value, which is no condition; compare it or bind it with 'let'";

}  // namespace

Pattern RuleCompiler::argument(const Node& node, const Primitive* primitive) {
  Pattern result = expression(node, nullptr);
  if (primitive != nullptr && primitive->check_word != nullptr && result.atom) {
    faults_.attempt(node.range, [&] { primitive->check_word(result.atom.text()); });
  }
  return result;
}

Pattern RuleCompiler::call(const Node& node, bool as_test) {
  if (const auto own = predicates_.find(node.text);
      own != predicates_.end() && own->second->kind == Predicate::Kind::Function) {
    Pattern result{Pattern::Kind::Call, node.range};
    result.primitive = &declared_word();
    result.function = own->second;
    if (as_test) reject(node, node.text + kGivesValue);
    for (const Node& operand : node.inputs) result.parts.push_back(argument(operand, nullptr));
    return result;
  }
  const auto found =
      std::ranges::find(vocabulary(), without_shipped_prefix(node.text), &Primitive::name);
  Pattern result{Pattern::Kind::Call, node.range};
  if (found == vocabulary().end()) {
    std::vector<std::string> known;
    for (const Primitive& word : vocabulary()) known.emplace_back(word.name());
    for (const auto& [name, predicate] : predicates_) known.push_back(name);
    if (!as_test) {
      for (const Operator* op : signature_->operators()) known.push_back(op->name);
    }
    if (!faults_.is_broken(node.text)) {
      reject(node, fmt::format("unknown {} '{}'{}", as_test ? "predicate" : "function", node.text,
                               suggestion(node.text, known)));
    }
  } else if (as_test != (found->test != nullptr)) {
    reject(node, node.text + (as_test ? kGivesValue : " is a condition, and gives no term"));
  } else if (!found->accepts(node.inputs.size())) {
    reject(node, fmt::format("wrong number of arguments; write {}", found->usage));
  } else {
    result.primitive = &*found;
  }
  for (const Node& operand : node.inputs) {
    result.parts.push_back(argument(operand, result.primitive));
  }
  return result;
}

Condition RuleCompiler::named_condition(const Node& node) {
  if (!is_call(node)) {
    reject(node, "expected a condition, such as independent(?a, ?b)");
    return {};
  }
  Condition result{Condition::Kind::Test, node.range};
  const auto predicate = predicates_.find(node.text);
  if (predicate == predicates_.end() || predicate->second->kind == Predicate::Kind::Function) {
    Pattern test = call(node, true);
    result.primitive = test.primitive;
    result.arguments = std::move(test.parts);
    return result;
  }
  result.predicate = predicate->second;
  if (result.predicate->kind == Predicate::Kind::Property) {
    result.primitive = &declared_word();
  } else {
    result.kind = Condition::Kind::Predicate;
  }
  if (node.inputs.size() != result.predicate->arity) {
    reject(node, fmt::format("{} takes {} argument(s), not {}", node.text, result.predicate->arity,
                             node.inputs.size()));
  }
  for (const Node& operand : node.inputs) result.arguments.push_back(argument(operand, nullptr));
  return result;
}

Condition RuleCompiler::condition(const Node& node) {
  check_stack();
  Condition result{Condition::Kind::All, node.range};
  switch (node.kind) {
    case Node::Kind::All:
      for (const Node& part : node.inputs) result.parts.push_back(condition(part));
      return result;
    case Node::Kind::Any:
    case Node::Kind::Not: {
      result.kind = node.kind == Node::Kind::Any ? Condition::Kind::Any : Condition::Kind::Not;
      const std::set<int> before = bound_;
      for (const Node& part : node.inputs) {
        result.parts.push_back(condition(part));
        bound_ = before;
      }
      return result;
    }
    case Node::Kind::Let:
      result.kind = Condition::Kind::Let;
      result.arguments.push_back(expression(node.inputs[0], nullptr));
      if (bound_.contains(find_slot("?" + node.text))) {
        reject(node, "?" + node.text + " is already bound");
        return result;
      }
      result.slot = bind(node, Role::Computed, sort_of(result.arguments[0]));
      return result;
    case Node::Kind::Matches:
      result.kind = Condition::Kind::Matches;
      result.arguments.push_back(expression(node.inputs[0], nullptr));
      result.arguments.push_back(pattern(node.inputs[1], sort_of(result.arguments[0])));
      return result;
    case Node::Kind::Comparison:
      result.kind = Condition::Kind::Compare;
      result.symbol = node.text;
      if (std::ranges::count(std::array{"=", "!=", "<", "<=", ">", ">="}, node.text) == 0) {
        reject(node, "a guard compares with =, !=, <, <=, > or >=");
      }
      result.arguments.push_back(expression(node.inputs[0], nullptr));
      result.arguments.push_back(expression(node.inputs[1], sort_of(result.arguments[0])));
      return result;
    default: return named_condition(node);
  }
}

}  // namespace xqopt

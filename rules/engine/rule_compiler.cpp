#include "rules/engine/rule_compiler.h"

#include <fmt/core.h>

#include <algorithm>

#include "grammar/notation/plan_reader.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/vocabulary.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

using Node = syntax::Node;
using SortPtr = std::shared_ptr<const Sort>;

[[noreturn]] void reject(const Node& node, std::string message) {
  throw Error("", std::move(message), node.range);
}

/// Whether one term can be of both sorts.
bool overlap(const Sort& a, const Sort& b) {
  if (a.name == b.name || (a.is_word && b.is_word)) return true;
  static const auto* const samples =
      new std::vector{Term::variable("x"), Term::string(""), Term::integer(0)};
  return std::ranges::any_of(*samples,
                             [&](const Term& t) { return has_sort(t, a) && has_sort(t, b); });
}

void check_sort(const Node& node, std::string_view what, const SortPtr& sort,
                const SortPtr& expected) {
  if (!sort || !expected || overlap(*sort, *expected)) return;
  reject(node, fmt::format("{} is of sort {}, but sort {} is needed here", what, sort->name,
                           expected->name));
}

bool is_either(const Node& node) {
  return node.kind == Node::Kind::Name && node.text == "either" && node.has_operands;
}

bool is_call(const Node& node) {
  return node.kind == Node::Kind::Name && node.has_operands && node.statics.empty() &&
         node.dependents.empty() && std::islower(static_cast<unsigned char>(node.text[0])) != 0;
}

bool is_bare_word(const Node& node) {
  return node.kind == Node::Kind::Name && !node.has_operands &&
         std::isupper(static_cast<unsigned char>(node.text[0])) == 0;
}

/// The operands of one group of a pattern: how many are certain, and whether more may follow.
struct OperandCount {
  size_t certain = 0;
  bool open = false;

  bool fits(const Operator& op, Group group) const {
    size_t fixed = 0;
    bool variadic = false;
    for (const Parameter& parameter : op.parameters) {
      if (parameter.group != group) continue;
      variadic |= parameter.variadic;
      fixed += parameter.variadic ? 0 : 1;
    }
    return certain == fixed || (certain > fixed ? variadic : open);
  }
};

/// The sort of the operand with `before` operands before it and `after` after it, where each is
/// negative if a list makes it unknown. Null if the operators or the positions leave it open.
SortPtr operand_sort(const std::vector<const Operator*>& operators, Group group, int before,
                     int after) {
  SortPtr common;
  for (const Operator* op : operators) {
    std::vector<const Parameter*> parameters;
    for (const Parameter& parameter : op->parameters) {
      if (parameter.group == group) parameters.push_back(&parameter);
    }
    const auto count = static_cast<int>(parameters.size());
    const auto variadic = static_cast<int>(
        std::ranges::find(parameters, true, &Parameter::variadic) - parameters.begin());
    int position = -1;
    if (before >= 0 && before < variadic) {
      position = before;
    } else if (after >= 0 && (variadic == count ? after < count : count - 1 - after > variadic)) {
      position = count - 1 - after;
    } else if (variadic < count && (before >= 0 || variadic == 0) &&
               (after >= 0 || variadic == count - 1)) {
      position = variadic;
    }
    if (position < 0 || (common && common != parameters[position]->sort)) return nullptr;
    common = parameters[position]->sort;
  }
  return common;
}

}  // namespace

void RuleCompiler::add_parameter(const syntax::Name& name, SortPtr sort, bool is_list) {
  if (find_slot("?" + name.text) >= 0) {
    throw Error("", fmt::format("?{} is a parameter twice", name.text), name.range);
  }
  bound_.insert(static_cast<int>(slots_.size()));
  const Role role = is_list ? Role::List : sort ? Role::Term : Role::Computed;
  slots_.push_back({"?" + name.text, role, std::move(sort)});
}

int RuleCompiler::find_slot(const std::string& name) const {
  const auto found = std::ranges::find(slots_, name, &Slot::name);
  return found == slots_.end() ? Pattern::kNoSlot : static_cast<int>(found - slots_.begin());
}

int RuleCompiler::bind(const Node& node, Role role, const SortPtr& sort) {
  const std::string name = "?" + node.text;
  int slot = find_slot(name);
  if (slot == Pattern::kNoSlot) {
    slot = static_cast<int>(slots_.size());
    slots_.push_back({name, role, sort});
  } else if (slots_[slot].role != role && slots_[slot].role != Role::Computed) {
    reject(node, name + " stands for something of another form earlier in this rule");
  }
  if (bound_.contains(slot) && role == Role::Context) reject(node, name + " is already bound");
  check_sort(node, name, slots_[slot].sort, sort);
  bound_.insert(slot);
  return slot;
}

int RuleCompiler::use(const Node& node, const SortPtr& expected) {
  const std::string name = "?" + node.text;
  const int slot = find_slot(name);
  if (slot == Pattern::kNoSlot) {
    reject(node, fmt::format("{} is not bound by the left side or by a guard before this{}", name,
                             name.size() > 3 ? suggestion(name, slot_names()) : ""));
  }
  if (!bound_.contains(slot)) {
    reject(node, name + " is bound only in some alternatives, or under 'not'");
  }
  check_sort(node, name, slots_[slot].sort, expected);
  return slot;
}

Pattern RuleCompiler::atom(const Node& node, const SortPtr& expected) const {
  Pattern result{Pattern::Kind::Atom, node.range};
  result.sort = expected;
  result.atom =
      !expected && is_bare_word(node) ? Term::word(node.text) : read_atom(node, expected.get());
  if (result.atom && expected && !has_sort(result.atom, *expected)) {
    reject(node, fmt::format("{} is no {}{}", node.range.text(), expected->name,
                             suggestion(node.text, expected->choices)));
  }
  return result;
}

std::vector<const Operator*> RuleCompiler::operators_named(const syntax::Name& name,
                                                           const Sort* expected) const {
  const auto members = signature_.classes.find(name.text);
  if (members != signature_.classes.end()) return members->second;
  return {&find_operator(name, signature_, expected != nullptr ? expected->name : "")};
}

Pattern RuleCompiler::application(const Node& node, Pattern head, Compile compile) {
  const std::array groups = {&node.statics, &node.dependents, &node.inputs};
  const auto is_list = [&](const Node& operand) {
    if (compile == &RuleCompiler::pattern) return operand.kind == Node::Kind::Rest;
    const int slot = operand.kind == Node::Kind::Hole ? find_slot("?" + operand.text) : -1;
    return operand.kind == Node::Kind::Rest || is_call(operand) ||
           (slot >= 0 && (slots_[slot].role == Role::List || slots_[slot].role == Role::Computed));
  };
  const auto width = [&](auto first, auto last) {
    if (std::any_of(first, last, is_list)) return -1;
    return static_cast<int>(last - first + std::count_if(first, last, is_either));
  };
  for (size_t g = 0; g < groups.size(); ++g) {
    const std::vector<Node>& nodes = *groups[g];
    const auto group = static_cast<Group>(g);
    OperandCount count;
    for (const Node& operand : nodes) {
      count.open |= is_list(operand);
      count.certain += is_list(operand) ? 0 : is_either(operand) ? 2 : 1;
    }
    for (const Operator* op : head.operators) {
      try {
        if (!count.fits(*op, group)) op->check_count(group, count.certain);
      } catch (Error& error) {
        error.locate(node.range);
        throw;
      }
    }
    for (auto operand = nodes.begin(); operand != nodes.end(); ++operand) {
      const SortPtr sort = is_list(*operand) && operand->kind == Node::Kind::Rest
                               ? nullptr
                               : operand_sort(head.operators, group, width(nodes.begin(), operand),
                                              width(operand + 1, nodes.end()));
      head.operands[g].push_back((this->*compile)(*operand, sort));
    }
  }
  for (const Operator* op : head.operators) check_sort(node, op->name, op->sort, head.sort);
  return head;
}

Pattern RuleCompiler::alternatives(const Node& node, const SortPtr& expected) {
  Pattern result{Pattern::Kind::Alternatives, node.range};
  result.sort = expected;
  const std::set<int> before = bound_;
  std::set<int> in_all;
  for (const Node& alternative : node.inputs) {
    bound_ = before;
    result.parts.push_back(pattern(alternative, expected));
    if (result.parts.size() == 1) in_all = bound_;
    std::erase_if(in_all, [&](int slot) { return !bound_.contains(slot); });
  }
  bound_ = in_all;
  return result;
}

Pattern RuleCompiler::pattern(const Node& node, const SortPtr& expected) {
  check_stack();
  Pattern result = atom(node, expected);
  if (result.atom) return result;
  const auto inner = [&](const Node& part, const SortPtr& sort) {
    if (part.kind == Node::Kind::Rest || is_either(part)) {
      reject(part, "this can stand only directly among the operands of an operator");
    }
    result.parts.push_back(pattern(part, sort));
  };
  switch (node.kind) {
    case Node::Kind::Wildcard: result.kind = Pattern::Kind::Wildcard; return result;
    case Node::Kind::Rest:
      result.kind = Pattern::Kind::Rest;
      if (!node.text.empty()) result.slot = bind(node, Role::List, nullptr);
      return result;
    case Node::Kind::Alternatives: return alternatives(node, expected);
    case Node::Kind::As:
      result.kind = Pattern::Kind::As;
      inner(node.inputs[0], expected);
      result.slot = bind(node, Role::Term, sort_of(result.parts[0]));
      return result;
    case Node::Kind::Holding:
      result.kind = Pattern::Kind::Holding;
      result.slot = bind(node, Role::Context, expected);
      inner(node.inputs[0], nullptr);
      return result;
    case Node::Kind::Hole:
      result.kind = node.has_operands || !node.operator_class.text.empty() ? Pattern::Kind::Apply
                                                                           : Pattern::Kind::Slot;
      result.slot =
          bind(node, result.kind == Pattern::Kind::Slot ? Role::Term : Role::Operator, expected);
      if (result.kind == Pattern::Kind::Slot) return result;
      if (!node.operator_class.text.empty()) {
        slots_[result.slot].operators = operators_named(node.operator_class, expected.get());
      }
      result.operators = slots_[result.slot].operators;
      return application(node, std::move(result), &RuleCompiler::pattern);
    case Node::Kind::Name: break;
    default: reject(node, "this cannot stand in a pattern");
  }
  if (is_either(node)) {
    if (node.inputs.size() != 2) reject(node, "either() takes two operands");
    result.kind = Pattern::Kind::Either;
    for (const Node& part : node.inputs) inner(part, expected);
    return result;
  }
  result.kind = Pattern::Kind::Apply;
  result.operators = operators_named({node.text, node.range}, expected.get());
  return application(node, std::move(result), &RuleCompiler::pattern);
}

Pattern RuleCompiler::expression(const Node& node, const SortPtr& expected) {
  check_stack();
  Pattern result = atom(node, expected);
  if (result.atom && result.atom.is_variable()) {
    result.kind = Pattern::Kind::Fresh;
    if (find_slot("$" + node.text) == Pattern::kNoSlot) slots_.push_back({"$" + node.text});
    result.slot = find_slot("$" + node.text);
  }
  if (result.atom) return result;
  if (is_call(node)) return call(node, false);
  if (node.kind == Node::Kind::Name) {
    result.kind = Pattern::Kind::Apply;
    result.operators = operators_named({node.text, node.range}, expected.get());
    if (result.operators.size() != 1) {
      reject(node,
             fmt::format("{0} is a class; match it as ?op@{0} and write ?op here", node.text));
    }
    return application(node, std::move(result), &RuleCompiler::expression);
  }
  const bool names_slot = node.kind == Node::Kind::Hole || node.kind == Node::Kind::Holding ||
                          (node.kind == Node::Kind::Rest && !node.text.empty());
  if (!names_slot) reject(node, "this matches terms, but here a term has to be built");
  result.slot = use(node, expected);
  const Slot slot = slots_[result.slot];
  result.kind = Pattern::Kind::Slot;
  if (node.kind == Node::Kind::Holding) {
    if (slot.role != Role::Context) reject(node, slot.name + " did not match with 'holding'");
    result.kind = Pattern::Kind::Holding;
    result.parts.push_back(expression(node.inputs[0], nullptr));
  } else if (node.has_operands) {
    if (slot.role != Role::Operator)
      reject(node, slot.name + " stands for a term, not for an operator");
    result.kind = Pattern::Kind::Apply;
    result.operators = slot.operators;
    return application(node, std::move(result), &RuleCompiler::expression);
  }
  return result;
}

Pattern RuleCompiler::argument(const Node& node, const Primitive* primitive) {
  Pattern result = expression(node, nullptr);
  if (primitive != nullptr && primitive->check_word != nullptr && result.atom) {
    try {
      primitive->check_word(result.atom.text());
    } catch (Error& error) {
      error.locate(node.range);
      throw;
    }
  }
  return result;
}

Pattern RuleCompiler::call(const Node& node, bool as_test) {
  const auto found = std::ranges::find(vocabulary(), node.text, &Primitive::name);
  if (found == vocabulary().end()) {
    std::vector<std::string> known;
    for (const Primitive& word : vocabulary()) known.emplace_back(word.name());
    for (const auto& [name, predicate] : predicates_) known.push_back(name);
    reject(node, fmt::format("unknown {} '{}'{}", as_test ? "predicate" : "function", node.text,
                             suggestion(node.text, known)));
  }
  if (as_test != (found->test != nullptr)) {
    reject(node,
           node.text +
               (as_test ? " gives a value, which is no condition; compare it or bind it with 'let'"
                        : " is a condition, and gives no term"));
  }
  if (!found->accepts(node.inputs.size())) {
    reject(node, fmt::format("wrong number of arguments; write {}", found->usage));
  }
  Pattern result{Pattern::Kind::Call, node.range};
  result.primitive = &*found;
  for (const Node& operand : node.inputs)
    result.parts.push_back(argument(operand, result.primitive));
  return result;
}

Condition RuleCompiler::named_condition(const Node& node) {
  if (!is_call(node)) reject(node, "expected a condition, such as independent(?a, ?b)");
  Condition result{Condition::Kind::Test, node.range};
  const auto predicate = predicates_.find(node.text);
  if (predicate == predicates_.end()) {
    Pattern test = call(node, true);
    result.primitive = test.primitive;
    result.arguments = std::move(test.parts);
    return result;
  }
  result.kind = Condition::Kind::Predicate;
  result.predicate = predicate->second;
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
      if (bound_.contains(find_slot("?" + node.text)))
        reject(node, "?" + node.text + " is already bound");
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

SortPtr RuleCompiler::sort_of(const Pattern& pattern) const {
  if (pattern.sort) return pattern.sort;
  if (!pattern.operators.empty()) {
    const SortPtr& first = pattern.operators.front()->sort;
    const bool alike = std::ranges::all_of(pattern.operators,
                                           [&](const Operator* op) { return op->sort == first; });
    return alike ? first : nullptr;
  }
  if (pattern.kind == Pattern::Kind::Alternatives) {
    const SortPtr first = sort_of(pattern.parts.front());
    const bool alike =
        std::ranges::all_of(pattern.parts, [&](const Pattern& p) { return sort_of(p) == first; });
    return alike ? first : nullptr;
  }
  return pattern.slot >= 0 ? slots_[pattern.slot].sort : nullptr;
}

std::vector<std::string> RuleCompiler::slot_names() const {
  std::vector<std::string> names;
  for (const Slot& slot : slots_) names.push_back(slot.name);
  return names;
}

Rule compile_rule(const syntax::RuleEntry& entry, const Signature& signature,
                  const PredicateTable& predicates) {
  RuleCompiler compiler(signature, predicates);
  Rule rule{entry.name.text, entry.doc, "", entry.range, entry.priority};
  rule.left = compiler.pattern(entry.left, nullptr);
  if (rule.left.kind == Pattern::Kind::Rest || rule.left.kind == Pattern::Kind::Either ||
      (rule.left.atom && rule.left.atom.is_word())) {
    reject(entry.left,
           "the left side of a rule must match one term; an operator's name starts with a capital");
  }
  for (const syntax::GuardEntry& guard : entry.guards) {
    rule.guards.push_back({compiler.condition(guard.condition), guard.steers});
  }
  rule.right = compiler.expression(entry.right, compiler.sort_of(rule.left));
  rule.slot_names = compiler.slot_names();
  return rule;
}

Predicate compile_predicate(const syntax::PredicateEntry& entry, const Signature& signature,
                            const PredicateTable& predicates) {
  RuleCompiler compiler(signature, predicates);
  for (const syntax::Name& parameter : entry.parameters)
    compiler.add_parameter(parameter, nullptr, false);
  Predicate predicate{entry.name.text, entry.doc, entry.name.range, entry.parameters.size()};
  predicate.body = compiler.condition(entry.body);
  predicate.slots = compiler.slot_names().size();
  return predicate;
}

}  // namespace xqopt

// Compiling the terms that a rule matches and builds.

#include <fmt/core.h>

#include <algorithm>

#include "grammar/notation/plan_reader.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/rule_compiler.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

bool is_either(const syntax::Node& node) {
  return node.kind == syntax::Node::Kind::Name && node.text == "either" && node.has_operands;
}

bool is_bare_word(const syntax::Node& node) {
  return node.kind == syntax::Node::Kind::Name && !node.has_operands &&
         !node.text.starts_with(kShippedPrefix) &&
         std::isupper(static_cast<unsigned char>(node.text[0])) == 0;
}

/// The operands of one group of a pattern: how many are certain, and whether more may follow.
struct OperandCount {
  size_t certain = 0;
  bool open = false;

  bool fits(const Operator& op, Group group) const {
    const GroupShape& shape = op.groups[static_cast<size_t>(group)];
    const bool variadic = shape.variadic != SIZE_MAX;
    const size_t fixed = shape.count - (variadic ? 1 : 0);
    return certain == fixed || (certain > fixed ? variadic : open);
  }
};

/// The sort of the operand with `before` operands before it and `after` after it, where each is
/// negative if a list makes it unknown. Null if the operators or the positions leave it open.
std::shared_ptr<const Sort> operand_sort(const std::vector<const Operator*>& operators, Group group,
                                         int before, int after) {
  std::shared_ptr<const Sort> common;
  for (const Operator* op : operators) {
    const GroupShape& shape = op->groups[static_cast<size_t>(group)];
    const auto parameters = std::span(op->parameters).subspan(shape.first, shape.count);
    const auto count = static_cast<int>(shape.count);
    const auto variadic = static_cast<int>(std::min(shape.variadic, shape.count));
    int position = -1;
    if (before >= 0 && before < variadic) {
      position = before;
    } else if (after >= 0 && (variadic == count ? after < count : count - 1 - after > variadic)) {
      position = count - 1 - after;
    } else if (variadic < count && (before >= 0 || variadic == 0) &&
               (after >= 0 || variadic == count - 1)) {
      position = variadic;
    }
    if (position < 0 || (common && common != parameters[position].sort)) return nullptr;
    common = parameters[position].sort;
  }
  return common;
}

}  // namespace

Pattern RuleCompiler::atom(const Node& node, const SortPtr& expected) {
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
                                                           const Node& use, const Sort* expected) {
  std::vector<const Operator*> operators;
  if (faults_.is_broken(name.text)) return operators;
  faults_.attempt(name.range, [&] {
    operators = find_operators(name, *signature_, expected != nullptr ? expected->name : "", &use);
  });
  return operators;
}

Pattern RuleCompiler::application(const Node& node, Pattern head, Compile compile) {
  const std::array groups = {&node.statics, &node.dependents, &node.inputs};
  const auto is_list = [&](const Node& operand) {
    if (compile == &RuleCompiler::pattern) return operand.kind == Node::Kind::Rest;
    const int slot = operand.kind == Node::Kind::Hole ? find_slot("?" + operand.text) : -1;
    return operand.kind == Node::Kind::Rest || is_call(operand) ||
           (slot >= 0 && (slots_[slot].role == Role::List || slots_[slot].role >= Role::Computed));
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
      if (count.fits(*op, group)) continue;
      faults_.attempt(node.range, [&] { op->check_count(group, count.certain); });
      head.operators.clear();  // The sorts of the operands cannot be told from their positions.
      break;
    }
    for (auto operand = nodes.begin(); operand != nodes.end(); ++operand) {
      const SortPtr sort = operand->kind == Node::Kind::Rest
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
      result.parts.push_back(stand_in(part));
    } else {
      result.parts.push_back(pattern(part, sort));
    }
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
        slots_[result.slot].operators = operators_named(node.operator_class, node, expected.get());
      }
      result.operators = slots_[result.slot].operators;
      return application(node, std::move(result), &RuleCompiler::pattern);
    case Node::Kind::Name: break;
    default: reject(node, "this cannot stand in a pattern"); return stand_in(node);
  }
  if (is_either(node)) {
    if (node.inputs.size() != 2) reject(node, "either() takes two operands");
    result.kind = Pattern::Kind::Either;
    for (const Node& part : node.inputs) inner(part, expected);
    return result;
  }
  result.kind = Pattern::Kind::Apply;
  result.operators = operators_named({node.text, node.range}, node, expected.get());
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
    result.operators = operators_named({node.text, node.range}, node, expected.get());
    if (result.operators.size() > 1) {
      reject(node,
             fmt::format("{0} is a class; match it as ?op@{0} and write ?op here", node.text));
      result.operators.clear();
    }
    return application(node, std::move(result), &RuleCompiler::expression);
  }
  const bool names_slot = node.kind == Node::Kind::Hole || node.kind == Node::Kind::Holding ||
                          (node.kind == Node::Kind::Rest && !node.text.empty());
  if (!names_slot) {
    reject(node, "this matches terms, but here a term has to be built");
    return stand_in(node);
  }
  result.slot = use(node, expected);
  const Slot slot = slots_[result.slot];
  result.kind = Pattern::Kind::Slot;
  result.is_list = slot.role == Role::List || slot.role >= Role::Computed;
  if (node.kind == Node::Kind::Holding) {
    if (slot.role != Role::Context && slot.role != Role::Unknown) {
      reject(node, slot.name + " did not match with 'holding'");
    }
    result.kind = Pattern::Kind::Holding;
    result.parts.push_back(expression(node.inputs[0], nullptr));
  } else if (node.has_operands) {
    if (slot.role != Role::Operator && slot.role != Role::Unknown) {
      reject(node, slot.name + " stands for a term, not for an operator");
    }
    result.kind = Pattern::Kind::Apply;
    result.operators = slot.operators;
    return application(node, std::move(result), &RuleCompiler::expression);
  }
  return result;
}

}  // namespace xqopt

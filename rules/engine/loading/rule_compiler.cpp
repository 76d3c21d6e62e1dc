#include "rules/engine/loading/rule_compiler.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// Whether one term can be of both sorts.
bool overlap(const Sort& a, const Sort& b) {
  if (a.name == b.name || (a.is_word && b.is_word)) return true;
  return (a.variables != Sort::Variables::None && b.variables != Sort::Variables::None) ||
         (a.has_strings && b.has_strings) || (a.has_numbers && b.has_numbers);
}

Rule compile_left_and_guards(const syntax::RuleEntry& entry, RuleCompiler& compiler,
                             Faults& faults) {
  Rule rule{entry.name.text, entry.doc, "", entry.range, entry.priority.value_or(0)};
  rule.two_way = entry.two_way;
  rule.left = compiler.pattern(entry.left, nullptr);
  if (rule.left.kind == Pattern::Kind::Rest || rule.left.kind == Pattern::Kind::Either ||
      (rule.left.atom && rule.left.atom.is_word())) {
    faults.add(Error(
        "", "the left side of a rule must match one term; an operator's name starts with a capital",
        entry.left.range));
  }
  for (const syntax::GuardEntry& guard : entry.guards) {
    rule.guards.push_back({compiler.condition(guard.condition), guard.steers});
  }
  return rule;
}

}  // namespace

void RuleCompiler::reject(const Node& node, std::string message) {
  faults_.add(Error("", std::move(message), node.range));
}

void RuleCompiler::check_sort(const Node& node, std::string_view what, const SortPtr& sort,
                              const SortPtr& expected) {
  if (!sort || !expected || overlap(*sort, *expected)) return;
  reject(node, fmt::format("{} is of sort {}, but sort {} is needed here", what, sort->name,
                           expected->name));
}

bool RuleCompiler::is_call(const Node& node) {
  return node.kind == Node::Kind::Name && node.has_operands && node.statics.empty() &&
         node.dependents.empty() &&
         std::ranges::any_of(without_shipped_prefix(node.text).substr(0, 1),
                             [](unsigned char first) { return std::islower(first) != 0; });
}

Pattern RuleCompiler::stand_in(const Node& node) {
  check_stack();
  using enum Node::Kind;
  const bool names_slot =
      node.kind == Hole || node.kind == Rest || node.kind == Holding || node.kind == As;
  if (names_slot && find_slot("?" + node.text) < 0) bind(node, Role::Unknown, nullptr);
  for (const auto* group : {&node.statics, &node.dependents, &node.inputs}) {
    for (const Node& part : *group) stand_in(part);
  }
  return {Pattern::Kind::Wildcard, node.range};
}

void RuleCompiler::add_parameter(const syntax::Name& name, SortPtr sort, bool is_list) {
  if (find_slot("?" + name.text) >= 0) {
    faults_.add(Error("", fmt::format("?{} is a parameter twice", name.text), name.range));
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
  } else if (slots_[slot].role != role && slots_[slot].role < Role::Computed) {
    reject(node, name + " stands for something of another form earlier in this rule");
  } else if (bound_.contains(slot) && role == Role::Context) {
    reject(node, name + " is already bound");
  } else {
    check_sort(node, name, slots_[slot].sort, sort);
  }
  bound_.insert(slot);
  return slot;
}

int RuleCompiler::use(const Node& node, const SortPtr& expected) {
  const std::string name = "?" + node.text;
  const int slot = find_slot(name);
  if (slot == Pattern::kNoSlot) {
    reject(node, fmt::format("{} is not bound by the left side or by a guard before this{}", name,
                             name.size() > 3 ? suggestion(name, slot_names()) : ""));
    return bind(node, Role::Unknown, nullptr);
  }
  if (!bound_.contains(slot)) {
    reject(node, name + " is bound only in some alternatives, or under 'not'");
  }
  check_sort(node, name, slots_[slot].sort, expected);
  return slot;
}

RuleCompiler::SortPtr RuleCompiler::sort_of(const Pattern& pattern) const {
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

void RuleCompiler::translate_to(const Signature& target) {
  signature_ = &target;
  for (Slot& slot : slots_) slot.sort = nullptr;
}

Rule compile_rule(const syntax::RuleEntry& entry, const Signature& signature,
                  const PredicateTable& predicates, Faults& faults) {
  RuleCompiler compiler(signature, predicates, faults);
  Rule rule = compile_left_and_guards(entry, compiler, faults);
  rule.right = compiler.expression(entry.right, compiler.sort_of(rule.left));
  rule.slot_names = compiler.slot_names();
  return rule;
}

Rule compile_translation(const syntax::RuleEntry& entry, const Signature& core,
                         const Signature& target, const PredicateTable& predicates,
                         Faults& faults) {
  RuleCompiler compiler(core, predicates, faults);
  Rule rule = compile_left_and_guards(entry, compiler, faults);
  const RuleCompiler::SortPtr sort = compiler.sort_of(rule.left);
  compiler.translate_to(target);
  rule.right = compiler.expression(entry.right, sort && sort->is_items() ? sort : nullptr);
  rule.slot_names = compiler.slot_names();
  return rule;
}

DeclaredCase compile_case(const syntax::CaseEntry& entry, const Signature& signature,
                          const PredicateTable& predicates, Faults& faults) {
  RuleCompiler compiler(signature, predicates, faults);
  DeclaredCase compiled;
  for (const syntax::Node& parameter : entry.parameters) {
    const Pattern& pattern = compiled.parameters.emplace_back(compiler.pattern(parameter, nullptr));
    if (pattern.kind == Pattern::Kind::Either) {
      faults.add(
          Error("", "either() stands only among the operands of an operator", pattern.range));
    }
  }
  if (!entry.result &&
      (entry.parameters.size() != 1 || entry.parameters[0].kind == syntax::Node::Kind::Rest)) {
    faults.add(Error("", "a property is of one term", entry.name.range));
  }
  for (const syntax::GuardEntry& guard : entry.guards) {
    compiled.guards.parts.push_back(compiler.condition(guard.condition));
  }
  compiled.guards.range = entry.name.range;
  if (entry.result) compiled.result = compiler.expression(*entry.result, nullptr);
  compiled.slots = compiler.slot_names().size();
  return compiled;
}

Predicate compile_predicate(const syntax::PredicateEntry& entry, const Signature& signature,
                            const PredicateTable& predicates, Faults& faults) {
  RuleCompiler compiler(signature, predicates, faults);
  for (const syntax::Name& parameter : entry.parameters) {
    compiler.add_parameter(parameter, nullptr, false);
  }
  Predicate predicate{entry.name.text, entry.doc, entry.name.range, entry.parameters.size()};
  predicate.body = compiler.condition(entry.body);
  predicate.slots = compiler.slot_names().size();
  return predicate;
}

}  // namespace xqopt

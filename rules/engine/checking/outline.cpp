#include "rules/engine/checking/outline.h"

#include <algorithm>
#include <map>

#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/stack.h"

namespace xqopt::check {
namespace {

/// A rule with more ways to match gets one outline, with holes for its alternatives.
constexpr size_t kMostOutlines = 200;

bool has_only_atoms(const Sort& sort) {
  return !sort.is_items() && (sort.is_word || sort.is_binder() || sort.is_variable() ||
                              sort.has_strings || sort.has_numbers);
}

/// Makes the outlines of one rule, one for each run through its choices.
class Outliner {
 public:
  explicit Outliner(const Rule& rule) : rule_(rule) {
    for (const Guard& guard : rule.guards) note_bindings(guard.condition);
  }

  std::vector<OutlinedStep> all() {
    std::vector<OutlinedStep> steps;
    do {
      steps.push_back(step());
      while (!choices_.empty() && ++choices_.back().taken == choices_.back().count) {
        choices_.pop_back();
      }
    } while (!choices_.empty() && steps.size() < kMostOutlines);
    if (choices_.empty()) return steps;
    makes_choices_ = false;
    return {step()};
  }

 private:
  struct Choice {
    size_t taken;
    size_t count;
  };

  /// Only those that hold whenever the rule fires.
  void note_bindings(const Condition& condition) {
    using enum Condition::Kind;
    if (condition.kind == All) {
      for (const Condition& part : condition.parts) note_bindings(part);
    } else if (condition.kind == Let) {
      built_.emplace(condition.slot, &condition.arguments[0]);
    } else if (condition.kind == Matches && condition.arguments[0].kind == Pattern::Kind::Slot) {
      matching_.emplace(condition.arguments[0].slot, &condition.arguments[1]);
    }
  }

  OutlinedStep step() {
    next_choice_ = 0;
    bound_.clear();
    Outline left = matched(rule_.left, false);
    return {std::move(left), made(rule_.right, false)};
  }

  size_t choose(size_t count) {
    if (next_choice_ == choices_.size()) choices_.push_back({0, count});
    return choices_[next_choice_++].taken;
  }

  Outline hole_for(const Pattern& pattern, bool is_static) {
    const bool is_atom = pattern.kind == Pattern::Kind::Fresh ||
                         (pattern.sort ? has_only_atoms(*pattern.sort) : is_static);
    return {.kind = is_atom ? Outline::Kind::Leaf : Outline::Kind::Hole,
            .identity = ++identities_,
            .is_list = pattern.kind == Pattern::Kind::Rest,
            .sort = pattern.sort.get()};
  }

  Outline matched(const Pattern& pattern, bool is_static) {
    using enum Pattern::Kind;
    check_stack();
    if (const auto known = bound_.find(pattern.slot);
        known != bound_.end() && pattern.kind != Apply) {
      return known->second;
    }
    Outline result = hole_for(pattern, is_static);
    if (pattern.slot != Pattern::kNoSlot) bound_.emplace(pattern.slot, result);
    if (pattern.kind == Atom) {
      result = {.kind = Outline::Kind::Leaf, .atom = pattern.atom};
    } else if (pattern.kind == As) {
      result = matched(pattern.parts[0], is_static);
    } else if (pattern.kind == Alternatives && makes_choices_) {
      result = matched(pattern.parts[choose(pattern.parts.size())], is_static);
    } else if (pattern.kind == Holding) {
      result.kind = Outline::Kind::Context;
      result.operands[2] = {matched(pattern.parts[0], false)};
    } else if (pattern.kind == Apply) {
      result = matched_application(pattern);
    } else if (pattern.kind == Slot && matching_.contains(pattern.slot) &&
               result.kind == Outline::Kind::Hole) {
      result = matched(*matching_.at(pattern.slot), is_static);
    }
    if (pattern.slot != Pattern::kNoSlot) bound_[pattern.slot] = result;
    return result;
  }

  Outline matched_application(const Pattern& pattern) {
    Outline result{
        .kind = Outline::Kind::Apply, .identity = ++identities_, .operators = pattern.operators};
    for (size_t group = 0; group < result.operands.size(); ++group) {
      std::vector<Outline>& operands = result.operands[group];
      for (const Pattern& operand : pattern.operands[group]) {
        if (operand.kind != Pattern::Kind::Either) {
          operands.push_back(matched(operand, group == 0));
          continue;
        }
        for (const Pattern& part : operand.parts) {
          operands.push_back(makes_choices_ ? matched(part, group == 0) : Outline{});
        }
        if (makes_choices_ && choose(2) == 1) std::swap(operands.back(), operands.end()[-2]);
      }
    }
    return result;
  }

  Outline made(const Pattern& pattern, bool is_static) {
    using enum Pattern::Kind;
    check_stack();
    const auto known = bound_.find(pattern.slot);
    const Outline* const source = known == bound_.end() ? nullptr : &known->second;
    if (pattern.kind == Atom) return {.kind = Outline::Kind::Leaf, .atom = pattern.atom};
    if (pattern.kind == Call) return made_by_call(pattern, is_static);
    if (pattern.kind == Apply) {
      Outline result{.kind = Outline::Kind::Apply,
                     .identity = source ? source->identity : 0,
                     .operators = source ? source->operators : pattern.operators};
      for (size_t group = 0; group < result.operands.size(); ++group) {
        for (const Pattern& operand : pattern.operands[group]) {
          result.operands[group].push_back(made(operand, group == 0));
        }
      }
      return result;
    }
    if (pattern.kind == Holding) {
      Outline result{.kind = source ? Outline::Kind::Context : Outline::Kind::Built,
                     .identity = source ? source->identity : 0};
      result.operands[2] = {made(pattern.parts[0], false)};
      return result;
    }
    if (source != nullptr) return *source;
    if (built_.contains(pattern.slot)) return made(*built_.at(pattern.slot), is_static);
    // A fresh variable, or what a guard has bound under `or`.
    Outline result = hole_for(pattern, is_static);
    if (result.kind == Outline::Kind::Hole) result.kind = Outline::Kind::Built;
    result.is_list = pattern.is_list;
    return result;
  }

  Outline made_by_call(const Pattern& call, bool is_static) {
    const std::string_view name = call.primitive->name();
    if (name == "rename" || name == "refresh") return made(call.parts[0], is_static);
    Outline result = hole_for(call, is_static);
    result.is_list = name != "substitute";
    if (name == "fresh" || name == "columns" || name == "free" || name == "needed-columns") {
      result.kind = Outline::Kind::Leaf;
    }
    if (result.kind == Outline::Kind::Leaf) return result;
    result.kind = Outline::Kind::Built;
    for (const Pattern& part : call.parts) result.operands[2].push_back(made(part, false));
    // What is replaced is not part of the result.
    if (name == "substitute") result.operands[2].erase(result.operands[2].begin() + 1);
    return result;
  }

  const Rule& rule_;
  std::map<int, const Pattern*> built_;     // By slot.
  std::map<int, const Pattern*> matching_;  // By slot.
  std::map<int, Outline> bound_;            // By slot.
  std::vector<Choice> choices_;
  size_t next_choice_ = 0;
  bool makes_choices_ = true;
  int identities_ = 0;
};

/// Operands are compared from both ends, up to a part that stands for any number of them.
bool lists_may_coincide(std::span<const Outline> a, std::span<const Outline> b) {
  while (!a.empty() && !b.empty() && !a.front().is_list && !b.front().is_list) {
    if (!may_coincide(a.front(), b.front())) return false;
    a = a.subspan(1);
    b = b.subspan(1);
  }
  while (!a.empty() && !b.empty() && !a.back().is_list && !b.back().is_list) {
    if (!may_coincide(a.back(), b.back())) return false;
    a = a.first(a.size() - 1);
    b = b.first(b.size() - 1);
  }
  return (!a.empty() && !b.empty()) || std::ranges::all_of(a.empty() ? b : a, &Outline::is_list);
}

const Sort* sort_of_outline(const Outline& part) {
  const auto differs = [&](const Operator* op) { return op->sort != part.operators[0]->sort; };
  const bool has_one = !part.operators.empty() && std::ranges::none_of(part.operators, differs);
  return has_one ? part.operators[0]->sort.get() : part.sort;
}

}  // namespace

std::vector<OutlinedStep> outline(const Rule& rule) { return Outliner(rule).all(); }

void for_each_part(const Outline& root,
                   const std::function<void(const Outline& part, const Outline* parent)>& visit,
                   const Outline* parent) {
  check_stack();
  visit(root, parent);
  for (const std::vector<Outline>& group : root.operands) {
    for (const Outline& operand : group) for_each_part(operand, visit, &root);
  }
}

bool may_coincide(const Outline& a, const Outline& b) {
  using enum Outline::Kind;
  check_stack();
  if (a.kind == Leaf && b.kind == Leaf) return !a.atom || !b.atom || a.atom == b.atom;
  if (a.kind == Leaf || b.kind == Leaf) return a.kind != Apply && b.kind != Apply;
  if (a.kind != Apply || b.kind != Apply) {
    const Sort* const first = sort_of_outline(a);
    const Sort* const second = sort_of_outline(b);
    return first == nullptr || second == nullptr || first->name == second->name;
  }
  const bool shares_operator =
      a.operators.empty() || b.operators.empty() ||
      std::ranges::find_first_of(a.operators, b.operators) != a.operators.end();
  return shares_operator && std::ranges::equal(a.operands, b.operands, lists_may_coincide);
}

bool is_same_term(const Outline& a, const Outline& b) {
  const bool is_named = a.atom || a.operators.size() == 1;
  const auto same_lists = [](const std::vector<Outline>& x, const std::vector<Outline>& y) {
    return std::ranges::equal(x, y, is_same_term);
  };
  return a.kind == b.kind && a.atom == b.atom && a.operators == b.operators &&
         (is_named || (a.identity != 0 && a.identity == b.identity)) &&
         std::ranges::equal(a.operands, b.operands, same_lists);
}

}  // namespace xqopt::check

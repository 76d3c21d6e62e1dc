// Shows that a summary on the left, such as a count or a grouping, is one on the right, and assumes
// that from then on. Unlike descent.cpp, this also serves where they stand in conditions or errors.

#include <algorithm>
#include <array>

#include "rules/engine/proving/comparison.h"

namespace xqopt::proof {
namespace {

/// The holes and primitives that a summary is made of.
std::set<std::string> ingredients(const NormalForms::Summary& summary) {
  Formulas parts;
  for (const Comprehension& loop : summary.sequence) {
    parts = joined(parts, loop.conditions);
    if (const Formula* item = std::get_if<Formula>(&loop.member)) parts.push_back(*item);
  }
  std::set<std::string> names;
  for_each_part(parts, [&](Formula part) {
    if (part->kind == FormulaNode::Kind::Symbol && part->name.starts_with('?')) {
      names.insert(part->name.substr(0, part->name.find_first_of(" .")));
    }
  });
  return names;
}

/// Whether they are of one kind, and the solver cannot see into both by itself.
bool are_comparable(const NormalForms& forms, const NormalForms::Summary& a,
                    const NormalForms::Summary& b) {
  if (!a.leader.empty() || !b.leader.empty()) return !a.leader.empty() && !b.leader.empty();
  return a.term->domain == b.term->domain &&
         (forms.has_summary(a.term) || forms.has_summary(b.term)) &&
         a.term->name.starts_with("position") == b.term->name.starts_with("position");
}

/// The term with its variables named by their labels, to see whether both sides have it.
Formula anonymized(Logic& logic, Formula term) {
  Renaming renaming;
  for (const Formula variable : term->free) {
    renaming[variable] = logic.numbered(variable->name, 0, variable->domain);
  }
  return logic.substitute(term, renaming);
}

}  // namespace

/// Two groupings of the same records by keys that are alike in the same pairs have the same
/// leaders. That stays so if one of them leaves out whole groups, though a run may then join the
/// next.
Formula Comparison::leaders_agree(const NormalForms::Summary& left,
                                  const NormalForms::Summary& right, Renaming partners,
                                  Formula premise) {
  const Formulas& variables = left.sequence[0].variables;
  const Formulas& theirs = right.sequence[0].variables;
  const Renaming own = partners_by_label(theirs, variables);
  if (left.are_runs != right.are_runs || own.size() != std::max(variables.size(), theirs.size())) {
    return nullptr;
  }
  partners.insert(own.begin(), own.end());
  Renaming copy;
  Formulas both = variables;
  for (const Formula v : variables) copy[v] = both.emplace_back(logic_.fresh(v->name, v->domain));
  const std::array sides{left.sequence[0], forms_.substitute(right.sequence[0], partners)};
  const std::array others{forms_.substitute(sides[0], copy), forms_.substitute(sides[1], copy)};
  const auto are_alike = [&](size_t side) {
    const Formulas keys{std::get<Formula>(sides[side].member),
                        std::get<Formula>(others[side].member)};
    return left.are_runs ? logic_.equal(keys[0], keys[1])
                         : logic_.symbol("alike", Domain::Bool, keys);
  };
  const auto shows = [&](const Formulas& given, Formula goal) {
    return proves(
        logic_.for_all(both, logic_.implies(logic_.all({premise, logic_.all(given)}), goal)),
        "both sides make the same groups");
  };
  const Formula is_in_both = logic_.all({forms_.holds(sides[0]), forms_.holds(sides[1])});
  for (const size_t side : {0, 1}) {
    if (!shows(
            {is_in_both, forms_.holds(others[side]), left.are_runs ? logic_.yes : are_alike(side)},
            forms_.holds(others[1 - side]))) {
      return nullptr;
    }
  }
  if (!shows({is_in_both, logic_.substitute(is_in_both, copy)},
             logic_.all({logic_.equal(are_alike(0), are_alike(1)),
                         logic_.equal(forms_.is_before(sides[0], others[0]),
                                      forms_.is_before(sides[1], others[1]))}))) {
    return nullptr;
  }
  Formulas equalities;
  for (size_t i = 0; i < theirs.size(); ++i) {
    const size_t ours = std::ranges::find(variables, own.at(theirs[i])) - variables.begin();
    equalities.push_back(
        logic_.equal(left.leader[ours], logic_.substitute(right.leader[i], partners)));
  }
  return logic_.for_all(variables, logic_.implies(is_in_both, logic_.all(equalities)));
}

bool Comparison::identify(const NormalForms::Summary& left, const NormalForms::Summary& given) {
  const Renaming partners = partners_by_label(given.around.variables, left.around.variables);
  const Formula term = logic_.substitute(given.term, partners);
  const bool is_count = term->domain == Domain::Int;
  Formulas variables = joined(left.term->free, term->free);
  std::ranges::sort(variables, {}, &FormulaNode::id);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  if (!left.leader.empty()) {
    std::erase_if(variables, [&](Formula v) {
      return std::ranges::count(joined(left.sequence[0].variables, given.sequence[0].variables),
                                v) > 0;
    });
  }
  Formulas conditions = left.around.conditions;
  for (const Formula condition : given.around.conditions) {
    conditions.push_back(logic_.substitute(condition, partners));
  }
  std::erase_if(conditions, [&](Formula condition) {
    return !std::ranges::all_of(condition->free,
                                [&](Formula v) { return std::ranges::count(variables, v) > 0; });
  });
  if (!left.leader.empty()) {
    const Formula agreement = leaders_agree(left, given, partners, logic_.all(conditions));
    if (agreement == nullptr) return false;
    assume(logic_.for_all(variables, logic_.implies(logic_.all(conditions), agreement)));
    return true;
  }
  hypotheses_.push_back(logic_.all(conditions));
  const bool is_same = are_equal(
      side_of_items(left.sequence), side_of_items(forms_.substitute(given.sequence, partners)),
      is_count ? std::vector<std::string>() : std::vector<std::string>{"an item"}, !is_count);
  hypotheses_.pop_back();
  if (is_same) {
    assume(logic_.for_all(variables,
                          logic_.implies(logic_.all(conditions), logic_.equal(left.term, term))));
  }
  return is_same;
}

bool Comparison::identify(const std::vector<NormalForms::Summary>& left,
                          const std::vector<NormalForms::Summary>& right) {
  constexpr size_t kMostTries = 12;
  const auto unshared = [&](const auto& own, const auto& others) {
    std::set<Formula> seen;
    for (const NormalForms::Summary& other : others) seen.insert(anonymized(logic_, other.term));
    std::vector<NormalForms::Summary> found;
    std::ranges::copy_if(own, std::back_inserter(found), [&](const auto& summary) {
      return seen.insert(anonymized(logic_, summary.term)).second;
    });
    return found;
  };
  const std::vector<NormalForms::Summary> all_left =
      unshared(left, std::vector<NormalForms::Summary>());
  const std::vector<NormalForms::Summary> only_left = unshared(left, right);
  const std::vector<NormalForms::Summary> only_right = unshared(right, left);
  std::vector<std::pair<const NormalForms::Summary*, const NormalForms::Summary*>> pairs;
  for (const auto& b : only_right) {
    for (const auto& a : only_left) pairs.emplace_back(&a, &b);
  }
  // A term that both sides have may be what the other side has in place of its own.
  const std::vector<NormalForms::Summary> all_right =
      unshared(right, std::vector<NormalForms::Summary>());
  for (const auto& b : all_right) {
    for (const auto& a : all_left) {
      if (std::ranges::count(only_left, a.term, &NormalForms::Summary::term) +
              std::ranges::count(only_right, b.term, &NormalForms::Summary::term) ==
          1) {
        pairs.emplace_back(&a, &b);
      }
    }
  }
  size_t tries = 0;
  bool found = false;
  for (const auto& [a, b] : pairs) {
    if (!are_comparable(forms_, *a, *b)) continue;
    const std::set<std::string> ours = ingredients(*a);
    const std::set<std::string> theirs = ingredients(*b);
    if (ours.empty() != theirs.empty() ||
        (!std::ranges::includes(ours, theirs) && !std::ranges::includes(theirs, ours))) {
      continue;
    }
    if (++tries > kMostTries) break;
    found |= identify(*a, *b);
  }
  return found;
}

}  // namespace xqopt::proof

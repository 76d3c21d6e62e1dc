#include "rules/engine/checking/plan_shrinking.h"

#include <algorithm>
#include <array>
#include <unordered_set>

#include "algebra/term/plan.h"
#include "algebra/term/variable_set.h"
#include "runtime/base/error.h"

namespace xqopt::check {
namespace {

/// Terms that could stand for `term`, the smallest first.
std::vector<Term> smaller_than(const Term& term, const Signature& signature) {
  constexpr size_t kMostParts = 12;
  std::vector<Term> found;
  for_each_subterm(term, [&](const Term& part) {
    if (part != term && sort_name(part) == sort_name(term) &&
        (term.free_variables().includes(part.free_variables()))) {
      found.push_back(part);
    }
  });
  std::ranges::stable_sort(found, {}, &Term::size);
  if (found.size() > kMostParts) {
    found.erase(found.begin() + kMostParts / 2, found.end() - kMostParts / 2);
  }
  if (sort_name(term) == sorts::kItems) {
    found.insert(found.begin(), Term::integer(1));
    if (term.size() > 1) {
      found.push_back(signature.make("Sequence", {}, {}, {Term::integer(1), Term::integer(2)}));
    }
    if (term.size() > 1) found.push_back(signature.make("Sequence", {}, {}, {}));
  }
  for (size_t i = 0; i < term.children().size(); ++i) {
    const Parameter& parameter = parameter_of(term, i);
    if (!parameter.variadic) continue;
    std::array<std::vector<Term>, 3> groups;
    for (size_t other = 0; other < term.children().size(); ++other) {
      if (other != i) {
        groups[static_cast<size_t>(parameter_of(term, other).group)].push_back(term[other]);
      }
    }
    found.push_back(Term::apply(term.op(), groups[0], groups[1], groups[2]));
  }
  return found;
}

}  // namespace

Term shrink_plan(Term root, const Signature& signature,
                 const std::function<bool(const Term&)>& fails) {
  int attempts = 2500;
  std::unordered_set<Term> settled;
  const auto shrink_at = [&](const Term& part) {
    for (const Term& other : smaller_than(part, signature)) {
      const Term smaller =
          transform(root, [&](const Term& term) { return term == part ? other : term; });
      if (smaller == root || !smaller.free_variables().empty() || --attempts < 0 ||
          !fails(smaller)) {
        continue;
      }
      root = smaller;
      return true;
    }
    return false;
  };
  for (Term start; start != root && attempts > 0;) {
    start = root;
    settled.clear();
    for (bool changed = true; changed && attempts > 0;) {
      std::vector<Term> parts;
      for_each_subterm(root, [&](const Term& part) { parts.push_back(part); });
      changed = std::any_of(parts.rbegin(), parts.rend(), [&](const Term& part) {
        try {
          return part.is_apply() && attempts > 0 && settled.insert(part).second && shrink_at(part);
        } catch (const Error&) {
          return false;  // Without the operand, the operator has too few.
        }
      });
    }
  }
  return root;
}

}  // namespace xqopt::check

#include "algebra/term/variable_set.h"

#include <algorithm>

namespace xqopt {

VariableSet::VariableSet(std::vector<Term> variables) {
  std::ranges::sort(variables, {}, &Term::id);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  *this = of_sorted(std::move(variables));
}

VariableSet VariableSet::of_sorted(std::vector<Term> variables) {
  VariableSet set;
  if (!variables.empty()) {
    set.members_ = std::make_shared<const std::vector<Term>>(std::move(variables));
  }
  return set;
}

std::vector<Term> VariableSet::by_name() const {
  std::vector<Term> variables(begin(), end());
  std::ranges::sort(variables, {}, &Term::text);
  return variables;
}

bool VariableSet::contains(const Term& variable) const {
  return std::ranges::binary_search(begin(), end(), variable.id(), {}, &Term::id);
}

bool VariableSet::includes(const VariableSet& other) const {
  return members_ == other.members_ ||
         (size() >= other.size() &&
          std::all_of(other.begin(), other.end(), [&](const Term& v) { return contains(v); }));
}

bool VariableSet::intersects(const VariableSet& other) const {
  if (size() > other.size()) return other.intersects(*this);
  return std::any_of(begin(), end(), [&](const Term& v) { return other.contains(v); });
}

VariableSet VariableSet::operator|(const VariableSet& other) const {
  if (includes(other)) return *this;
  if (other.includes(*this)) return other;
  std::vector<Term> both;
  both.reserve(size() + other.size());
  std::ranges::set_union(*members_, *other.members_, std::back_inserter(both), {}, &Term::id,
                         &Term::id);
  return of_sorted(std::move(both));
}

VariableSet VariableSet::operator&(const VariableSet& other) const {
  if (size() > other.size()) return other & *this;
  if (other.includes(*this)) return *this;
  std::vector<Term> common;
  std::copy_if(begin(), end(), std::back_inserter(common),
               [&](const Term& v) { return other.contains(v); });
  return of_sorted(std::move(common));
}

VariableSet VariableSet::operator-(const VariableSet& other) const {
  if (!intersects(other)) return *this;
  std::vector<Term> rest;
  std::copy_if(begin(), end(), std::back_inserter(rest),
               [&](const Term& v) { return !other.contains(v); });
  return of_sorted(std::move(rest));
}

bool VariableSet::operator==(const VariableSet& other) const {
  return members_ == other.members_ || std::equal(begin(), end(), other.begin(), other.end());
}

}  // namespace xqopt

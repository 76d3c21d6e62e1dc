#include "algebra/term/variable_set.h"

#include <rapidcheck.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <set>

#include "algebra/term/term_notes.h"

using namespace xqopt;

namespace {

/// Variables whose ids lie both close together and far apart.
const std::vector<Term>& spread_variables() {
  static const auto all = [] {
    std::vector<Term> variables;
    for (int n = 0; n < 40; ++n) {
      variables.push_back(Term::variable("spread" + std::to_string(n)));
      for (int gap = 0; n % 3 == 0 && gap < n * n; ++gap) Term::integer(1'000'000 + gap);
    }
    return variables;
  }();
  return all;
}

std::vector<Term> variables_numbered(const std::set<int>& numbers) {
  std::vector<Term> variables;
  for (const int n : numbers) variables.push_back(spread_variables()[n]);
  return variables;
}

bool has_members(const VariableSet& set, const std::set<int>& numbers) {
  return std::vector<Term>(set.begin(), set.end()) == variables_numbered(numbers) &&
         set == VariableSet(variables_numbered(numbers));
}

std::set<int> some_numbers() {
  const auto drawn = *rc::gen::container<std::vector<int>>(
      rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 40)));
  return {drawn.begin(), drawn.begin() + std::ssize(drawn) / 4};
}

}  // namespace

TEST_CASE("variable sets agree with std::set") {
  CHECK(rc::check([] {
    const std::set<int> a = some_numbers();
    const std::set<int> b = some_numbers();
    std::set<int> both = a;
    both.insert(b.begin(), b.end());
    std::set<int> common;
    std::set<int> rest;
    for (const int n : a) (b.contains(n) ? common : rest).insert(n);

    const VariableSet x(variables_numbered(a));
    const VariableSet y(variables_numbered(b));
    RC_ASSERT(has_members(x | y, both));
    RC_ASSERT(has_members(x & y, common));
    RC_ASSERT(has_members(x - y, rest));
    RC_ASSERT(has_members((x | y) - y, rest));
    RC_ASSERT(x.intersects(y) == !common.empty());
    RC_ASSERT(y.includes(x) == rest.empty());
    RC_ASSERT((x == y) == (a == b));
    for (int n = 0; n < 40; ++n) {
      const auto position = a.contains(n) ? std::distance(a.begin(), a.find(n)) : -1;
      RC_ASSERT(x.position_of(spread_variables()[n]) == position);
    }
  }));
}

TEST_CASE("notes stay with their terms while the table grows") {
  TermNotes<uint32_t> notes;
  std::vector<Term> terms;
  for (uint32_t n = 0; n < 20'000; ++n) {
    terms.push_back(Term::integer(n + 5'000'000));
    if (n % 7 == 0) notes[terms.back()] = n;
  }
  uint32_t wrong = 0;
  for (uint32_t n = 0; n < terms.size(); ++n) wrong += notes.get(terms[n]) != (n % 7 == 0 ? n : 0);
  CHECK(wrong == 0);
}

// Runs the plans in cases/. Each is followed by `=> RESULT`, and by `eager => RESULT` if an eager
// run differs. A line `NAME := TEXT` abbreviates the text from there on.
#include <catch2/catch.hpp>
#include <set>
#include <sstream>

#include "grammar/notation/signature_reader.h"
#include "runtime/base/files.h"
#include "tests/algebra/eval/support.h"

namespace xqopt::testing {
namespace {

struct OperatorCase {
  std::string plan;
  std::string expected;
  std::string expected_eager;
};

std::vector<OperatorCase> read_operator_cases(const std::string& name) {
  std::istringstream lines(read_file("tests/algebra/eval/cases/" + name + ".txt"));
  std::vector<std::pair<std::string, std::string>> abbreviations;
  std::vector<OperatorCase> cases;
  std::string plan;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || line[0] == '#') continue;
    for (const auto& [short_form, text] : abbreviations) {
      for (size_t at = 0; (at = line.find(short_form)) != line.npos;) {
        line.replace(at, short_form.size(), text);
      }
    }
    const auto after = [&](size_t start) { return line.substr(std::min(start, line.size())); };
    if (const size_t sign = line.find(" := "); sign != line.npos) {
      abbreviations.emplace_back(line.substr(0, sign), after(sign + 4));
    } else if (line.starts_with("=>")) {
      cases.push_back({std::exchange(plan, ""), after(3), after(3)});
    } else if (line.starts_with("eager =>")) {
      cases.back().expected_eager = after(9);
    } else {
      plan += line + '\n';
    }
  }
  return cases;
}

/// Adds the operators of the cases that give a value to `covered`.
void check_operator_cases(const std::string& name, const std::string& algebra,
                          std::set<const Operator*>& covered) {
  for (const OperatorCase& each : read_operator_cases(name)) {
    INFO(name << ".txt:\n" << each.plan);
    const Plan plan = plan_of(algebra, each.plan);
    Profile profile;
    CHECK(outcome(plan) == each.expected);
    CHECK(outcome(plan, {.profile = &profile}) == each.expected);
    CHECK(outcome(plan, {.eager = true}) == each.expected_eager);
    if (each.expected.starts_with("error")) continue;
    for_each_subterm(plan.root, [&](const Term& term) {
      if (term.is_apply()) covered.insert(&term.op());
    });
  }
}

TEST_CASE("every operator gives its expected results") {
  std::set<const Operator*> covered;
  check_operator_cases("scalar", "core", covered);
  for (const char* algebra : {"core", "nal", "rsf"}) {
    check_operator_cases(algebra, algebra, covered);
    for (const Operator* op : shipped_signature(algebra)->operators()) {
      if (op->range.source->name.ends_with("/guide.sig")) continue;  // See tests/algebra/guide.
      INFO(algebra << " has no case for " << op->name);
      CHECK(covered.contains(op));
    }
  }
}

}  // namespace
}  // namespace xqopt::testing

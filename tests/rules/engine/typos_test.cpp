#include <catch2/catch.hpp>

#include "algebra/registry.h"
#include "rules/engine/loading/rule_loader.h"

using namespace xqopt;

namespace {

std::string warnings_of(const std::string& text) {
  std::string all;
  const auto warn = [&](const Warning& warning) { all += warning.message + "\n"; };
  load_rules("nal", {}, {make_source("test.rules", text)}, {false, warn});
  return all;
}

/// The line of each error.
std::vector<int> error_lines(const std::string& text) {
  std::vector<int> lines;
  try {
    load_rules("nal", {}, {make_source("test.rules", text)});
  } catch (const Error& error) {
    const std::string report = "\n" + error.report();
    const std::string mark = "\ntest.rules:";
    for (size_t at = report.find(mark); at != report.npos; at = report.find(mark, at + 1)) {
      lines.push_back(std::stoi(report.substr(at + mark.size())));
    }
  }
  return lines;
}

std::string with_clause(const std::string& clause) {
  return "operator Mine{test: items}(input: tuples): tuples\n  " + clause +
         "\n  = Select{?test}(?input)";
}

}  // namespace

TEST_CASE("a misspelt word is one warning, and an error if strict") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"rule r: Call[cuont](?a) => ?a", "unknown function 'cuont'; did you mean 'count'?"},
      {"rule r: Root(?a) => Call[fn:root](?a)", "did you mean 'root'?"},
      {"rule r: Call[sum | mni](?a) => ?a", "did you mean 'min'?"},
      {"rule r: Call[?f](?a) => ?a if ?f != cuont", "did you mean 'count'?"},
      {"rule r: Call[?f](?a) => ?a if cuont = ?f", "did you mean 'count'?"},
      {"rule r: Root(?a) => Call[?f](?a) if let ?f = cuont", "did you mean 'count'?"},
      {"rule r: Call[count](?a, ?b, ...) => ?a", "in a plan, count takes 1 argument, not 2"},
      {"rule r: Root(?a) => Call[concat](?a)", "concat takes 2 or more arguments, not 1"},
      {"rule r: Cast[xs:interger?](?a) => ?a", "did you mean 'xs:integer'?"},
      {"rule r: Cast[integer](?a) => ?a", "did you mean 'xs:integer'?"},
      {"rule r: Step[child, `txet()`](?a) => ?a", "is no node test; did you mean 'text()'?"},
      {"predicate p(?a): ?a matches self | chlid\nrule r: Step[?x, _](?a) => ?a if p(?x)",
       "'chlid' is no axis; did you mean 'child'?"},
      {"predicate p(?a): ?a matches descendnat", "did you mean 'descendant'?"},
      {"predicate p(?e, ?k): has-kind(?e, ?k)\nrule r: Root(?a) => ?a if p(?a, elemnet)",
       "did you mean 'element'?"},
      {"rule r: Root(?a) => ?a if type-of(?a) = element", "did you mean 'ele'?"},
      {"rule r: Root(?a) => ?a if at-most-one(a)", "did you mean '?a'?"},
      {"operator Size(x: items): items = Call[cuont](?x)", "did you mean 'count'?"},
      {with_clause("symbl \"x\""), "unknown clause 'symbl'; did you mean 'symbol'?"},
      {with_clause("traits outside, jion"), "unknown trait 'jion'; did you mean 'join'?"},
      {with_clause("selects inptu"), "did you mean 'input'?"},
      {with_clause("test seas input"), "did you mean 'sees'?"},
      {with_clause("label \"{{a}} {~b} {tset|bare}\""), "did you mean 'test'?"},
      {with_clause("axis chlid"), "did you mean 'child'?"},
      {with_clause("markup contnet"), "did you mean 'content'?"},
      {with_clause("traits join\n  traits outside"), "takes the place of the one above"},
  }));
  CAPTURE(text);
  const std::string warnings = warnings_of(text);
  CHECK_THAT(warnings, Catch::EndsWith(expected + "\n"));
  CHECK(std::ranges::count(warnings, '\n') == 1);
  CHECK_THROWS_WITH(load_rules("nal", {}, {make_source("test.rules", text)}, {.strict = true}),
                    Catch::EndsWith(expected));
}

TEST_CASE("right words draw no warning") {
  CHECK(warnings_of(R"(
predicate named(?test): ?test matches title | cont | text()
rule a: Step[child, ?test](?e) => ?e if named(?test)
rule b: Call[concat](?a, ?rest...) => Call[concat](?rest, ?a)
rule c: Call[deep-equal](either(?a, 1)) => Cast[xs:integer?](?a)
)")
            .empty());
  for (const Algebra& algebra : algebras()) {
    CHECK_NOTHROW(load_rules(algebra.name, {"default"}, {}, {.strict = true}));
  }
}

TEST_CASE("all errors of a file are reported, and none that only follows from another") {
  CHECK(error_lines(R"(algebra nal
rule two-names: Selct{?p}(Crss(?l, ?r)) => Join{?p}(?l, ?r)
rule unclosed: Root(?a => ?a
predicate broken(?e) variable(?e)
rule calls-it: Root(?a) => ?a if broken(?a)
operator Bad(x: itmes): items = ?x
operator Worse(x: items): items = Bad(?x)
class Some = Worse | Call
rule uses-them: Some(?a) => Worse(?a)
rule guards: Root(?a) => ?b if varible(?a), literal(?a, ?a)
rul misspelt: Root(?a) => ?a
rule unfinished: Root(?a) =>
phase p: onse { unclosed, misspelt, absent }
replace rule absent-too: Root(?a) => ?a
extend phase nowhere { guards }
)") == std::vector{2, 2, 3, 4, 6, 10, 10, 10, 11, 13, 13, 13, 14, 15});
}

// A user's names against the shipped ones.

#include <catch2/catch.hpp>

#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"

using namespace xqopt;

namespace {

constexpr const char* kJoinQuery =
    "for $a in //a, $b in //b let $c := count($a/c) where $a/@k = $b/@k and $b/@n > 1 return $c";

/// The text is loaded before the shipped rules, or after them.
RuleSet with_default(const std::string& text, bool is_first) {
  const SourcePtr own = make_source("joins.rules", text);
  const SourcePtr shipped = make_source("all.rules", "import default");
  return load_rules("nal", {}, is_first ? std::vector{own, shipped} : std::vector{shipped, own});
}

std::string optimized(const RuleSet& rules, const char* query) {
  const Plan plan = in_algebra(read_query(make_source("query", query)), "nal", "query");
  return to_line(Optimizer(rules).optimize(plan).plan().root);
}

std::vector<std::string> names_in_phase(const RuleSet& rules, const std::string& phase) {
  const auto found = std::ranges::find(rules.phases, phase, &Phase::name);
  REQUIRE(found != rules.phases.end());
  std::vector<std::string> names;
  for (const RulePtr& rule : found->rules) names.push_back(rule->name + "@" + rule->family);
  return names;
}

}  // namespace

TEST_CASE("a user's names hold in the user's files, and the shipped rules go on as before") {
  const RuleSet rules = with_default(R"(
sort aggregate = word mine
operator Select[how: aggregate](x: items): items = Call[reverse](?x)
operator Join{p: items}(l: tuples, r: tuples): tuples = ?l
operator PerTuple(x: items): items = Call[unordered](?x)
class Keeping = Call
class Cross = Cast
predicate invariant(?e): literal(?e)
predicate at-most-one(?e): not shipped:at-most-one(?e)
rule insert-join: Keeping[abs](?e) => Select[mine](PerTuple(?e)) if invariant(?e)
rule tidy: Cross[_](?e) => ?e if at-most-one(?e)
phase join: once { insert-join }
)",
                                     GENERATE(true, false));
  CHECK(optimized(rules, kJoinQuery) == optimized(load_rules("nal", {"default"}), kJoinQuery));
  CHECK(optimized(rules, "abs(1)") == "Select[mine](PerTuple(1))");
  CHECK(optimized(rules, "(1, 2) cast as xs:int") == "Sequence(1, 2)");
  CHECK(optimized(rules, "1 cast as xs:int") == "Cast[xs:int](1)");
  CHECK(names_in_phase(rules, "join") == std::vector<std::string>{"insert-join@joins"});
  CHECK(std::ranges::count(names_in_phase(rules, "shipped:join"),
                           "shipped:insert-join@shipped:joins") == 1);

  RuleSet without_own = rules;
  without_own.disable("insert-join");
  CHECK(optimized(without_own, "abs(1)") == "Call[abs](1)");
  CHECK_THAT(optimized(without_own, kJoinQuery), Catch::Contains("Join{"));
  RuleSet without_shipped = rules;
  without_shipped.disable("shipped:insert-join");
  CHECK_THAT(optimized(without_shipped, kJoinQuery), !Catch::Contains("Join{"));
}

TEST_CASE("a replaced rule runs where the shipped one did") {
  const RuleSet rules =
      with_default("replace rule insert-join: Call[abs](?e) => ?e", GENERATE(true, false));
  std::vector<std::string> expected = names_in_phase(load_rules("nal", {"default"}), "join");
  for (std::string& name : expected) {
    if (name.ends_with("@joins") && name != "insert-join@joins") {
      name.insert(name.find('@') + 1, "shipped:");
    }
  }
  CHECK(names_in_phase(rules, "join") == expected);
  CHECK(rules.phases.size() == load_rules("nal", {"default"}).phases.size());
  CHECK(optimized(rules, "abs(1)") == "1");
  CHECK_THAT(optimized(rules, kJoinQuery), !Catch::Contains("Join{"));
}

TEST_CASE("a rule joins a shipped phase") {
  const RuleSet rules = with_default("rule mine: Call[abs](?e) => ?e\nextend phase tidy { mine }",
                                     GENERATE(true, false));
  CHECK(names_in_phase(rules, "tidy").back() == "mine@joins");
  CHECK(rules.phases.size() == load_rules("nal", {"default"}).phases.size());
}

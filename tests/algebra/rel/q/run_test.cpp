// Scripts in the q on PATH, against Core. The cases that need a q are hidden, and ctest runs them
// as a test of their own, which can be skipped.
#include <catch2/catch.hpp>
#include <cstdlib>

#include "algebra/rel/q/q.h"
#include "algebra/term/printer.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/queries.h"
#include "runtime/value/uri.h"
#include "tests/algebra/rel/q/support.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

using Catch::Contains;

DynamicContext beside_document() {
  DynamicContext context;
  context.base_uri = file_uri(kDocument);
  return context;
}

/// The result, "error CODE", or "refused: what".
std::string verdict(const std::function<std::string()>& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (!error.code().empty()) return "error " + error.code();
    return (error.message().starts_with("the q back end cannot") ? "refused: " : "fault: ") +
           error.message();
  }
}

std::string in_q(const Plan& plan, const std::string& document = kDocument) {
  return verdict([&] { return q::run(plan, beside_document(), document); });
}

TEST_CASE("the expected results are those of Core") {
  DynamicContext context = beside_document();
  context.set_context_document(kDocument);
  for (const QueryCase& each : query_cases()) {
    if (each.is_refused()) continue;
    INFO(each.query);
    const check::Outcome core = check::Runner(core_plan(each.query)).run(context);
    const Heap::Scope scope(*core.heap);
    CHECK(verdict([&] { return core.error ? throw Error(*core.error) : serialize(core.items); }) ==
          each.expected);
  }
}

TEST_CASE("q gives the expected results, with rules and without", "[.interpreter]") {
  for (const QueryCase& each : query_cases()) {
    for (const bool with_rules : {true, false}) {
      INFO(each.query << (with_rules ? "" : " without rules"));
      const std::string found = in_q(rel_plan(each.query, with_rules));
      if (each.is_refused()) {
        CHECK_THAT(found, Catch::StartsWith("refused: ") && Contains(each.expected.substr(9)));
      } else {
        CHECK(found == each.expected);
      }
    }
  }
}

TEST_CASE("plans that no translation gives run as in process", "[.interpreter]") {
  for (const auto& [plan, expected] : handwritten_plans()) {
    INFO(to_text(plan));
    CHECK(in_q(plan) == expected);
  }
}

// XQOPT_Q_QUERIES asks for a longer run.
TEST_CASE("generated queries are right or refused", "[.interpreter]") {
  const char* wanted = std::getenv("XQOPT_Q_QUERIES");
  const size_t queries = wanted == nullptr ? 60 : std::stoul(wanted);
  const TemporaryFolder folder;
  size_t right = 0;
  size_t refused = 0;
  for (size_t i = 0; i < queries; ++i) {
    check::Random random(1, i);
    const std::string query = check::generate_query(random, 4 + i % 20).text();
    const check::Sample sample = check::plain_sample(random);
    const check::Runner core(core_plan(query));
    const check::Outcome expected = core.run(sample.context());
    if (!expected.serialized() || check::depends_on_tree_order(core, expected, sample.context())) {
      continue;
    }
    const std::string xml = sample.parts()[0].tree.to_xml();
    const Plan plan =
        i % 3 == 2 ? guided_plan(query, sample.context()) : rel_plan(query, i % 3 == 1);
    const std::string found = in_q(plan, folder.write("sample.xml", xml));
    INFO(query << "\n" << xml << "\nquery " << i);
    if (found.starts_with("refused: ")) {
      ++refused;
    } else if (found == *expected.serialized()) {
      ++right;
    } else {
      // The plan may raise an error that Core happens to skip.
      const check::Outcome own = check::Runner(plan).run(sample.context(), true);
      CHECK(found == (own.error ? "error " + own.error->code() : *expected.serialized()));
    }
  }
  if (wanted != nullptr) WARN(right << " right, " << refused << " refused");
  CHECK(right > queries / 2);
}

TEST_CASE("guide steps reach their classes, and a guide must fit", "[.interpreter]") {
  DynamicContext context;
  context.set_context_document(kDocument);
  const Plan plan = guided_plan("/r/a/b/text(), <e>{//c}</e>/c", context);
  REQUIRE_THAT(to_text(plan), Contains("GuideStepJoin"));
  CHECK(in_q(plan) == "10.5 7 <c/>");
  CHECK(in_q(plan, "examples/library.xml") == "error FODC0002");
  CHECK_THROWS_WITH(q::to_script(plan, {}, kDocument), Contains("data guide"));
}

TEST_CASE("a dynamic error has its place in the query", "[.interpreter]") {
  try {
    q::run(rel_plan("1,\nxs:integer(//s[2])"), {}, kDocument);
    FAIL("there was no error");
  } catch (const Error& error) {
    CHECK_THAT(error.report(),
               Contains("query.xq:2:") && Contains("FORG0001: '\"' is not a valid xs:integer"));
  }
  CHECK(in_q(rel_plan("/r"), "") == "error XPDY0002");
  CHECK_THROWS_AS(q::run(rel_plan("sum(1 to 1000000000 * count(//a))"), {}, kDocument), LimitError);
}

TEST_CASE("an external variable is text that takes the declared type", "[.interpreter]") {
  Heap heap;
  const Heap::Scope scope(heap);
  DynamicContext context;
  context.variables = {{"n", items("untypedAtomic:20|untypedAtomic:1")},
                       {"s", items("untypedAtomic:`\"\\")}};
  const Plan plan = rel_plan(
      "declare variable $n as xs:integer+ external; declare variable $s external; sum($n), $s");
  CHECK(q::run(plan, context, "") == "21 `\"\\");
}

TEST_CASE("a q that is missing or stops early gives no result") {
  const TemporaryFolder folder;
  const Plan plan = rel_plan("1");
  const char* path = std::getenv("PATH");
  const std::string saved = path == nullptr ? "" : path;
  ::setenv("PATH", folder.path().c_str(), 1);
  CHECK_THAT(in_q(plan), Contains("cannot run q"));
  std::filesystem::permissions(folder.write("q", "#!/bin/sh\necho half; echo \"'nyi\" >&2\n"),
                               std::filesystem::perms::owner_all);
  CHECK_THAT(in_q(plan), Contains("did not finish the script (status 0): 'nyi"));
  ::setenv("PATH", saved.c_str(), 1);
}

}  // namespace
}  // namespace xqopt::testing

#include <catch2/catch.hpp>

#include "algebra/kernel/interpreter.h"
#include "algebra/nal/nal.h"
#include "algebra/nal/nal.sig.h"
#include "algebra/registry.h"
#include "grammar/notation/signature_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/fact_check.h"
#include "rules/engine/loading/translation.h"
#include "runtime/base/error.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt::kernel {
namespace {

using Catch::Contains;

/// The items that a kernel expression gives, or its error.
std::string value_of(const std::string& expression, ReferenceOptions options = {}) {
  Meanings meanings(shipped_signature("core"));
  DynamicContext context;
  try {
    const Definition& main =
        *meanings.add_file(make_source("<test>", "define main() = " + expression))[0];
    return serialize(Interpreter(meanings, context, std::move(options)).call(main, {}).as_items());
  } catch (const Error& error) {
    return error.report();
  }
}

TEST_CASE("every operator of every algebra has a meaning that can be read") {
  for (const Algebra& algebra : algebras()) {
    for (const Operator* op : shipped_signature(algebra.name)->operators()) {
      INFO(algebra.name << " " << op->name);
      CHECK(meanings_of(algebra.name).of(*op).parameters.size() == op->parameters.size());
    }
  }
}

TEST_CASE("loops number, filter and sort stably") {
  CHECK(value_of("for x at i in (7, 8, 9) where x != 8: (i, x)") == "1 7 3 9");
  CHECK(value_of("for a in (1, 2), b in (10, 20): a + b") == "11 21 12 22");
  CHECK(
      value_of(R"(for r in ({k: 2, v: "a"}, {k: 1, v: "b"}, {k: 2, v: "c"}) order by r.k: r.v)") ==
      "b a c");
  CHECK(value_of("for g in groups(for x in (1, 2, 1): {key: x}): count(g.members)") == "2 1");
  CHECK(value_of("for g in runs(for x in (1, 1, 2, 1): {key: x}): count(g.members)") == "2 1 1");
}

TEST_CASE("an argument is evaluated only when it is needed, and a let at once") {
  CHECK(value_of(R"(nth((), fail("A", "unused")))").empty());
  CHECK_THAT(value_of(R"(let x = fail("A", "strict"): 1)"), Contains("strict"));
  CHECK(value_of(R"(count(pairs(fail("A", "dropped"), ())))") == "0");
}

TEST_CASE("some stops early, unless the run is eager") {
  const std::string search = R"(some x in (1, 2): if x = 1 then true else fail("A", "too far"))";
  CHECK(value_of(search) == "true");
  CHECK_THAT(value_of(search, {.eager = true}), Contains("too far"));
}

TEST_CASE("a faulty meaning gets its place and cause") {
  CHECK_THAT(value_of("for x in (1, 2) x"), Contains("<test>:1:33") && Contains("'x'"));
  CHECK_THAT(value_of("cuont(1)"), Contains("unknown function 'cuont'") && Contains("'count'"));
  CHECK_THAT(value_of("for item in 1: itme"), Contains("no parameter or variable"));
  CHECK_THAT(value_of("count(1, 2)"), Contains("takes 1 argument"));
  CHECK_THAT(value_of("if 1 then 2 else 3"), Contains("needs true or false"));
  CHECK_THAT(value_of("main()", {.step_budget = 100}), Contains("more than 100 steps"));
}

TEST_CASE("a false fact is caught when the plan runs") {
  const Plan plan =
      translate(read_query(make_source("<test>", "for $x in (1, 2, 3) where $x > 1 return $x")),
                find_algebra("nal"));
  DynamicContext context;
  CHECK_FALSE(check::FactCheck(plan).find_false_fact(context, UINT64_MAX).has_value());

  Inference faulty;
  nal::add_inference(faulty);
  faulty.add(nal::op::Select,
             [](const Occurrence&, Facts& facts) { facts.items.count = Count::optional(); });
  CHECK_THAT(check::FactCheck(plan, faulty).find_false_fact(context, UINT64_MAX).value_or(""),
             Contains("at-most-one, but there are 2 rows"));
}

}  // namespace
}  // namespace xqopt::kernel

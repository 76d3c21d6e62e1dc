// Operators that a rule file or a further algebra adds to Core's.
#include <catch2/catch.hpp>

#include "algebra/eval/compiler.h"
#include "runtime/serialize/serializer.h"
#include "tests/algebra/eval/support.h"

namespace xqopt::testing {
namespace {

// No signature file declares these, so the test gives them their keys.
constexpr TypedOperator kTwice{1, "Twice"};
constexpr TypedOperator kTally{2, "Tally"};
constexpr TypedOperator kTotal{3, "Total"};

Operator unary_operator(const TypedOperator& typed, std::shared_ptr<const Sort> input,
                        std::shared_ptr<const Sort> result) {
  return {.name = std::string(typed.name),
          .sort = std::move(result),
          .parameters = {{"input", std::move(input)}},
          .key = typed.key};
}

TEST_CASE("a defined operator runs, and is profiled under its own name") {
  const Plan shipped = plan_of("core", "Call[op:to](1, 2)");
  auto extended = std::make_shared<Signature>(*shipped.signature);
  const auto items = extended->find_sort(sorts::kItems);
  Operator twice = unary_operator(kTwice, items, items);
  twice.expand = [base = shipped.signature](const Term& term) {
    return base->make("Sequence", {}, {}, {term[0], term[0]});
  };
  extended->add(std::move(twice));
  const Term inner = extended->make("Twice", {}, {}, {shipped.root});
  const Plan plan{extended, extended->make("Call", {Term::word("sum")}, {}, {inner})};
  Profile profile;
  CHECK(outcome(plan) == "6");
  CHECK(outcome(plan, {.profile = &profile}) == "6");
  CHECK(profile.at(inner).rows == 4);
  CHECK(profile.at(plan.root).rows == 1);
}

/// A data model that is neither items nor tuples.
struct Tally : eval::Executable {
  explicit Tally(const eval::Expr* of) : items(of) {}
  const eval::Expr* items;
};

TEST_CASE("an algebra with its own data model combines with Core's evaluators") {
  const Plan core = plan_of("core", "Return{$x}(For[$x]{Call[op:to](1, 3)}(Start))");
  auto extended = std::make_shared<Signature>(*core.signature);
  const auto items = extended->find_sort(sorts::kItems);
  const auto tally = std::make_shared<const Sort>(Sort{"tally"});
  extended->add(tally);
  extended->add(unary_operator(kTally, items, tally));
  extended->add(unary_operator(kTotal, tally, items));
  const Plan plan{extended,
                  extended->make("Total", {}, {}, {extended->make("Tally", {}, {}, {core.root})})};

  Evaluators evaluators = evaluators_of(core);
  CHECK_THROWS_WITH(CompiledPlan(plan, evaluators), Catch::Contains("Total cannot run"));
  evaluators.add_other(kTally,
                       [](eval::Compiler& compiler, const Term& term) -> const eval::Executable* {
                         return compiler.make<Tally>(compiler.items(term[0]));
                       });
  evaluators.add_items(kTotal, [](eval::Compiler& compiler, const Term& term) -> const eval::Expr* {
    return compiler.make_items(
        [input = compiler.other<Tally>(term[0])](eval::Frame& frame, Sequence& out) {
          out.push_back(Item::integer(static_cast<int64_t>(input->items->count(frame))));
        });
  });
  DynamicContext context;
  CHECK(serialize(CompiledPlan(plan, evaluators).run(context)) == "3");
}

}  // namespace
}  // namespace xqopt::testing

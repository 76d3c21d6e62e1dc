// Well-sorted plans drawn from the signatures, however little sense they make.
#include <catch2/catch.hpp>
#include <map>
#include <random>

#include "algebra/term/printer.h"
#include "algebra/term/variable_set.h"
#include "grammar/notation/signature_reader.h"
#include "tests/algebra/eval/support.h"

namespace xqopt::testing {
namespace {

class PlanDrawer {
 public:
  explicit PlanDrawer(std::string_view algebra) : signature_(shipped_signature(algebra)) {
    for (const Operator* op : signature_->operators()) by_sort_[op->sort->name].push_back(op);
  }

  Plan draw() {
    Term root = apply("items", 5);
    const std::vector<Term> free = root.free_variables().by_name();
    for (const Term& variable : free) {
      root = signature_->make("Let", {variable}, {root}, {literal()});
    }
    return {signature_, root};
  }

 private:
  size_t below(size_t bound) { return random_() % bound; }
  template <typename T>
  const T& one_of(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }
  Term variable() { return Term::variable(one_of<std::string>({"a", "b", "c"})); }
  Term literal() { return Term::integer(static_cast<int64_t>(below(3))); }

  Term word(const Sort& sort) {
    static const std::map<std::string, std::vector<std::string>> kWords = {
        {"node-test", {"*", "node()", "p", "d", "text()"}},
        {"type", {"xs:integer?", "xs:string", "item()*", "node()*", "xs:double?"}},
        {"function", {"count", "exists", "not", "op:to", "data", "string", "reverse", "sum"}},
        {"word", {"f", "g", "f", "g", "f", "not a name"}}};
    return Term::word(one_of(sort.choices.empty() ? kWords.at(sort.name) : sort.choices));
  }

  Term operand(const Sort& sort, int depth) {
    if (sort.name == sorts::kBinder || sort.name == sorts::kVariable) return variable();
    if (sort.name == sorts::kString) return Term::string(one_of<std::string>({"n", "p=u"}));
    if (sort.name == sorts::kNumber) return literal();
    if (sort.is_word || sort.name == sorts::kWord) return word(sort);
    if (sort.name == sorts::kItems && (depth <= 0 || below(3) > 0)) {
      if (below(2) == 0) return variable();
      if (below(2) == 0) return literal();
      if (below(4) == 0) return signature_->make("Context", {}, {}, {});
      if (below(2) == 0) return signature_->make("Sequence", {}, {}, {literal(), variable()});
      return signature_->make("Compare", {Term::word(one_of<std::string>({"=", "<", "ge"}))}, {},
                              {variable(), variable()});
    }
    return apply(sort.name, depth);
  }

  static bool needs_sort(const Operator& op, std::string_view sort) {
    return std::ranges::any_of(op.parameters, [&](const Parameter& parameter) {
      return parameter.sort->name == sort && !parameter.variadic;
    });
  }

  Term apply(const std::string& sort, int depth) {
    const std::vector<const Operator*>& operators = by_sort_.at(sort);
    const Operator* op = one_of(operators);
    // The algebra's own operators come last, and are drawn more often.
    if (sort == sorts::kItems && below(2) == 0) op = operators[operators.size() - 1 - below(4)];
    while (depth <= 0 && needs_sort(*op, sort)) op = one_of(operators);
    std::vector<Term> groups[3];
    const size_t repeats = depth < 0 ? 0 : below(3);
    for (const Parameter& parameter : op->parameters) {
      for (size_t left = parameter.variadic ? repeats : 1; left > 0; --left) {
        groups[static_cast<int>(parameter.group)].push_back(operand(*parameter.sort, depth - 1));
      }
    }
    return Term::apply(*op, groups[0], groups[1], groups[2]);
  }

  std::shared_ptr<const Signature> signature_;
  std::map<std::string, std::vector<const Operator*>> by_sort_;
  std::mt19937 random_{1};
};

TEST_CASE("any plan gives a value or an error, and short cuts never change a value") {
  constexpr int kPlans = 3000;
  for (const char* algebra : {"core", "nal", "rsf"}) {
    PlanDrawer drawer(algebra);
    int values = 0;
    for (int i = 0; i < kPlans; ++i) {
      const Plan plan = drawer.draw();
      const std::string eager = outcome(plan, {.eager = true, .step_budget = 2000});
      const std::string usual = outcome(plan, {.step_budget = 20'000});
      if (eager.starts_with("error")) continue;
      ++values;
      if (usual != eager) FAIL(to_text(plan) << "gives " << usual << ", but eagerly " << eager);
    }
    CHECK(values > kPlans / 5);
  }
}

}  // namespace
}  // namespace xqopt::testing

// The words that ask the cost model, and those with which rules order joins.

#include <fmt/core.h>

#include "rules/engine/ordering/loop_joins.h"
#include "rules/engine/ordering/tuple_joins.h"
#include "rules/engine/rewriting/planning.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {
namespace {

/// The sum of a figure over the items of the first argument. A term that the rule has built is
/// taken to stand where the matched one does.
Term summed_figure(const PrimitiveCall& call, double (*figure)(const Occurrence&)) {
  return Planning::with_planning(call.match, [&] {
    double sum = 0;
    call.all(0, [&](const Occurrence& own) {
      const bool is_built = call.arguments[0].occurrence == nullptr;
      sum += is_built ? figure(call.match.holding(own.term())) : figure(own);
      return true;
    });
    return Term::number(fmt::format("{:e}", sum));
  });
}

double estimated_rows(const Occurrence& occurrence) {
  const Planning& planning = Planning::current();
  return planning.model.statistics().rows(planning.signature, occurrence);
}

double estimated_cost(const Occurrence& occurrence) {
  const Planning& planning = Planning::current();
  return planning.model.estimate(planning.signature, occurrence).cost;
}

Term those_ignoring(const PrimitiveCall& call) {
  const VariableSet variables = call.variables(1);
  std::vector<Term> kept;
  for (const Term& item : call.arguments[0].items()) {
    if (!item.free_variables().intersects(variables)) kept.push_back(item);
  }
  return Term::list(std::move(kept));
}

bool is_time_to_order(const PrimitiveCall& call) {
  return static_cast<bool>(Planning::with_planning(call.match, [&] {
    return ordering::is_ready_to_order(call.match) ? call.match.term() : Term();
  }));
}

Term build_join_order(const PrimitiveCall& call) {
  return Planning::with_planning(call.match, [&] {
    return ordering::ordered_product(call.match, call.term(0), call.arguments[1].items());
  });
}

Term build_keys_first(const PrimitiveCall& call) {
  return Planning::with_planning(call.match, [&] {
    return Term::list(ordering::keys_first(call.match, call.term(0), call.arguments[1].items()));
  });
}

Term build_loop_order(const PrimitiveCall& call) {
  return Planning::with_planning(
      call.match, [&] { return ordering::reordered_loop(call.match.holding(call.term(0))); });
}

}  // namespace

std::vector<Primitive> cost_primitives() {
  return {
      {"ready-to-order()",
       "In nal: the matched term is all of a join of three or more inputs, and no rule would "
       "unnest it further.",
       is_time_to_order},
      {"estimate(e)",
       "The items or rows expected of one evaluation of `e`; for a condition, the chance that it "
       "holds.",
       nullptr, [](const PrimitiveCall& call) { return summed_figure(call, estimated_rows); }},
      {"cost(e)", "What one evaluation of `e` is expected to cost, with its operands.", nullptr,
       [](const PrimitiveCall& call) { return summed_figure(call, estimated_cost); }},
      {"ignoring(list, variables)", "The items of the list that read none of the variables.",
       nullptr, those_ignoring},
      {"join-order(product, conditions)",
       "In nal: a tree of `Cross` over the same inputs, in the best shape for joining them.",
       nullptr, build_join_order},
      {"keys-first(product, conditions)",
       "In nal: the conditions, with the equalities first that pair the fewest of these inputs' "
       "tuples.",
       nullptr, build_keys_first},
      {"loop-order(t)",
       "In rel: the loop `t`, with its independent `for` clauses as a tree of `Cross` in the best "
       "shape, and each other clause as low in it as it may stand.",
       nullptr, build_loop_order},
  };
}

}  // namespace xqopt

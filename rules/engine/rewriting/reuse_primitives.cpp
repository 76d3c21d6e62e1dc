// The words that ask whether it pays to keep a value or an index. They serve after `prefer`.

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/conditions.h"
#include "algebra/facts/reuse.h"
#include "algebra/term/plan.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {
namespace {

template <Recurrence kRecurrence>
bool recurs(const PrimitiveCall& call) {
  return call.all(0, [](const Occurrence& occurrence) {
    return !occurrence.facts().constructs &&
           is_repeated_with(occurrence, variables_among(anchors_of(occurrence.term())),
                            kRecurrence);
  });
}

bool slides(const PrimitiveCall& call) {
  return call.all(0, [](const Occurrence& occurrence) {
    const WindowShape shape = window_shape(occurrence.term());
    return shape.kind != WindowShape::Kind::Whole && !occurrence.facts().constructs &&
           !occurrence.term().free_variables().empty() &&
           is_repeated_with(occurrence, variables_among(anchors_of(shape)), Recurrence::Possible);
  });
}

bool scans(const PrimitiveCall& call) {
  bool found = false;
  for_each_subterm(call.term(0), [&](const Term& term) {
    const std::string_view axis = term.is_apply() ? term.op().attribute("axis") : term.text();
    found |= (!term.is_variable() && !term.is_literal() && axis.starts_with("descendant")) ||
             term.is(op::Context) || is_call(term, "doc", 1) || is_call(term, "collection", 1);
  });
  return found;
}

bool is_indexable(const PrimitiveCall& call) {
  const Term& source = call.term(2);
  bool has_range = false;  // A loop takes `1 to 1000000000` item by item, and an index all at once.
  for_each_subterm(source, [&](const Term& term) { has_range |= is_call(term, "op:to", 2); });
  const eval::SearchScope scope = eval::lookup_scope(
      call.term(0), call.variables(1), variables_among(anchors_of(window_shape(source))));
  return !has_range && !eval::search_order(eval::conjuncts_of(call.term(0), scope)).empty();
}

bool is_searched(const PrimitiveCall& call) {
  return call.all(0, [](const Occurrence& condition) {
    const Occurrence* at = &condition;
    const auto is_logic = [](const Term& term) {
      return term.is_any(op::And, op::Or, op::If) || is_call(term, "not", 1) ||
             is_call(term, "boolean", 1);
    };
    while (at->parent() != nullptr && is_logic(at->parent()->term())) at = at->parent();
    if (at->parent() == nullptr || at->index() >= at->parent()->first_input()) return false;
    const auto scope = eval::search_scope(at->parent()->term(), at->index());
    return scope && eval::classify(condition.term(), *scope).is_keyed();
  });
}

}  // namespace

std::vector<Primitive> reuse_primitives() {
  return {
      {"recurs(e)",
       "`e` constructs nothing, and a loop or function evaluates it again with the same variables. "
       "One that only leads up its tree, as in `root($x)`, does not count.",
       recurs<Recurrence::Certain>},
      {"may-recur(e)",
       "The same, if its function gets the same arguments again, or its loop the same values.",
       recurs<Recurrence::Possible>},
      {"slides(e)",
       "`e` is a part, or a path from a part, of items that may recur: siblings, `preceding`, "
       "`following`, or a slice.",
       slides},
      {"scans(e)", "`e` opens a document or takes a step to descendants.", scans},
      {"indexable(predicate, variables, source)",
       "An index on `source`, whose rows or items bind the variables, helps to answer the "
       "predicate.",
       is_indexable},
      {"searched(condition)", "The index of the enclosing join or lookup answers the condition.",
       is_searched},
  };
}

}  // namespace xqopt

#include "algebra/guide/analysis.h"

#include <algorithm>

#include "algebra/guide/flow.h"
#include "algebra/guide/guide.sig.h"
#include "algebra/guide/patterns.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::guided {
namespace {

thread_local const Term* enclosing_plan = nullptr;

/// The guide that `term` promises for `document`, or for any document if none is given.
const Guide* promise_of(const Term& term, const Term& document) {
  return !document || term.operand(param::document) == document
             ? find_guide(term.operand(param::fingerprint).text())
             : nullptr;
}

/// The same for the promises that a plan starts with. A prolog runs before they are checked, but no
/// result is given unless they hold.
const Guide* promise_at_top(const Term& root, const Term& document) {
  for (Term at = root.is(op::Module) ? root[op::Module.body] : root; at.is(op::Guided);
       at = at.operand(param::body)) {
    if (const Guide* guide = promise_of(at, document)) return guide;
  }
  return nullptr;
}

const Guide* promised_guide(const Occurrence& occurrence, const Term& document = {}) {
  for (const Occurrence* at = &occurrence; at->parent() != nullptr; at = at->parent()) {
    const Term& above = at->parent()->term();
    // Outside a Module, doc() may have another base URI.
    if (above.is(op::Module)) return promise_at_top(above, document);
    if (!above.is(op::Guided) || at->index() != above.position(op::Guided.body)) continue;
    if (const Guide* guide = promise_of(above, document)) return guide;
  }
  return enclosing_plan != nullptr ? promise_at_top(*enclosing_plan, document) : nullptr;
}

Reach from_facts(const Count& count) {
  return Reach::between(count.least, count.at_most_one() ? count.most : Reach::kUnbounded);
}

bool calls(const Term& term, std::initializer_list<std::string_view> functions) {
  return term.is(op::Call) && !term.inputs().empty() &&
         std::ranges::count(functions, term[op::Call.function].text()) > 0;
}

/// The number of the last operand of a parameter that has the column.
std::optional<size_t> operand_with(const Term& term, int parameter, const Term& name) {
  const Term::Span operands = operands_of(term, parameter);
  for (size_t i = operands.size(); i-- > 0;) {
    if (operands[i].is_apply() && operands[i].columns().contains(name)) {
      return &operands[i] - term.children().data();
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_guided(const Occurrence& occurrence) {
  return has_remembered_guides() && promised_guide(occurrence) != nullptr;
}

WithinPlan::WithinPlan(const Term& root)
    : root_(root), outer_(std::exchange(enclosing_plan, &root_)) {}

WithinPlan::~WithinPlan() { enclosing_plan = outer_; }

bool binds(const Term& term, const Term& name) {
  for (size_t i = 0; i < term.statics().size(); ++i) {
    if (term[i] == name && parameter_of(term, i).sort->is_binder()) return true;
  }
  return false;
}

Reach after_step(const Term& step, const Reach& contexts) {
  std::optional<Classes> only;
  if (step.op().parameter_index("classes") >= 0) {
    only = listed_classes(step.operands(param::classes));
  }
  return contexts.step(parse_axis(step.operand(param::axis).text()).value(),
                       step.operand(param::test).text(), only);
}

bool Tracer::is_spent() {
  check_stack();
  return --visits_left_ < 0;
}

Reach Tracer::of(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (sort_name(term) == sorts::kItems) return items(occurrence);
  if (const TableModel* model = TableModel::of(occurrence)) {
    if (const std::optional<Reach> rows = model->rows(*this, occurrence)) return *rows;
  }
  return is_spent() ? Reach() : by_signature(occurrence);
}

Reach Tracer::by_signature(const Occurrence& occurrence) {
  if (!has_flow(occurrence.term())) return from_facts(occurrence.facts().count());
  return flow_through(occurrence, [&](const Occurrence& operand) { return of(operand); });
}

Reach Tracer::items(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (is_spent()) return {};
  if (term.is_variable()) return variable(occurrence, term);
  if (term.is_apply() && !term.op().implicit_read.empty()) {
    return variable(occurrence, Term::variable(term.op().implicit_read));
  }
  const auto operand = [&](ParameterName name) { return of(Occurrence(occurrence, name)); };
  if (term.is(op::Context) || (calls(term, {"doc"}) && term[op::Call.arguments][0].is_literal())) {
    if (const Guide* guide = promised_guide(occurrence, term)) {
      return Reach::of_document(*guide, term.id());
    }
  }
  if (term.is(op::Root)) {
    const Reach node = operand(param::node);
    if (node.has_classes()) return Reach::of_document(*node.guide, node.document).for_each(node);
  }
  if (term.is_any(op::Step, op::GuideStep)) return after_step(term, operand(param::input));
  if (term.is(op::DocOrder)) {
    const Reach input = operand(param::input);
    if (input.has_classes()) return input.without_duplicates();
  }
  if (term.is_any(op::Treat, op::Assert)) return operand(param::input);
  if (term.is_any(op::Let, op::Guided, op::Module)) return operand(param::body);
  if (term.is(op::If)) return operand(param::then).either(operand(param::else_));
  if (term.is(op::Combine)) {
    const Reach nodes = term[op::Combine.operation].text() == "union"
                            ? operand(param::left).followed_by(operand(param::right))
                            : operand(param::left).some(kSelectivity);
    if (nodes.has_classes()) return nodes.without_duplicates();
  }
  if (term.is(op::Sequence) && !term.children().empty()) {
    Reach all = items(Occurrence(occurrence, 0));
    for (size_t i = 1; i < term.children().size(); ++i) {
      all = all.followed_by(items(Occurrence(occurrence, i)));
    }
    return all;
  }
  if (calls(term, {"data"})) {
    return items(Occurrence(occurrence, occurrence.first_input())).number_only();
  }
  if (calls(term, {"op:nodes", "reverse", "unordered", "one-or-more"})) {
    return items(Occurrence(occurrence, occurrence.first_input()));
  }
  if (calls(term, {"exactly-one"})) {
    return items(Occurrence(occurrence, occurrence.first_input())).one_item();
  }
  if (calls(term, {"zero-or-one", "op:item-at", "op:last-item"})) {
    return items(Occurrence(occurrence, occurrence.first_input())).one_item().some(1);
  }
  return by_signature(occurrence);
}

Reach Tracer::variable(const Occurrence& occurrence, const Term& name) {
  for (const Occurrence* at = &occurrence; at->parent() != nullptr; at = at->parent()) {
    const Occurrence& above = *at->parent();
    const Term& term = above.term();
    if (!bound_in(term, at->index()).contains(name)) continue;
    if (term.op().expand) break;
    const std::vector<int>& sees = parameter_of(term, at->index()).sees;
    for (auto seen = sees.rbegin(); seen != sees.rend(); ++seen) {
      const std::optional<size_t> sibling = operand_with(term, *seen, name);
      if (!sibling) continue;
      // The declarations of a Module all see each other. Following only earlier ones keeps two of
      // them from leading to each other for ever.
      const bool is_later = *sibling >= at->index() &&
                            &parameter_of(term, *sibling) == &parameter_of(term, at->index());
      return is_later ? Reach() : column(Occurrence(above, *sibling), name);
    }
    return binding(above, name);
  }
  return {};
}

Reach Tracer::column(const Occurrence& occurrence, const Term& name) {
  const Term& term = occurrence.term();
  if (is_spent() || !term.is_apply() || term.op().expand || !term.columns().contains(name)) {
    return {};
  }
  if (binds(term, name)) return binding(occurrence, name);
  const std::vector<int>& sources = term.op().columns;
  for (auto source = sources.rbegin(); source != sources.rend(); ++source) {
    if (!columns_of(term, *source).contains(name)) continue;
    const std::optional<size_t> operand = operand_with(term, *source, name);
    if (!operand) return kept_column(occurrence, name);
    if (is_branch(term[*operand])) {
      const bool gathered =
          occurrence.parent() != nullptr && occurrence.parent()->term().op().has_trait("gathers");
      const Reach roots =
          items(Occurrence(occurrence, ParameterName{term.op().attribute("matches")}));
      return nodes_labelled(term, roots, name, gathered);
    }
    const Reach value = column(Occurrence(occurrence, *operand), name);
    return pads(term, *operand) ? value.some(1) : value;
  }
  return {};
}

Reach Tracer::kept_column(const Occurrence& occurrence, const Term& name) {
  const Term& term = occurrence.term();
  std::optional<Reach> any;
  for (size_t i = term.children().size() - term.inputs().size(); i < term.children().size(); ++i) {
    const Reach one = column(Occurrence(occurrence, i), name);
    any = any ? any->either(one) : one;
  }
  return any.value_or(Reach());
}

Reach Tracer::binding(const Occurrence& occurrence, const Term& name) {
  const Term& term = occurrence.term();
  if (const auto value = operand_behind(term, "takes", name)) {
    return items(Occurrence(occurrence, *value));
  }
  if (const auto all = operand_behind(term, "iterates", name)) {
    return after_own_steps(term, items(Occurrence(occurrence, *all))).one_item();
  }
  if (const TableModel* model = TableModel::of(occurrence)) {
    if (const std::optional<Reach> cell = model->added_cell(*this, occurrence)) return *cell;
  }
  const ItemFacts known = occurrence.facts().columns.find(name).value;
  // A group holds its members, unless it is made into an atomic value such as their count.
  if (const auto member = operand_behind(term, "collects", name);
      member && !known.only(kinds::kAtomic)) {
    return items(Occurrence(occurrence, *member)).for_each({});
  }
  return from_facts(known.count);
}

}  // namespace xqopt::guided

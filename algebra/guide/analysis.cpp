#include "algebra/guide/analysis.h"

#include <algorithm>

#include "algebra/guide/operators.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::guided {
namespace {

thread_local const Term* enclosing_plan = nullptr;

/// The guide that `term` promises for `document`, or for any document if none is given.
const Guide* promise_of(const Term& term, const Term& document) {
  return !document || term.operand("document") == document ? find_guide(term[0].text()) : nullptr;
}

/// The same for the promises that a plan starts with. A prolog runs before they are checked, but no
/// result is given unless they hold.
const Guide* promise_at_top(const Term& root, const Term& document) {
  for (Term at = root.is("Module") ? root.operand("body") : root; at.is("Guided");
       at = at.operand("body")) {
    if (const Guide* guide = promise_of(at, document)) return guide;
  }
  return nullptr;
}

const Guide* promised_guide(const Place& place, const Term& document = {}) {
  for (const Place* at = &place; at->parent() != nullptr; at = at->parent()) {
    const Term& above = at->parent()->term();
    // Outside a Module, doc() may have another base URI.
    if (above.is("Module")) return promise_at_top(above, document);
    if (!above.is("Guided") || at->index() != 1) continue;
    if (const Guide* guide = promise_of(above, document)) return guide;
  }
  return enclosing_plan != nullptr ? promise_at_top(*enclosing_plan, document) : nullptr;
}

Reach from_facts(const Count& count) {
  return Reach::between(count.least, count.at_most_one() ? count.most : Reach::kUnbounded);
}

bool calls(const Term& term, std::initializer_list<std::string_view> functions) {
  return term.is("Call") && !term.inputs().empty() &&
         std::ranges::count(functions, term[0].text()) > 0;
}

/// The number of the last operand of a parameter that has the column.
std::optional<size_t> operand_with(const Term& term, int parameter, const Term& name) {
  const Term::Span operands = operands_of(term, parameter);
  for (size_t i = operands.size(); i-- > 0;) {
    if (operands[i].is_apply() && operands[i].columns().contains(name))
      return &operands[i] - term.children().data();
  }
  return std::nullopt;
}

}  // namespace

bool is_guided(const Place& place) {
  return has_remembered_guides() && promised_guide(place) != nullptr;
}

WithinPlan::WithinPlan(const Term& root)
    : root_(root), outer_(std::exchange(enclosing_plan, &root_)) {}

WithinPlan::~WithinPlan() { enclosing_plan = outer_; }

Place operand_place(const Place& place, std::string_view parameter) {
  const Term& term = place.term();
  return {place, static_cast<size_t>(&term.operand(parameter) - term.children().data())};
}

bool binds(const Term& term, const Term& name) {
  for (size_t i = 0; i < term.statics().size(); ++i) {
    if (term[i] == name && parameter_of(term, i).sort->name == sorts::kBinder) return true;
  }
  return false;
}

bool is_one_of(const Term& term, std::initializer_list<std::string_view> operators) {
  return term.is_apply() && !term.op().expand && std::ranges::count(operators, term.op().name) > 0;
}

Reach after_step(const Term& step, const Reach& contexts) {
  std::optional<Classes> only;
  if (step.op().parameter_index("classes") >= 0) only = listed_classes(step.operands("classes"));
  return contexts.step(parse_axis(step.operand("axis").text()).value(), step.operand("test").text(),
                       only);
}

bool Tracer::is_spent() {
  check_stack();
  return --visits_left_ < 0;
}

Reach Tracer::of(const Place& place) {
  const std::string_view sort = sort_name(place.term());
  if (sort == sorts::kItems) return items(place);
  if (sort == "tuples") return tuples(place);
  return sort == "table" ? cells(place, {}, {}) : Reach();
}

Reach Tracer::items(const Place& place) {
  const Term& term = place.term();
  if (is_spent()) return {};
  if (term.is_variable()) return variable(place, term);
  const auto operand = [&](std::string_view name) { return of(operand_place(place, name)); };
  if (term.is("Context") || (calls(term, {"doc"}) && term[1].is_literal())) {
    if (const Guide* guide = promised_guide(place, term))
      return Reach::of_document(*guide, term.id());
  }
  if (term.is("Root")) {
    const Reach node = operand("node");
    if (node.has_classes()) return Reach::of_document(*node.guide, node.document).for_each(node);
  }
  if (is_one_of(term, {"Step", "GuideStep"})) return after_step(term, operand("input"));
  if (term.is("DocOrder")) {
    const Reach input = operand("input");
    if (input.has_classes()) return input.without_duplicates();
  }
  if (is_one_of(term, {"Treat", "Assert"})) return operand("input");
  if (is_one_of(term, {"Let", "Guided", "Module"})) return operand("body");
  if (term.is("If")) return operand("then").either(operand("else"));
  if (is_one_of(term, {"Return"})) return operand("result").for_each(of(Place(place, 1)));
  if (term.is("Combine")) {
    const Reach nodes = term[0].text() == "union" ? operand("left").followed_by(operand("right"))
                                                  : operand("left").some(kSelectivity);
    if (nodes.has_classes()) return nodes.without_duplicates();
  }
  if (term.is("Sequence") && !term.children().empty()) {
    Reach all = items(Place(place, 0));
    for (size_t i = 1; i < term.children().size(); ++i)
      all = all.followed_by(items(Place(place, i)));
    return all;
  }
  if (calls(term, {"data"})) return items(Place(place, 1)).number_only();
  if (calls(term, {"op:nodes", "reverse", "unordered", "one-or-more"}))
    return items(Place(place, 1));
  if (calls(term, {"exactly-one"})) return items(Place(place, 1)).one_item();
  if (calls(term, {"zero-or-one", "op:item-at", "op:last-item"}))
    return items(Place(place, 1)).one_item().some(1);
  return from_facts(place.facts().count());
}

Reach Tracer::variable(const Place& place, const Term& name) {
  for (const Place* at = &place; at->parent() != nullptr; at = at->parent()) {
    const Place& above = *at->parent();
    const Term& term = above.term();
    if (!bound_in(term, at->index()).contains(name)) continue;
    if (term.is("Let")) return items(operand_place(above, "value"));
    const std::vector<int>& sees = parameter_of(term, at->index()).sees;
    for (auto seen = sees.rbegin(); seen != sees.rend() && !term.op().expand; ++seen) {
      if (!columns_of(term, *seen).contains(name)) continue;
      const std::optional<size_t> sibling = operand_with(term, *seen, name);
      // Declarations see each other. Following only earlier ones keeps this from circling.
      const bool is_later = sibling && *sibling >= at->index() &&
                            &parameter_of(term, *sibling) == &parameter_of(term, at->index());
      return sibling && !is_later ? column(Place(above, *sibling), name) : Reach();
    }
    break;
  }
  return {};
}

Reach Tracer::column(const Place& place, const Term& name) {
  const Term& term = place.term();
  if (is_spent() || !term.is_apply() || term.op().expand || !term.columns().contains(name))
    return {};
  if (binds(term, name)) return binding(place, name);
  if (is_one_of(term, {"Project", "Distinct", "Union"})) {
    std::optional<Reach> any;
    for (size_t i = term.statics().size(); i < term.children().size(); ++i) {
      const Reach one = column(Place(place, i), name);
      any = any ? any->either(one) : one;
    }
    return any.value_or(Reach());
  }
  const std::vector<int>& sources = term.op().columns;
  for (auto source = sources.rbegin(); source != sources.rend(); ++source) {
    const std::optional<size_t> operand = operand_with(term, *source, name);
    if (!operand) continue;
    const Reach value = column(Place(place, *operand), name);
    return term.is("OuterJoin") && source == sources.rbegin() ? value.some(1) : value;
  }
  return {};
}

Reach Tracer::binding(const Place& place, const Term& name) {
  const Term& term = place.term();
  const auto operand = [&](std::string_view parameter) {
    return items(operand_place(place, parameter));
  };
  if (is_one_of(term, {"Map", "Global", "Attach", "Compute"})) return operand("value");
  if (term.is("UnnestMap")) return operand("items").one_item();
  if (term.is("Rename")) return column(operand_place(place, "input"), term.operand("old"));
  if (term.is("Group") && term[1].text() == "list") return operand("member").for_each({});
  if (term.is("DocLookup")) return operand("source");
  if (term.is("DocAccess")) return operand("node").number_only();
  if (is_one_of(term, {"StepJoin", "GuideStepJoin"}))
    return after_step(term, operand("context")).one_item();
  if (term.is("Content")) return content(place);
  if (term.is("Aggregate") && sort_name(term) == "table") return operand("value");
  return from_facts(place.facts().columns.find(name).value.count);
}

Reach Tracer::tuples(const Place& place) {
  const Term& term = place.term();
  if (is_spent()) return {};
  const auto operand = [&](std::string_view name) { return of(operand_place(place, name)); };
  if (is_one_of(term, {"Map", "Rename", "Project", "Number", "Sort"})) return operand("input");
  if (is_one_of(term, {"Select"})) return operand("input").some(kSelectivity);
  if (is_one_of(term, {"UnnestMap"}))
    return operand("items").number_only().for_each(operand("input"));
  if (is_one_of(term, {"Cross", "DJoin"})) return operand("right").for_each(operand("left"));
  if (is_one_of(term, {"Group"})) return operand("left");
  return from_facts(place.facts().count());
}

}  // namespace xqopt::guided

#include "algebra/facts/reuse.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/facts/recursion.h"
#include "algebra/term/plan.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"
#include "runtime/document/node_test.h"

namespace xqopt {
namespace {

/// An anchor is compiled and evaluated apart from its term, so it has to be cheap.
constexpr uint32_t kLargestAnchor = 8;

/// The axis of a step on items, or of the last step of a path that lists its steps.
std::optional<Axis> last_axis(const Term& term) {
  if (!term.is_apply() || term.statics().empty()) return std::nullopt;
  if (term.op().parameter_index("axis") == 0) return parse_axis(term[0].text());
  return last_axis(term.statics().back());
}

bool is_item_step(const Term& term) {
  return term.is_apply() && term.op().sort->is_items() && term.op().parameter_index("axis") == 0 &&
         term.dependents().empty() && term.inputs().size() == 1;
}

/// Whether `term` goes up in the tree, so that many values of its input give one value.
bool merges_values(const Term& term) {
  if (!term.is_apply() || !term.op().sort->is_items()) return false;
  const std::optional<Axis> axis = last_axis(term);
  return axis == Axis::Parent || axis == Axis::Ancestor || axis == Axis::AncestorOrSelf ||
         term.is(op::Root) || is_call(term, "root", 1);
}

void add_anchors(const Term& term, const VariableSet& outer, bool is_top,
                 std::vector<Term>& anchors) {
  check_stack();
  const auto add = [&](const Term& anchor) {
    if (std::ranges::count(anchors, anchor) == 0) anchors.push_back(anchor);
  };
  if (!term.free_variables().intersects(outer)) return;
  if (term.is_variable() || (!is_top && merges_values(term) && term.size() <= kLargestAnchor &&
                             outer.includes(term.free_variables()))) {
    return add(term);
  }
  if (const std::string& name = term.op().implicit_read; !name.empty()) add(Term::variable(name));
  for (size_t i = 0; i < term.children().size(); ++i) {
    if (parameter_of(term, i).sort->is_binder()) continue;
    add_anchors(term[i], outer - bound_in(term, i), false, anchors);
  }
}

/// BSA's Path, which lists its steps as statics.
bool lists_steps(const Term& term) {
  return term.is_apply() && term.op().parameter_index("steps") == 0;
}

bool is_sideways(const Term& step) {
  const std::optional<Axis> axis = last_axis(step);
  return axis == Axis::Preceding || axis == Axis::Following || axis == Axis::PrecedingSibling ||
         axis == Axis::FollowingSibling;
}

bool is_stage(const Term& term) {
  if (!term.is_apply() || term.inputs().size() != 1) return false;
  if (is_item_step(term)) return !is_sideways(term);
  if (lists_steps(term)) {
    return !term.statics().empty() && std::ranges::none_of(term.statics(), is_sideways);
  }
  return term.is_any(op::DocOrder, op::Each) || is_call(term, "data", 1) ||
         is_call(term, "op:nodes", 1) ||
         (term.op().has_trait("outside") && term.children().size() == 1 &&
          term.op().sort->is_items());
}

/// Whether an operator on rows may give several for one row of its first input.
bool multiplies_rows(const Operator& op) {
  const auto yields = op.attributes.find("yields");
  return op.attributes.contains("joins") || op.attributes.contains("outer-joins") ||
         (yields != op.attributes.end() && yields->second.size() > 1);
}

/// Whether one of these columns is bound anew for each of the rows.
bool changes_in_each_row(const Occurrence& rows, const VariableSet& variables) {
  check_stack();
  const Term& term = rows.term();
  const VariableSet own = variables & term.columns();
  if (own.empty() || rows.facts().count().at_most_one()) return false;
  const auto is_key = [&](const Term& name) {
    return rows.facts().columns.find(name).all.distinct;
  };
  if (std::ranges::any_of(own, is_key)) return true;
  VariableSet below;
  for (size_t i = rows.first_input(); i < term.children().size(); ++i) {
    const bool is_repeated = i == rows.first_input() && multiplies_rows(term.op()) &&
                             !(term.inputs().size() == 2 && rows.input(1).count().at_most_one());
    if (!is_repeated && changes_in_each_row(Occurrence(rows, i), own)) return true;
    below = below | term[i].columns();
  }
  return !below.includes(own);
}

/// Whether one of the variables that `loop` binds for an operand changes in each round. A join
/// tests a right row once, but it may be the partner of many left rows.
bool changes_in_each_round(const Occurrence& loop, size_t operand, VariableSet variables) {
  const Term& term = loop.term();
  const std::string& role = parameter_of(term, operand).name;
  for (size_t i = loop.first_input(); i < term.children().size(); ++i) {
    const bool is_partner = i > loop.first_input() && (role == "member" || role == "output");
    if (!is_partner && changes_in_each_row(Occurrence(loop, i), variables)) return true;
    variables = variables - term[i].columns();
  }
  return !variables.empty();  // The operator binds these itself.
}

/// The variables that decide from what `term` draws its values. A filter only leaves some out.
VariableSet variables_behind(const Term& term) {
  check_stack();
  if (term.is_apply() && term.op().attributes.contains("selects") && !term.inputs().empty()) {
    return variables_behind(term.inputs()[0]);
  }
  if (!term.is_apply() || !term.op().attributes.contains("iterates")) {
    return variables_among(anchors_of(term));
  }
  VariableSet variables;
  for (const Term& operand : term.children().subspan(term.statics().size())) {
    variables = variables | variables_behind(operand);
  }
  return variables & term.free_variables();
}

/// Only these two know windows. The others keep their whole input.
WindowShape kept_shape(const Term& term) {
  const Term& input = term.inputs()[0];
  return term.is_any(op::Lookup, op::Running) ? window_shape(input) : WindowShape{.bottom = &input};
}

/// Whether an operator that keeps its first input evaluates its operand only once for these values.
/// That is so for the input, unless it reads other variables too, and for a key.
bool is_kept(const Term& term, size_t operand, const VariableSet& variables) {
  if (&term[operand] != term.inputs().data()) return variables.intersects(bound_in(term, operand));
  const WindowShape shape = kept_shape(term);
  return shape.kind == WindowShape::Kind::Whole &&
         variables.includes(variables_among(anchors_of(shape)));
}

}  // namespace

bool is_call(const Term& term, std::string_view function, size_t arity) {
  return term.is(op::Call) && term[op::Call.function].text() == function &&
         term.inputs().size() == arity;
}

bool may_construct_nodes(const Term& root) {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) {
    found |=
        term.is_apply() && (term.op().has_trait("constructs") ||
                            (term.is(op::Apply) && term[op::Apply.effect].text() == "constructs"));
  });
  return found;
}

std::vector<Term> anchors_of(const Term& term) {
  std::vector<Term> anchors;
  add_anchors(term, term.free_variables(), true, anchors);
  return anchors;
}

VariableSet variables_among(const std::vector<Term>& anchors) {
  std::vector<Term> variables;
  std::ranges::copy_if(anchors, std::back_inserter(variables), &Term::is_variable);
  return VariableSet(variables);
}

WindowShape window_shape(const Term& items) {
  WindowShape shape{.bottom = &items, .is_reversed = is_call(items, "reverse", 1)};
  if (shape.is_reversed) shape.bottom = items.inputs().data();
  for (; is_stage(*shape.bottom); shape.bottom = shape.bottom->inputs().data()) {
    shape.stages.push_back(shape.bottom);
  }
  std::ranges::reverse(shape.stages);
  const Term& bottom = *shape.bottom;
  const bool is_one_step = is_item_step(bottom)
                               ? bottom.statics().size() == 2
                               : lists_steps(bottom) && bottom.statics().size() == 1;
  if (is_one_step && is_sideways(bottom)) {
    shape.step = lists_steps(bottom) ? bottom.statics().data() : &bottom;
    shape.kind = WindowShape::Kind::Axis;
  } else if (bottom.is(op::Slice) || is_call(bottom, "subsequence", 2) ||
             is_call(bottom, "subsequence", 3)) {
    shape.kind = WindowShape::Kind::Part;
  } else {
    return {.bottom = &items};
  }
  return shape;
}

bool sorts_nodes(const Term& stage) {
  return stage.is(op::DocOrder) || lists_steps(stage) ||
         (is_item_step(stage) && !stage.is(op::Step));
}

std::vector<Term> anchors_of(const WindowShape& shape) {
  if (shape.kind == WindowShape::Kind::Whole) return anchors_of(*shape.bottom);
  std::vector<Term> anchors;
  if (shape.kind == WindowShape::Kind::Part) anchors = anchors_of(shape.bottom->inputs()[0]);
  for (const Term* stage : shape.stages) {
    if (!stage->is(op::Each)) continue;
    const Term& result = (*stage)[op::Each.result];
    add_anchors(result, result.free_variables() - VariableSet::of((*stage)[op::Each.name]), false,
                anchors);
  }
  return anchors;
}

bool is_repeated_with(const Occurrence& occurrence, VariableSet variables, Recurrence recurrence) {
  const bool is_hopeful = recurrence == Recurrence::Possible;
  for (const Occurrence* at = &occurrence; at->parent() != nullptr; at = at->parent()) {
    const Occurrence& above = *at->parent();
    const Term& term = above.term();
    const VariableSet bound = variables & bound_in(term, at->index());
    if (term.is(op::Function)) {
      return bound.empty() || (is_hopeful && !bound.intersects(changing_parameters(term)));
    }
    if (term.op().has_trait("keeps")) {
      if (is_kept(term, at->index(), variables)) return false;
      continue;
    }
    // BSA's join evaluates each input in a loop over the earlier ones, unless it is stored.
    if (at->index() != above.first_input() && !at->is_evaluated_at_most_once() &&
        !at->term().is("Stored")) {
      if (!changes_in_each_round(above, at->index(), bound)) return true;
      if (!is_hopeful) return false;
    }
    if (bound.empty() || term.is(op::Module)) continue;
    // The same values may come again when this operator is evaluated the next time.
    variables = variables - bound;
    for (const Term& input : term.inputs()) variables = variables | variables_behind(input);
  }
  return false;
}

}  // namespace xqopt

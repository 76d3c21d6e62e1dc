#include "rules/engine/rewriting/binders.h"

#include <algorithm>
#include <ranges>

#include "algebra/guide/flow.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

struct BinderSearch {
  const Term& name;
  const OccurrenceTest& test;
  /// An outer join may leave the column empty, and a defined operator may do anything to it.
  bool needs_same_value;

  bool from_use(const Occurrence& use) const {
    for (const Occurrence* at = &use; at->parent() != nullptr; at = at->parent()) {
      const Occurrence& above = *at->parent();
      const Term& term = above.term();
      const Parameter& parameter = parameter_of(term, at->index());
      if (parameter.group == Group::Dependent && term.op().implicit_binder == name.text()) {
        return test(above);
      }
      for (const int seen : parameter.sees | std::views::reverse) {
        if (columns_of(term, seen).contains(name)) return in_parameter(above, seen, false);
      }
    }
    return false;
  }

  bool in_columns(const Occurrence& rows) const {
    check_stack();
    for (const int source : rows.term().op().columns | std::views::reverse) {
      if (columns_of(rows.term(), source).contains(name)) return in_parameter(rows, source, true);
    }
    return false;
  }

  bool in_parameter(const Occurrence& occurrence, int number, bool is_result) const {
    const Term& term = occurrence.term();
    if (needs_same_value && term.op().expand) return false;
    const Sort& sort = *term.op().parameters[number].sort;
    if (sort.is_binder()) return test(occurrence);
    // A projection lists the column, and takes it from its input.
    const Term::Span operands = sort.is_variable() ? term.inputs() : operands_of(term, number);
    const auto has_column = [&](const Term& operand) { return operand.columns().contains(name); };
    if (std::ranges::count_if(operands, has_column) != 1) return false;
    const size_t index = &*std::ranges::find_if(operands, has_column) - term.children().data();
    if (needs_same_value && is_result && guided::pads(term, index)) return false;
    return in_columns(Occurrence(occurrence, index));
  }
};

/// Such an operator iterates over what its steps reach from the operand, and not over the operand.
bool takes_steps(const Term& binder) {
  const auto is_step = [](const Term& term) {
    return term.is_apply() && !term.op().attribute("axis").empty();
  };
  return is_step(binder) || std::ranges::any_of(binder.children(), is_step);
}

}  // namespace

bool holds_at_binder(const Occurrence& use, const OccurrenceTest& test) {
  return BinderSearch{use.term(), test, false}.from_use(use);
}

bool holds_at_source(const Occurrence& use, const OccurrenceTest& test) {
  const OccurrenceTest at_binder = [&](const Occurrence& binder) {
    if (takes_steps(binder.term())) return false;
    return std::ranges::any_of(std::array{"takes", "iterates"}, [&](std::string_view clause) {
      const std::optional<size_t> source =
          guided::operand_behind(binder.term(), clause, use.term());
      return source && test(Occurrence(binder, *source));
    });
  };
  return BinderSearch{use.term(), at_binder, true}.from_use(use);
}

}  // namespace xqopt

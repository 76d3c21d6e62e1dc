#include "algebra/cost/guess.h"

#include <algorithm>
#include <numeric>

#include "algebra/core/scalar.sig.h"
#include "algebra/cost/forecast.h"
#include "algebra/eval/partners.h"
#include "algebra/guide/analysis.h"
#include "algebra/guide/flow.h"
#include "algebra/guide/guide.sig.h"

namespace xqopt::cost {
namespace {

using guided::kSelectivity;

constexpr double kNodesOnPath = 1000;
constexpr double kDescendants = 10;
constexpr double kItemsOfSequence = 10;

size_t first_input(const Term& term) { return term.children().size() - term.inputs().size(); }

double rows_after_step(const Term& step, double contexts, bool is_in_loop) {
  const std::string& axis = step.operand(param::axis).text();
  if (axis == "attribute" || axis == "self" || axis == "parent") return contexts;
  if (!is_in_loop && contexts == 1) return kNodesOnPath;
  return axis == "child" ? contexts : contexts * kDescendants;
}

/// The comparison by which a join of two inputs finds its pairs, or null.
const Term* key_of(const Term& join) {
  if (join.inputs().size() != 2) return nullptr;
  for (const Term& condition : join.dependents()) {
    if (const Term* key = indexed_comparison(condition, join.inputs()[0], join.inputs()[1])) {
      return key;
    }
  }
  return nullptr;
}

/// On an equality or on columns, each row of the larger side finds one partner.
double pairs_of(const Term& join, double left, double right) {
  const Term* key = key_of(join);
  const bool is_equijoin =
      join.op().parameter_index("comparison") >= 0
          ? is_equality(join.operand(param::comparison))
          : join.dependents().empty() || (key != nullptr && is_equality((*key)[0]));
  return is_equijoin ? std::min(left * right, std::max(left, right)) : left * right * kSelectivity;
}

double rows_by_flow(const Term& term, const std::vector<double>& children) {
  const std::string_view clause = guided::flow_clause(term);
  const std::vector<size_t> operands = guided::flow_operands(term);
  if (operands.empty()) return 1;
  double rows = children[operands[0]];
  for (const size_t operand : std::span(operands).subspan(1)) {
    const double other = children[operand];
    rows = clause == "unites"        ? rows + other
           : clause == "joins"       ? pairs_of(term, rows, other)
           : clause == "outer-joins" ? std::max(rows, pairs_of(term, rows, other))
                                     : rows * other;
  }
  if (clause == "matches") return rows * kDescendants;
  return clause == "selects" || clause == "groups" ? rows * kSelectivity : rows;
}

double items_of_call(const Term& call, const std::vector<double>& children) {
  const Term::Span arguments = call.inputs();
  if (call[op::Call.function].text() == "op:to" && arguments.size() == 2 &&
      arguments[0].kind() == Term::Kind::Number && arguments[1].kind() == Term::Kind::Number) {
    const auto number = [&](size_t i) { return std::strtod(arguments[i].text().c_str(), nullptr); };
    return std::max(0.0, number(1) - number(0) + 1);
  }
  const double first = arguments.empty() ? 0 : children[first_input(call)];
  return first > 1 ? first : kItemsOfSequence;
}

double rows_by_operator(const Term& term, const std::vector<double>& children, bool is_in_loop) {
  const auto of = [&](ParameterName name) { return children[term.position(name)]; };
  if (term.op().parameter_index("axis") >= 0 && !term.inputs().empty()) {
    // In a table, the loops show in the number of rows.
    return rows_after_step(term, children[first_input(term)], is_in_loop);
  }
  if (guided::has_flow(term)) return rows_by_flow(term, children);
  if (term.is_any(op::Let, op::Module, guided::op::Guided)) return of(param::body);
  if (term.is(op::If)) return (of(param::then) + of(param::else_)) / 2;
  if (term.is(op::Call)) return items_of_call(term, children);
  if (term.inputs().empty()) return static_cast<double>(term.dependents().size());
  const auto inputs = std::span(children).subspan(first_input(term));
  return term.is_any(op::Sequence, op::Combine) ? std::reduce(inputs.begin(), inputs.end())
                                                : inputs[0];
}

}  // namespace

bool is_equality(const Term& comparison) {
  return comparison.text() == "=" || comparison.text() == "eq" || comparison.text() == "is";
}

const Term* indexed_comparison(const Term& condition, const Term& left, const Term& right) {
  return eval::indexed_conjunct(
      condition.is(op::And) ? condition.dependents() : Term::Span(&condition, 1), left.columns(),
      right.columns());
}

double guess_rows(const Occurrence& occurrence, const std::vector<double>& children,
                  bool is_in_loop) {
  const Term& term = occurrence.term();
  const ItemFacts& known = occurrence.facts().items;
  const bool is_items = sort_name(term) == sorts::kItems;
  if (known.count.most == 0) return 0;
  if (is_items && known.count.at_most_one() && known.only(kinds::kBoolean)) return kSelectivity;
  if (known.count == Count::one()) return 1;
  if (term.op().parameter_index("axis") >= 0 && guided::is_guided(occurrence)) {
    const Reach reach = guided::Tracer().of(occurrence);
    if (reach.guide != nullptr) return reach.expected;
  }
  const double rows = rows_by_operator(term, children, is_in_loop);
  return std::min(rows, known.count.at_most_one() ? 1 : kLargestFigure);
}

std::vector<double> guess_calls(const Term& term, const std::vector<double>& children,
                                double rows) {
  std::vector<double> calls(children.size(), 1);
  const size_t first = first_input(term);
  double combinations = 1;
  for (size_t i = first; i < children.size(); ++i) combinations *= children[i];
  if (key_of(term) != nullptr) {
    // The keys of each side, and the rest of the condition for the pairs that the index finds.
    combinations = std::max({children[first], children[first + 1], rows});
  }
  for (size_t i = 0; i < children.size(); ++i) {
    const Parameter& parameter = parameter_of(term, i);
    if (parameter.group == Group::Dependent && term.op().has_trait("keeps")) {
      calls[i] = rows;  // An index finds them.
    } else if (parameter.frequency == Frequency::Each && first < children.size()) {
      calls[i] = children[first];
    } else if (parameter.frequency == Frequency::Any && parameter.group == Group::Dependent) {
      calls[i] = std::min(combinations, kLargestFigure);
    } else if (term.is(op::If) && i < first) {
      const double holds = std::min(1.0, children[first]);
      calls[i] = i == term.position(op::If.then) ? holds : 1 - holds;
    }
  }
  return calls;
}

}  // namespace xqopt::cost

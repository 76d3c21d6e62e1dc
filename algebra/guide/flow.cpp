#include "algebra/guide/flow.h"

#include <algorithm>

#include "algebra/guide/patterns.h"

namespace xqopt::guided {
namespace {

constexpr std::string_view kFlowClauses[] = {"yields",      "selects", "matches", "joins",
                                             "outer-joins", "groups",  "unites"};

/// The numbers of the operands for a parameter; none if there is no such parameter.
std::vector<size_t> operand_numbers(const Term& term, std::string_view parameter) {
  std::vector<size_t> numbers;
  if (term.op().parameter_index(parameter) < 0) return numbers;
  for (const Term& operand : term.operands(parameter)) {
    numbers.push_back(&operand - term.children().data());
  }
  return numbers;
}

/// Each row of the larger side is taken to find one partner. A side that reads the earlier ones is
/// a loop within them.
double expected_pairs(const Term& join, const std::vector<Reach>& sides) {
  double pairs = 1;
  VariableSet earlier;
  for (size_t side = 0; const size_t operand : flow_operands(join)) {
    const double rows = sides[side++].expected;
    const bool is_loop = side == 1 || join[operand].free_variables().intersects(earlier);
    pairs = is_loop ? pairs * rows : std::max(pairs, rows);
    earlier = earlier | join[operand].columns();
  }
  return pairs;
}

/// Whether a grouping goes by the numbers that the outer join below it gives its left rows.
bool regroups(const Term& grouping, const Term& input) {
  return flow_clause(input) == "outer-joins" && !input.statics().empty() &&
         std::ranges::count(grouping.statics(), input[0]) > 0;
}

}  // namespace

std::string_view flow_clause(const Term& term) {
  if (!term.is_apply() || term.op().expand) return {};
  for (const std::string_view clause : kFlowClauses) {
    if (term.op().attributes.contains(clause)) return clause;
  }
  return {};
}

std::vector<size_t> flow_operands(const Term& term) {
  std::vector<size_t> all;
  for (const std::string& parameter : term.op().attributes.find(flow_clause(term))->second) {
    for (const size_t number : operand_numbers(term, parameter)) all.push_back(number);
  }
  return all;
}

bool has_flow(const Term& term) { return !flow_clause(term).empty(); }

Reach flow_through(const Occurrence& occurrence,
                   const std::function<Reach(const Occurrence&)>& of) {
  const Term& term = occurrence.term();
  const std::string_view clause = flow_clause(term);
  const std::vector<size_t> operands = flow_operands(term);
  if (operands.empty()) return Reach::between(1, 1);
  std::vector<Reach> parts;
  for (const size_t operand : operands) parts.push_back(of(Occurrence(occurrence, operand)));
  if (clause == "matches") return count_matches(term, parts[0]);

  Reach all = after_own_steps(term, parts[0]);
  if (clause != "yields" || sort_name(term) != sorts::kItems) all = all.number_only();
  for (Reach part : std::span(parts).subspan(1)) {
    if (clause == "outer-joins") {
      part.least = 1;
      part.most = std::max<uint64_t>(part.most, 1);
    }
    all = clause == "unites" ? all.followed_by(part) : all.for_each(part);
  }
  if (clause == "joins") return all.some(1).expecting(expected_pairs(term, parts));
  if (clause == "outer-joins") return all.expecting(expected_pairs(term, parts));
  if (clause == "groups" && regroups(term, term[operands[0]])) {
    const Occurrence join(occurrence, operands[0]);
    return all.some(1).expecting(of(Occurrence(join, flow_operands(join.term())[0])).expected);
  }
  return clause == "selects" || clause == "groups" ? all.some(kSelectivity) : all;
}

bool pads(const Term& term, size_t operand) {
  return flow_clause(term) == "outer-joins" && operand != flow_operands(term)[0];
}

std::optional<size_t> operand_behind(const Term& term, std::string_view clause, const Term& name) {
  const auto found = term.op().attributes.find(clause);
  if (found == term.op().attributes.end()) return std::nullopt;
  const std::string& binder = found->second.front();
  const std::vector<size_t> values = operand_numbers(term, found->second.back());
  if (binder == term.op().implicit_binder && binder == name.text()) return values.front();
  for (size_t i = 0; const size_t variable : operand_numbers(term, binder)) {
    if (term[variable] == name) return values[i];
    ++i;
  }
  return std::nullopt;
}

}  // namespace xqopt::guided

#include "algebra/cost/scaling.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "algebra/guide/flow.h"
#include "algebra/term/plan.h"

namespace xqopt::cost {
namespace {

double size_of(const Sample& sample) { return static_cast<double>(sample.size); }

/// How many combinations of rows of the chosen inputs each sampled one stands for. Inputs that
/// share a column were made from one table and are paired by it, so they lack the same rows.
template <class Choose>
double weight_of(const Probe& probe, const Choose& is_chosen) {
  double weight = 1;
  VariableSet columns;
  std::unordered_set<uint64_t> counted;
  for (const auto& [input, sample] : probe.inputs) {
    if (!is_chosen(input)) continue;
    const bool is_paired = input.columns().intersects(columns);
    for (const auto& [number, factor] : sample->thinnings) {
      if (counted.insert(number).second || !is_paired) weight *= factor;
    }
    columns = columns | input.columns();
  }
  return weight;
}

double weight_of_all(const Probe& probe) {
  return weight_of(probe, [](const Term&) { return true; });
}

/// The number of equally large groups in a table, if a sample of `size` rows meets `found` of them.
double groups_in_table(double found, double size, double weight) {
  // A sample that stands in for rows that were filtered out is larger than its table.
  if (weight <= 1) return found * (1 - std::pow(1 - weight, size / found));
  double low = found;
  double high = size * weight;
  for (int i = 0; i < 50 && low < high; ++i) {
    const double groups = std::sqrt(low * high);
    const double met = groups * (1 - std::pow(1 - 1 / weight, size * weight / groups));
    (met < found ? low : high) = groups;
  }
  return low;
}

/// A left row may have lost its partners when the right input was thinned.
double rows_with_partners(const Probe& probe, double rows) {
  const Sample& left = *probe.inputs[0].second;
  const bool is_anti = probe.term.op().has_trait("anti");
  const double matched = std::min(size_of(left), (is_anti ? size_of(left) - rows : rows) *
                                                     weight_of_all(probe) / left.weight());
  return (is_anti ? size_of(left) - matched : matched) * left.weight();
}

}  // namespace

bool flows_from(const Term& term, const Term& input) {
  if (!guided::has_flow(term)) return true;
  return std::ranges::any_of(guided::flow_operands(term),
                             [&](size_t operand) { return term[operand] == input; });
}

double scaled_rows(const Probe& probe, const ProbeResult& result, bool is_dag) {
  const Term& term = probe.term;
  if (probe.surroundings->size == 0) return 0;
  double rows = result.rows / size_of(*probe.surroundings);
  const std::string_view clause = guided::flow_clause(term);
  if (weight_of_all(probe) == 1) return rows;
  if (clause.empty() && sort_name(term) == sorts::kItems && rows <= 1) return rows;

  // That no sampled row got through does not show that no row does.
  if (rows == 0) rows = 0.5 / size_of(*probe.surroundings);
  const Sample& first = *probe.inputs[0].second;
  const bool removes_duplicates =
      clause == "selects" && term.dependents().empty() && term.inputs().size() == 1;
  // The tables of a DAG hold whole iterations of a sampled loop, and so whole groups.
  if ((clause == "groups" || removes_duplicates) && !is_dag && first.size > 0) {
    return groups_in_table(rows, size_of(first), first.weight());
  }
  if (clause == "selects" && probe.inputs.size() == 2) return rows_with_partners(probe, rows);
  if (clause == "outer-joins") {
    return std::max(rows, size_of(first) +
                              (rows - size_of(first)) * weight_of_all(probe) / first.weight()) *
           first.weight();
  }
  if (clause == "unites") {
    double all = 0;
    for (const auto& [input, sample] : probe.inputs) all += size_of(*sample) * sample->weight();
    return all;
  }
  return std::min(kLargestFigure, rows * weight_of(probe, [&](const Term& input) {
                                    return probe.runs_inputs || flows_from(term, input);
                                  }));
}

Forecasts scaled_profile(const Probe& probe, const ProbeResult& result) {
  Forecasts scaled;
  if (probe.surroundings->size == 0) return scaled;
  const double all = weight_of_all(probe);
  for (const auto& [term, measured] : result.profile) {
    const auto calls = static_cast<double>(measured.calls) / size_of(*probe.surroundings);
    double weight = all;
    for (const auto& [input, sample] : probe.inputs) {
      // The key of a hash join is evaluated for the rows of its side, and not for the pairs.
      const auto is_other = [&](const auto& other) {
        return other.first != input && other.first.columns().intersects(term.free_variables());
      };
      if (calls <= size_of(*sample) && input.columns().intersects(term.free_variables()) &&
          std::ranges::none_of(probe.inputs, is_other)) {
        weight = sample->weight();
      }
    }
    scaled[term] = {calls * weight,
                    static_cast<double>(measured.rows) / size_of(*probe.surroundings) * weight};
  }
  return scaled;
}

SamplePtr next_sample(const Probe& probe, Sample kept, double rows) {
  constexpr size_t kFewestTelling = 8;
  std::vector<SamplePtr> sources;
  for (const auto& [input, sample] : probe.inputs) {
    if (!flows_from(probe.term, input)) continue;
    sources.push_back(sample);
    kept.thinnings.insert(sample->thinnings.begin(), sample->thinnings.end());
  }
  if (kept.size < kFewestTelling && rows > size_of(kept) && !sources.empty()) {
    // So few rows say little of the operators above. The rows that went in say more, if those
    // operators have nothing to do with this one.
    Sample unfiltered = side_by_side(sources);
    if (unfiltered.size > 0 && VariableSet(unfiltered.columns) == VariableSet(kept.columns) &&
        unfiltered.columns.size() == kept.columns.size()) {
      unfiltered.thinnings = std::move(kept.thinnings);
      kept = std::move(unfiltered);
    }
  }
  // A value is one row however many items it has.
  if (kept.size > 0 && !probe.value_name) {
    const double factor = rows / (size_of(kept) * kept.weight());
    if (rows > 0 && std::abs(factor - 1) > 1e-9) note_thinning(kept, factor);
  }
  return std::make_shared<const Sample>(std::move(kept));
}

}  // namespace xqopt::cost

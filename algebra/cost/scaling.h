#pragma once

#include "algebra/cost/forecast.h"
#include "algebra/cost/probe.h"

// From what an operator did with samples to what it would do with its whole inputs. The flow clause
// of its signature says which inputs its result grows with.

namespace xqopt::cost {

/// Whether twice the rows of `input` would give `term` twice the rows.
bool flows_from(const Term& term, const Term& input);

/// The rows of one evaluation.
double scaled_rows(const Probe& probe, const ProbeResult& result, bool is_dag);
/// The calls and rows of the operands that ran, for one evaluation.
Forecasts scaled_profile(const Probe& probe, const ProbeResult& result);
/// The rows that were `kept`, as a sample of a table with that many `rows`.
SamplePtr next_sample(const Probe& probe, Sample kept, double rows);

}  // namespace xqopt::cost

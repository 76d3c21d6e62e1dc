#pragma once

#include "xqopt/benchmark.h"

// From the times of a benchmark to its gains, losses and growth.

namespace xqopt::parts {

using Gain = api::BenchmarkRun::Gain;

/// The value below which `share` of the samples lie. There must be one.
double quantile(std::vector<double> samples, double share);

/// Fills in the medians and gains of runs of one query on one document, of which the first is under
/// test.
void add_gains(std::vector<api::BenchmarkRun>& runs, double time_limit);

/// It is a bound if some of the gains are. Where there are bounds of both kinds, it is the mean of
/// the other gains.
std::optional<Gain> geometric_mean(std::vector<Gain> gains);

/// Fills in the losses of `benchmark.rules`, sorts them, and fits the growth.
void add_summaries(api::Benchmark& benchmark);

/// "12.5×" or "> 300×"
std::string factor_text(const std::optional<Gain>& gain);
/// "1.25 ms", "> 10 s" or "error"
std::string time_text(const api::BenchmarkRun& run);

}  // namespace xqopt::parts

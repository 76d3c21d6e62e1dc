#include "tools/api/parts/gains.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/api/parts/testbed.h"

namespace xqopt::parts {
namespace {

/// Between documents that are closer in size, noise would decide the exponent.
constexpr double kLeastSpanOfSizes = 1.5;

std::optional<Gain> gain_over(const api::BenchmarkRun& other, const api::BenchmarkRun& tested) {
  const double ratio = other.milliseconds / tested.milliseconds;
  if (other.status == "timeout" && tested.status == "ok") return Gain{ratio, ratio, ratio, ">"};
  if (other.status == "ok" && tested.status == "timeout") return Gain{ratio, ratio, ratio, "<"};
  if (other.status != "ok" || tested.status != "ok") return std::nullopt;
  if (other.same_plan) return Gain{};
  return Gain{ratio, quantile(other.samples, 0.25) / quantile(tested.samples, 0.75),
              quantile(other.samples, 0.75) / quantile(tested.samples, 0.25)};
}

/// The slope of the least-squares line through the logarithms of size and time.
std::optional<double> growth_exponent(const api::Benchmark& benchmark, size_t query, size_t set) {
  std::vector<double> sizes;
  std::vector<double> times;
  for (size_t document = 0; document < benchmark.documents.size(); ++document) {
    const api::BenchmarkRun& run = benchmark.run(query, document, set);
    if (run.status != "ok") continue;
    sizes.push_back(std::log(static_cast<double>(benchmark.documents[document].bytes)));
    times.push_back(std::log(run.milliseconds));
  }
  if (sizes.size() < 2 || sizes.back() - sizes.front() < std::log(kLeastSpanOfSizes)) {
    return std::nullopt;
  }
  const double mean = std::reduce(sizes.begin(), sizes.end()) / static_cast<double>(sizes.size());
  for (double& size : sizes) size -= mean;
  return std::inner_product(sizes.begin(), sizes.end(), times.begin(), 0.0) /
         std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0);
}

}  // namespace

double quantile(std::vector<double> samples, double share) {
  std::ranges::sort(samples);
  const double place = share * static_cast<double>(samples.size() - 1);
  return std::lerp(samples[static_cast<size_t>(place)],
                   samples[static_cast<size_t>(std::ceil(place))], place - std::floor(place));
}

void add_gains(std::vector<api::BenchmarkRun>& runs, double time_limit) {
  for (api::BenchmarkRun& run : runs) {
    if (run.status == "ok") run.milliseconds = quantile(run.samples, 0.5);
    if (run.status == "timeout") run.milliseconds = 1000 * time_limit;
    // Getting another result sooner is no gain.
    if (!run.is_under_test() && run.agrees != false) run.gain = gain_over(run, runs[0]);
  }
}

std::optional<Gain> geometric_mean(std::vector<Gain> gains) {
  const auto has = [&](const char* bound) {
    return std::ranges::count(gains, bound, &Gain::bound) > 0;
  };
  if (has(">") && has("<")) std::erase_if(gains, [](Gain& gain) { return !gain.bound.empty(); });
  if (gains.empty()) return std::nullopt;
  const auto mean_of = [&](double Gain::* part) {
    double logarithms = 0;
    for (const Gain& gain : gains) logarithms += std::log(gain.*part);
    return std::exp(logarithms / static_cast<double>(gains.size()));
  };
  const char* const bound = has(">") ? ">" : has("<") ? "<" : "";
  return Gain{mean_of(&Gain::value), mean_of(&Gain::low), mean_of(&Gain::high), bound};
}

void add_summaries(api::Benchmark& benchmark) {
  for (api::Benchmark::Rule& rule : benchmark.rules) {
    std::vector<Gain> losses;
    for (const api::BenchmarkRun& run : benchmark.runs) {
      if (run.without != rule.name || !run.gain) continue;
      losses.push_back(*run.gain);
      if (rule.worst_loss && rule.worst_loss->value >= run.gain->value) continue;
      rule.worst_loss = run.gain;
      rule.worst_query = run.query;
    }
    rule.loss = geometric_mean(losses);
  }
  std::ranges::stable_sort(benchmark.rules, std::greater(), [](const api::Benchmark::Rule& rule) {
    return std::pair(rule.loss ? rule.loss->value : 0, rule.firings);
  });
  for (size_t query = 0; query < benchmark.queries.size(); ++query) {
    for (size_t set = 0; set < benchmark.rule_sets.size(); ++set) {
      const std::optional<double> exponent = growth_exponent(benchmark, query, set);
      if (exponent) benchmark.growth.push_back({query, set, *exponent});
    }
  }
}

std::string factor_text(const std::optional<Gain>& gain) {
  if (!gain) return "-";
  const int decimals = gain->value < 0.1 ? 4 : gain->value < 10 ? 2 : gain->value < 100 ? 1 : 0;
  return fmt::format("{}{}{:.{}f}×", gain->bound, gain->bound.empty() ? "" : " ", gain->value,
                     decimals);
}

std::string time_text(const api::BenchmarkRun& run) {
  if (run.status == "timeout") return fmt::format("> {:g} s", run.milliseconds / 1000);
  return run.status == "ok" ? duration_text(run.milliseconds) : run.status;
}

}  // namespace xqopt::parts

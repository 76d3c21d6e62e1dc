// A benchmark as files. The keys of its JSON and the columns of its CSV are a promise to programs.

#include <fmt/core.h>

#include "tools/api/bench.h"
#include "tools/api/parts/benchmark_report.h"
#include "tools/api/parts/gains.h"
#include "tools/api/parts/records.h"

namespace xqopt::api {
namespace {

using parts::or_null;
using parts::Records;

void add_gain(Records& record, const std::string& key, const std::optional<parts::Gain>& gain) {
  record[key] = gain ? Records(gain->value) : Records();
  record[key + "_low"] = gain ? Records(gain->low) : Records();
  record[key + "_high"] = gain ? Records(gain->high) : Records();
  record[key + "_bound"] = gain ? gain->bound : "";
}

Records run_records(const Benchmark& benchmark) {
  Records records = Records::array();
  for (const BenchmarkRun& run : benchmark.runs) {
    const auto time_at = [&](double share) {
      return run.samples.empty() ? Records() : Records(parts::quantile(run.samples, share));
    };
    Records record = {{"query", benchmark.queries[run.query]},
                      {"document", benchmark.documents[run.document].name},
                      {"bytes", benchmark.documents[run.document].bytes},
                      {"rules", benchmark.rule_sets[run.rule_set]},
                      {"without", run.without},
                      {"status", run.status},
                      {"firings", run.firings},
                      {"planning_milliseconds", run.planning_milliseconds},
                      {"milliseconds", time_at(0.5)},
                      {"milliseconds_low", time_at(0.25)},
                      {"milliseconds_high", time_at(0.75)},
                      {"samples", run.samples},
                      {"items", run.status == "ok" ? Records(run.items) : Records()},
                      {"same_plan", run.same_plan},
                      {"agrees", or_null(run.agrees)}};
    add_gain(record, "gain", run.gain);
    record["message"] = run.message;
    records.push_back(record);
  }
  return records;
}

Records rule_records(const Benchmark& benchmark) {
  Records records = Records::array();
  for (const Benchmark::Rule& rule : benchmark.rules) {
    Records record = {{"rule", rule.name}, {"firings", rule.firings}, {"queries", rule.queries}};
    add_gain(record, "loss", rule.loss);
    add_gain(record, "worst_loss", rule.worst_loss);
    record["worst_query"] = rule.worst_loss ? benchmark.queries[rule.worst_query] : "";
    records.push_back(record);
  }
  return records;
}

Records growth_records(const Benchmark& benchmark) {
  Records records = Records::array();
  for (const auto& [query, set, exponent] : benchmark.growth) {
    records.push_back({{"query", benchmark.queries[query]},
                       {"rules", benchmark.rule_sets[set]},
                       {"exponent", exponent}});
  }
  return records;
}

std::string benchmark_json(const Benchmark& benchmark) {
  Records documents = Records::array();
  Records means = Records::array();
  for (const auto& [name, bytes, milliseconds] : benchmark.documents) {
    for (size_t set = 1; set < benchmark.rule_sets.size(); ++set) {
      means.push_back({{"document", name}, {"rules", benchmark.rule_sets[set]}});
      add_gain(means.back(), "gain", benchmark.mean_gain(documents.size(), set));
    }
    documents.push_back({{"name", name}, {"bytes", bytes}, {"load_milliseconds", milliseconds}});
  }
  return parts::json_text({{"format", 1},
                           {"queries", benchmark.queries},
                           {"documents", documents},
                           {"rule_sets", benchmark.rule_sets},
                           {"results_agree", benchmark.results_agree()},
                           {"means", means},
                           {"runs", run_records(benchmark)},
                           {"rules", rule_records(benchmark)},
                           {"growth", growth_records(benchmark)}});
}

std::vector<TitledFile> data_files(const Benchmark& benchmark) {
  std::vector<TitledFile> files = {{"bench.json", benchmark_json(benchmark)},
                                   {"runs.csv", parts::csv_text(run_records(benchmark))},
                                   {"rules.csv", parts::csv_text(rule_records(benchmark))},
                                   {"growth.csv", parts::csv_text(growth_records(benchmark))}};
  std::erase_if(files, [](const TitledFile& file) { return file.bytes.empty(); });
  return files;
}

}  // namespace

std::string Benchmark::emit(const std::string& format) const {
  if (format == "table") return parts::benchmark_text(*this);
  if (format == "csv") return parts::csv_text(run_records(*this));
  if (format == "json") return benchmark_json(*this);
  throw public_error({"", fmt::format("a benchmark is table, csv or json, not '{}'", format)},
                     false);
}

std::string Benchmark::page() const {
  try {
    return parts::benchmark_page(*this, data_files(*this));
  } catch (const xqopt::Error& error) {
    throw public_error(error, false);
  }
}

std::vector<TitledFile> Benchmark::files() const {
  std::vector<TitledFile> all = data_files(*this);
  all.push_back({"bench.html", page()});
  for (TitledFile& plot : parts::benchmark_plots(*this)) all.push_back(std::move(plot));
  return all;
}

}  // namespace xqopt::api

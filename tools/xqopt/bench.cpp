#include <fmt/core.h>

#include <algorithm>

#include "tools/xqopt/options.h"
#include "tools/xqopt/reports.h"

namespace xqopt::cli {
namespace {

Reports bench_reports(const Arguments& arguments) { return {arguments, {"csv", "json", "html"}}; }

/// A run of other rules may fail or be stopped: that is what the benchmark is there to show.
Status status_of(const api::Benchmark& benchmark) {
  if (!benchmark.results_agree()) return kNegativeVerdict;
  Status status = kFine;
  for (const api::BenchmarkRun& run : benchmark.runs) {
    if (!run.is_under_test() || run.status == "ok") continue;
    if (run.status == "error" || run.status == "crashed") return kBadInput;
    status = kLimitReached;
  }
  return status;
}

Status run_bench(const api::Workbench& workbench, const Arguments& arguments) {
  const Reports reports = bench_reports(arguments);
  std::vector<api::Input> queries;
  std::ranges::transform(arguments.operands, std::back_inserter(queries), input_file);
  api::BenchmarkOptions options{chosen_rewriting(arguments)};
  options.documents = arguments.values("--context");
  options.context.file.reset();
  options.against = chosen_rule_sets(arguments);
  options.ablation = !arguments.has("--no-ablation");
  options.only = arguments.values("--only");
  options.runs = arguments.positive_number("--runs").value_or(options.runs);
  options.time_limit = arguments.seconds("--time-limit").value_or(options.time_limit);
  options.on_measured = [](std::string_view line) { report(fmt::format("{}\n", line)); };
  reports.make_folders();
  const api::Benchmark benchmark = workbench.bench(queries, options);
  reports.write(
      [&](const std::string& format) {
        return format == "html" ? benchmark.page() : benchmark.emit(format);
      },
      [&] { return benchmark.files(); });
  return status_of(benchmark);
}

}  // namespace

Command bench_command() {
  const api::BenchmarkOptions usual;
  Options options = input_options() + rule_options() + context_options();
  std::erase_if(options, [](const Option& option) { return option.key() == "--expression"; });
  *std::ranges::find(options, "--context", &Option::key) = {
      "-c,--context", "DOC.xml|DIR", "A document to run on; several sizes show growth", true};
  return {
      "bench",
      "QUERIES...",
      "Measure what the rules, and each of them, gain on a workload",
      options +
          Options{
              {"--against", "RULES,...", "A rule set to compare with (default: none)", true},
              {"--only", "RULE", "Measure the loss without just this rule or family", true},
              {"--no-ablation", "", "Do not measure the loss without each rule"},
              {"--runs", "N", fmt::format("Timed runs of each plan (default {})", usual.runs)},
              {"--time-limit", "SECONDS",
               fmt::format("Stop each plan after this long (default {})", usual.time_limit)},
              {"-o,--output", "FILE|DIR/",
               "Also write FILE.{csv,json,html}, or all of these and the plots into DIR/", true},
              {"--emit", "csv|json|html", "The format to write in place of the table"}},
      run_bench,
      [](const Arguments& arguments) { return bench_reports(arguments).planned_files(); }};
}

}  // namespace xqopt::cli

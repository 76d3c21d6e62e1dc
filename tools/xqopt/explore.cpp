#include <fmt/core.h>

#include <algorithm>

#include "tools/xqopt/options.h"
#include "tools/xqopt/reports.h"

namespace xqopt::cli {
namespace {

constexpr size_t kPlansListed = 10;
constexpr size_t kPlansMeasured = 5;

Reports explore_reports(const Arguments& arguments) {
  return {arguments, {"plan", "json", "csv", "html", "dot", "svg", "png", "pdf"}};
}

api::ExploreOptions chosen_exploring(const Arguments& arguments) {
  api::ExploreOptions options{chosen_rewriting(arguments)};
  options.max_plans = arguments.positive_number("--max-plans").value_or(options.max_plans);
  options.max_moves = arguments.number("--max-moves");
  options.time_limit = arguments.seconds("--time-limit").value_or(options.time_limit);
  options.leave_out = arguments.has("--leave-out");
  if (arguments.has("--measure")) {
    options.measure = arguments.positive_number("--top").value_or(kPlansMeasured);
  }
  return options;
}

Status run_explore(const api::Workbench& workbench, const Arguments& arguments) {
  const Reports reports = explore_reports(arguments);
  const api::ExploreOptions options = chosen_exploring(arguments);
  const size_t top = arguments.positive_number("--top").value_or(kPlansListed);
  const size_t rank = arguments.positive_number("--plan").value_or(1);
  reports.make_folders();
  const api::Exploration found = workbench.explore(chosen_input(arguments), options);
  const api::Optimization chosen = found.optimization(rank);
  if (arguments.has("--trace")) {
    for (const api::Firing& firing : chosen.firings()) report(firing.diff);
  }
  report(found.differences());
  const bool is_verified =
      !arguments.has("--verify") || chosen.verify(options.context, {}, {.report = report}).ok;

  const auto bytes_of = [&](const std::string& format) {
    if (format == "table") {
      return fmt::format("{}\nplan {}:\n{}", found.table(top), rank, chosen.emit());
    }
    if (format == "plan") return chosen.emit();
    if (format == "html") return found.page();
    return format == "json" || format == "csv" ? found.emit(format) : found.render(format);
  };
  reports.write(bytes_of, [&] {
    std::vector<api::TitledFile> files = {{"explore.html", found.page()},
                                          {"explore.json", found.emit("json")},
                                          {"space.svg", found.render()}};
    if (options.measure > 0) files.push_back({"estimates.svg", found.plot()});
    return files;
  });
  return is_verified && found.differences().empty() ? kFine : kNegativeVerdict;
}

}  // namespace

Command explore_command() {
  const api::ExploreOptions usual;
  const Options own = {
      {"--max-plans", "N", fmt::format("Stop at N plans (default {})", usual.max_plans)},
      {"--max-moves", "N", "Take at most N steps from the fixpoint's plan"},
      {"--max-plan-size", "N", "Drop plans past N operators (default 100, plus 10 an operator)"},
      {"--time-limit", "SECONDS",
       fmt::format("Stop the search, and each run, after this long (default {})",
                   usual.time_limit)},
      {"--leave-out", "", "Also try the fixpoint without each rule that fires"},
      {"--top", "N", fmt::format("List the N cheapest plans (default {})", kPlansListed)},
      {"--measure", "",
       fmt::format("Run the {} cheapest, or those of --top, and the fixpoint's", kPlansMeasured)},
      {"--plan", "RANK", "The plan to print, trace and verify (default 1)"},
      {"--trace", "", "Show each firing on the way to that plan"},
      {"--verify", "", "Check that none of these firings changes the result"},
      {"--time", "", "Show how long loading, searching and measuring take"},
      {"-o,--output", "FILE|DIR/",
       "Also write FILE.{plan,json,csv,html}, or draw the search in FILE.{dot,svg,png,pdf}", true},
      {"--emit", "plan|json|csv|dot", "The format to write in place of the table"}};
  return {"explore",
          "INPUT",
          "List the plans that the rules can reach, by cost",
          input_options() + rule_options() + context_options() + own,
          run_explore,
          [](const Arguments& arguments) { return explore_reports(arguments).planned_files(); }};
}

}  // namespace xqopt::cli

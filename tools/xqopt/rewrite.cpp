#include "tools/xqopt/rewrite.h"

#include <fmt/core.h>

#include <algorithm>

#include "rules/engine/rewriting/explain.h"
#include "tools/xqopt/stopwatch.h"

namespace xqopt::cli {
namespace {

std::string describe_statistics(const RuleSet& rules, const Optimization& optimization) {
  std::vector<std::pair<std::string, RuleStatistics>> rows;
  size_t width = 4;
  for (const RulePtr& rule : rules.rules) {
    const auto tried = optimization.statistics.find(rule->name);
    rows.emplace_back(rule->name,
                      tried == optimization.statistics.end() ? RuleStatistics() : tried->second);
    width = std::max(width, rule->name.size());
  }
  std::ranges::stable_sort(rows, std::greater(), [](const auto& row) {
    return std::pair(row.second.firings, row.second.attempts);
  });
  std::string text = fmt::format("{:<{}}  attempts  firings   time/ms\n", "rule", width);
  for (const auto& [name, row] : rows) {
    text += fmt::format("{:<{}}  {:>8}  {:>7}  {:>8.3f}\n", name, width, row.attempts, row.firings,
                        std::chrono::duration<double, std::milli>(row.time).count());
  }
  return text +
         fmt::format("{} firings; {} operators before, {} after; {} left outside the algebra\n",
                     optimization.firings, count_operators(optimization.stages.front().plan.root),
                     count_operators(optimization.plan().root),
                     count_with_trait(optimization.plan().root, "outside"));
}

}  // namespace

Options rewrite_options() {
  return {
      {"--stop-after", "N", "Stop rewriting after N firings"},
      {"--max-firings", "N", "Give up after N firings (default 10000, plus 20 an operator)"},
      {"--max-plan-size", "N", "Give up past N operators (default 100000, plus 20 an operator)"},
      {"--trace", "", "Show each firing as a diff"},
      {"--why-not", "RULE", "Show where a rule came nearest to firing, and what failed", true},
      {"--time", "", "Show how long rewriting, loading and evaluating take"},
      {"--stats", "", "Show attempts, firings and time for each rule"}};
}

std::vector<Stage> Rewritten::steps() const {
  std::vector<Stage> stages = {optimization.stages.front()};
  for (const Firing& firing : firings) {
    stages.push_back({fmt::format("{}, step {}", firing.phase, firing.number),
                      firing.plan,
                      {{firing.rule->name, 1}}});
  }
  return stages;
}

Rewritten rewrite(const Input& input, const Arguments& arguments, bool keep_firings) {
  std::vector<RulePtr> questioned;
  for (const std::string& name : arguments.values("--why-not")) {
    questioned.push_back(input.rules.find(name));
  }
  keep_firings = keep_firings || !questioned.empty();
  const bool traced = arguments.has("--trace");

  Rewritten result;
  RewriteOptions options{arguments.number("--max-firings"), arguments.number("--max-plan-size"),
                         arguments.number("--stop-after"), arguments.has("--stats")};
  if (traced || keep_firings) {
    options.on_firing = [&](const Firing& firing) {
      if (traced) report(describe_firing(firing));
      if (keep_firings) result.firings.push_back(firing);
    };
  }
  const Optimizer optimizer(input.rules);
  Stopwatch stopwatch(arguments.has("--time"));
  result.optimization = optimizer.optimize(input.plan, options);
  stopwatch.lap("rewrite");
  for (const RulePtr& rule : questioned) {
    report(explain_misses(*rule, input.rules, input.plan, result.firings));
  }
  if (options.timed) report(describe_statistics(input.rules, result.optimization));
  return result;
}

}  // namespace xqopt::cli

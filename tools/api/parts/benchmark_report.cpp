#include "tools/api/parts/benchmark_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "tools/api/parts/gains.h"
#include "tools/api/parts/table.h"
#include "tools/api/parts/testbed.h"
#include "tools/api/parts/text.h"
#include "tools/render/plot.h"

namespace xqopt::parts {
namespace {

/// The paths without the folders that all of them lie in.
std::vector<std::string> short_names(std::vector<std::string> paths) {
  size_t common = paths[0].rfind('/') + 1;
  for (const std::string& path : paths) {
    while (common > 0 && path.compare(0, common, paths[0], 0, common) != 0) {
      common = common < 2 ? 0 : paths[0].rfind('/', common - 2) + 1;
    }
  }
  for (std::string& path : paths) path.erase(0, common);
  return paths;
}

std::string size_text(uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  return size < 1e6 ? fmt::format("{:.1f} kB", size / 1e3) : fmt::format("{:.1f} MB", size / 1e6);
}

std::string spread_text(const std::optional<Gain>& gain) {
  if (!gain || !gain->bound.empty() || gain->low == gain->high) return "";
  const std::string low = factor_text(Gain{gain->low});
  return low.substr(0, low.rfind("×")) + "–" + factor_text(Gain{gain->high});
}

render::FactorPlot::Bar bar_for(size_t row, size_t series, const Gain& gain) {
  using enum render::Bound;
  const render::Bound bound = gain.bound.empty() ? Exact : gain.bound == ">" ? AtLeast : AtMost;
  return {row, series, gain.value, gain.low, gain.high, bound};
}

/// What the text and the page both show.
class BenchmarkReport {
 public:
  explicit BenchmarkReport(const api::Benchmark& benchmark)
      : benchmark_(benchmark),
        sets_(benchmark.rule_sets),
        queries_(short_names(benchmark.queries)) {
    for (const auto& document : benchmark.documents) documents_.push_back(document.name);
    documents_ = short_names(documents_);
  }

  std::string document_title(size_t number) const {
    const api::Benchmark::Document& document = benchmark_.documents[number];
    if (document.name.empty()) return "";
    return fmt::format("{}: {}, loaded in {}", documents_[number], size_text(document.bytes),
                       duration_text(document.load_milliseconds));
  }

  render::Table gains(size_t document) const {
    render::Table table = {{"query", "firings", "planning", sets_[0]}};
    std::vector<std::string> means = {"geometric mean", "", "", ""};
    for (size_t set = 1; set < sets_.size(); ++set) {
      table[0].insert(table[0].end(), {sets_[set], "gain", "spread"});
      const std::optional<Gain> mean = benchmark_.mean_gain(document, set);
      means.insert(means.end(), {"", factor_text(mean), spread_text(mean)});
    }
    table[0].emplace_back("results");
    means.emplace_back();
    for (size_t query = 0; query < queries_.size(); ++query) {
      const api::BenchmarkRun& tested = benchmark_.run(query, document, 0);
      const double planning = tested.planning_milliseconds;
      std::vector<std::string> row = {
          queries_[query], planning > 0 ? std::to_string(tested.firings) : "-",
          planning > 0 ? duration_text(planning) : "-", time_text(tested)};
      for (size_t set = 1; set < sets_.size(); ++set) {
        const api::BenchmarkRun& run = benchmark_.run(query, document, set);
        row.insert(row.end(), {time_text(run), factor_text(run.gain),
                               run.same_plan ? "same plan" : spread_text(run.gain)});
      }
      row.push_back(verdict(query, document));
      table.push_back(row);
    }
    if (queries_.size() > 1) table.push_back(means);
    return table;
  }

  std::string rules_title() const {
    return "the rules of " + sets_[0] + (documents_.back().empty() ? "" : " on ") +
           documents_.back();
  }

  /// Only its headings if no rule fired.
  render::Table rules() const {
    render::Table table = {{"rule", "firings", "queries", "loss", "spread", "worst loss", "in"}};
    for (const api::Benchmark::Rule& rule : benchmark_.rules) {
      if (rule.firings == 0) continue;
      table.push_back({rule.name, std::to_string(rule.firings), std::to_string(rule.queries),
                       factor_text(rule.loss), spread_text(rule.loss), factor_text(rule.worst_loss),
                       rule.worst_loss ? queries_[rule.worst_query] : ""});
    }
    if (std::ranges::none_of(benchmark_.runs, [](auto& run) { return !run.without.empty(); })) {
      for (auto& row : table) row.resize(3);
    }
    return table;
  }

  std::vector<std::string> unfired_rules() const {
    std::vector<std::string> names;
    for (const api::Benchmark::Rule& rule : benchmark_.rules) {
      if (rule.firings == 0) names.push_back(rule.name);
    }
    return names;
  }

  render::Table growth() const {
    render::Table table = {{"query"}};
    table[0].insert(table[0].end(), sets_.begin(), sets_.end());
    for (const std::string& query : queries_) {
      table.emplace_back(sets_.size() + 1, "-").front() = query;
    }
    for (const auto& [query, set, exponent] : benchmark_.growth) {
      table[query + 1][set + 1] = fmt::format("{:.2f}", exponent);
    }
    return table;
  }

  /// What went wrong, but for timeouts, which the tables show. Each cause is told once a query.
  std::string faults() const {
    std::string text;
    std::set<std::pair<size_t, std::string>> told;
    for (const api::BenchmarkRun& run : benchmark_.runs) {
      if (run.message.empty() || run.status == "timeout") continue;
      if (!told.emplace(run.query, run.message).second) continue;
      const std::string& document = documents_[run.document];
      text += fmt::format("{}{}{}, with {}{}{}:\n{}", queries_[run.query],
                          document.empty() ? "" : " on ", document, sets_[run.rule_set],
                          run.without.empty() ? "" : " without ", run.without,
                          prefixed(run.message, "  "));
    }
    return text;
  }

  api::TitledFile gain_plot(size_t set) const {
    render::FactorPlot plot{fmt::format("gain of {} over {}", sets_[0], sets_[set]), queries_,
                            documents_};
    if (queries_.size() > 1) plot.rows.emplace_back("geometric mean");
    for (size_t document = 0; document < documents_.size(); ++document) {
      for (size_t row = 0; row < plot.rows.size(); ++row) {
        const std::optional<Gain> gain = row < queries_.size()
                                             ? benchmark_.run(row, document, set).gain
                                             : benchmark_.mean_gain(document, set);
        if (gain) plot.bars.push_back(bar_for(row, document, *gain));
      }
    }
    return {set == 1 ? "gains.svg" : fmt::format("gains-{}.svg", set), to_svg(plot)};
  }

  std::optional<api::TitledFile> loss_plot() const {
    render::FactorPlot plot{"time without the rule, divided by the time with it",
                            {},
                            {"mean of the queries in which it fires", "worst query"}};
    for (const api::Benchmark::Rule& rule : benchmark_.rules) {
      if (!rule.loss) continue;
      plot.bars.push_back(bar_for(plot.rows.size(), 0, *rule.loss));
      plot.bars.push_back(bar_for(plot.rows.size(), 1, *rule.worst_loss));
      plot.rows.push_back(rule.name);
    }
    if (plot.rows.empty()) return std::nullopt;
    return api::TitledFile{"losses.svg", to_svg(plot)};
  }

  api::TitledFile growth_plot() const {
    render::PointPlot plot{
        "size of the document in bytes", "time in ms", queries_, sets_, {}, true};
    for (const api::BenchmarkRun& run : benchmark_.runs) {
      if (!run.without.empty()) continue;
      plot.points.push_back(
          {run.query, run.rule_set, static_cast<double>(benchmark_.documents[run.document].bytes),
           run.milliseconds, run.status == "ok" ? render::Bound::Exact : render::Bound::AtLeast});
    }
    return {"growth.svg", to_svg(plot)};
  }

 private:
  /// They agree if each of the other sets is known to give the result of the one under test.
  std::string verdict(size_t query, size_t document) const {
    bool is_known = true;
    for (const api::BenchmarkRun& run : benchmark_.runs) {
      if (run.query != query || run.document != document) continue;
      if (run.agrees == false) return "DIFFER";
      if (run.rule_set > 0 && !run.agrees.has_value()) is_known = false;
    }
    return is_known ? "agree" : "unknown";
  }

  const api::Benchmark& benchmark_;
  const std::vector<std::string>& sets_;
  std::vector<std::string> queries_;
  std::vector<std::string> documents_;
};

}  // namespace

std::string benchmark_text(const api::Benchmark& benchmark) {
  const BenchmarkReport report(benchmark);
  std::vector<std::string> sections;
  for (size_t document = 0; document < benchmark.documents.size(); ++document) {
    sections.push_back(prefixed(report.document_title(document), "") +
                       table_text(report.gains(document), 0));
  }
  if (const render::Table rules = report.rules(); rules.size() > 1) {
    sections.push_back(fmt::format("{}\n{}{} never fired\n", report.rules_title(),
                                   table_text(rules, 0),
                                   counted(report.unfired_rules().size(), "rule")));
  }
  if (!benchmark.growth.empty()) {
    sections.push_back("growth: the time goes as the size to the power of\n" +
                       table_text(report.growth(), 0));
  }
  if (const std::string faults = report.faults(); !faults.empty()) sections.push_back(faults);
  return fmt::format("{}", fmt::join(sections, "\n"));
}

std::vector<api::TitledFile> benchmark_plots(const api::Benchmark& benchmark) {
  const BenchmarkReport report(benchmark);
  std::vector<api::TitledFile> plots;
  for (size_t set = 1; set < benchmark.rule_sets.size(); ++set) {
    plots.push_back(report.gain_plot(set));
  }
  if (const auto losses = report.loss_plot()) plots.push_back(*losses);
  if (!benchmark.growth.empty()) plots.push_back(report.growth_plot());
  return plots;
}

std::string benchmark_page(const api::Benchmark& benchmark,
                           const std::vector<api::TitledFile>& downloads) {
  using render::html_element;
  using render::html_table;
  const BenchmarkReport report(benchmark);
  const auto figure = [](const api::TitledFile& plot) {
    return render::html_figure(plot.bytes, plot.title);
  };
  std::string html = html_element("h1", "What the rules gain: " + benchmark.rule_sets[0]);
  for (const auto& [name, bytes] : downloads) html += render::html_download(name, name, bytes);
  if (const std::string faults = report.faults(); !faults.empty()) {
    html += html_element("h2", "Faults") + html_element("pre", faults);
  }
  html += html_element("h2", "Gain") +
          html_element("p",
                       "A gain is the time with the other rules, divided by the time with these. A "
                       "time is the median of the runs, without loading and planning. The spread, "
                       "drawn as a whisker, comes from the quartiles of both times.");
  for (size_t set = 1; set < benchmark.rule_sets.size(); ++set) {
    html += figure(report.gain_plot(set));
  }
  for (size_t document = 0; document < benchmark.documents.size(); ++document) {
    html += html_element("h3", report.document_title(document));
    html += html_table(report.gains(document));
  }
  if (const render::Table rules = report.rules(); rules.size() > 1) {
    html += html_element("h2", "Rules") +
            html_element("p",
                         "A rule's loss is how many times slower the queries in which it fires are "
                         "without it, as a geometric mean. Rules that depend on each other each "
                         "show the whole loss, so losses do not add up.");
    if (const auto losses = report.loss_plot()) html += figure(*losses);
    html += html_element("h3", report.rules_title()) + html_table(rules);
    if (const std::vector<std::string> unfired = report.unfired_rules(); !unfired.empty()) {
      html += html_element("p", fmt::format("Never fired: {}.", fmt::join(unfired, ", ")));
    }
  }
  if (!benchmark.growth.empty()) {
    html +=
        html_element("h2", "Growth") +
        html_element("p",
                     "The time goes as the size of the document to the power in the table: 1 is "
                     "linear, and 2 quadratic. Runs that were stopped do not count.") +
        figure(report.growth_plot()) + html_table(report.growth());
  }
  return render::filled_frame("report.html", {{"<!-- the report -->", html}});
}

}  // namespace xqopt::parts

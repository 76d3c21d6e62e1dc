// A search as a table, as data, as pictures and as a page. The keys of its JSON and the columns of
// its CSV are a promise to programs.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "algebra/term/printer.h"
#include "rules/engine/rewriting/explain.h"
#include "tools/api/exploration.h"
#include "tools/api/parts/emit.h"
#include "tools/api/parts/records.h"
#include "tools/api/parts/table.h"
#include "tools/api/parts/text.h"
#include "tools/render/plot.h"

namespace xqopt::api {
namespace {

using parts::cost_text;

/// The cheapest plans in a picture of the space, and on the page. Those on their way come with
/// them.
constexpr size_t kMostPlansDrawn = 40;
constexpr size_t kMostPlansOnPage = 500;
/// More moves to known plans than this would hide the rest of the picture.
constexpr size_t kMostLinksDrawn = 60;

/// Each name, and the words for it, in the order of search::Space::Stop.
constexpr std::pair<const char*, const char*> kStops[] = {
    {"exhausted", "the search is complete"},
    {"max-plans", "stopped by --max-plans"},
    {"time-limit", "stopped by --time-limit"},
    {"max-moves", "--max-moves cut off others"},
    {"max-plan-size", "--max-plan-size cut off others"}};

std::string stop_text(const Exploration::State& state) {
  std::string text = fmt::format("{}; {}", parts::counted(state.space.plans.size(), "plan"),
                                 kStops[static_cast<size_t>(state.space.stop)].second);
  if (!state.space.has_moves) text += " (no two-way rule or search phase applies)";
  return text;
}

/// A step that repeats is named once, as in "swap ×3".
std::string derivation_text(const Exploration::State& state, size_t plan) {
  const std::vector<std::string> steps = state.derivation(plan);
  std::vector<std::string> runs;
  for (auto step = steps.begin(), end = step; step != steps.end(); step = end) {
    end = std::find_if(step, steps.end(), [&](const std::string& next) { return next != *step; });
    runs.push_back(end - step == 1 ? *step : fmt::format("{} ×{}", *step, end - step));
  }
  return runs.empty() ? "(the fixpoint)" : fmt::format("{}", fmt::join(runs, ", "));
}

const Exploration::State::Measured* measured_run(const Exploration::State& state, size_t plan) {
  const auto found = state.measured.find(plan);
  return found == state.measured.end() ? nullptr : &found->second;
}

/// The fixpoint's plan, the `count` cheapest, and all on their way; the cheapest first.
std::vector<size_t> cheapest_with_ways(const Exploration::State& state, size_t count) {
  std::set<size_t> ranks = {state.ranks[0]};
  for (size_t i = 0; i < count && i < state.by_cost.size(); ++i) {
    for (const size_t plan : state.space.path(state.by_cost[i])) ranks.insert(state.ranks[plan]);
  }
  std::vector<size_t> plans;
  for (const size_t rank : ranks) plans.push_back(state.by_cost[rank - 1]);
  return plans;
}

render::Table plan_table(const Exploration::State& state, const std::vector<size_t>& plans) {
  render::Table table = {{"rank", "cost", "time", "result", "derivation"}};
  for (const size_t plan : plans) {
    const auto* const run = measured_run(state, plan);
    const bool is_compared = run != nullptr && run->agrees.has_value();
    table.push_back({std::to_string(state.ranks[plan]), cost_text(state.space.plans[plan].cost),
                     run ? run->analysis.measurement.time_text() : "",
                     is_compared ? *run->agrees ? "same" : "DIFFERS" : "",
                     derivation_text(state, plan)});
  }
  for (auto& row : table) {
    if (state.measured.empty()) row.erase(row.begin() + 2, row.begin() + 4);
  }
  return table;
}

render::Graph space_graph(const Exploration::State& state) {
  const std::vector<size_t> plans = cheapest_with_ways(state, kMostPlansDrawn);
  const auto node_of = [&](size_t plan) -> size_t {
    return std::ranges::find(plans, plan) - plans.begin();
  };
  render::Graph graph{.legend = {"green: the cheapest plan"}, .left_to_right = true};
  for (const size_t plan : plans) {
    const search::Reached& reached = state.space.plans[plan];
    graph.nodes.push_back({fmt::format("{}: cost {}{}", state.ranks[plan], cost_text(reached.cost),
                                       plan == 0 ? "\nthe fixpoint" : ""),
                           derivation_text(state, plan), state.ranks[plan] == 1 ? "#cdeccd" : ""});
    if (plan != 0) {
      graph.edges.push_back({node_of(reached.parent.value_or(0)), node_of(plan), reached.step});
    }
  }
  std::vector<render::Graph::Edge> links;
  for (const auto& [from, to, rule] : state.space.links) {
    if (node_of(from) == plans.size() || node_of(to) == plans.size()) continue;
    if (state.space.plans[from].parent == to) {
      std::ranges::find(graph.edges, node_of(from), &render::Graph::Edge::to)->both_ways = true;
    } else {
      links.push_back({node_of(from), node_of(to), "", rule->name, "#b4bcc6", true, false, true});
    }
  }
  if (!links.empty()) {
    const bool fit = links.size() <= kMostLinksDrawn;
    if (fit) graph.edges.insert(graph.edges.end(), links.begin(), links.end());
    graph.legend.push_back(
        fmt::format("{}: further moves between these plans", fit ? "dashed" : "not drawn"));
  }
  if (plans.size() < state.by_cost.size()) {
    graph.legend.push_back(fmt::format("{} of {} plans", plans.size(), state.by_cost.size()));
  }
  return graph;
}

parts::Records plan_records(const Exploration::State& state, bool with_text) {
  using parts::Records;
  Records records = Records::array();
  for (const size_t plan : state.by_cost) {
    const search::Reached& reached = state.space.plans[plan];
    const auto* const run = measured_run(state, plan);
    const parts::Measurement* const measurement = run ? &run->analysis.measurement : nullptr;
    records.push_back(
        {{"rank", state.ranks[plan]},
         {"cost", reached.cost},
         {"parent", reached.parent ? Records(state.ranks[*reached.parent]) : Records()},
         {"derivation", state.derivation(plan)},
         {"status", !run                           ? Records()
                    : measurement->outcome.gave_up ? "stopped"
                    : measurement->outcome.error   ? "error"
                                                   : "ok"},
         {"milliseconds", run ? Records(measurement->milliseconds) : Records()},
         {"agrees", run ? parts::or_null(run->agrees) : Records()}});
    if (with_text) records.back()["plan"] = to_text(reached.plan);
  }
  return records;
}

/// Its firings are numbered as in the whole derivation.
std::string last_step_trace(const search::Space& space, size_t plan) {
  size_t number = 0;
  for (const size_t earlier : space.path(plan)) {
    if (earlier != plan) number += space.plans[earlier].firings.size();
  }
  std::string trace;
  for (xqopt::Firing firing : space.plans[plan].firings) {
    firing.number = ++number;
    trace += describe_firing(firing);
  }
  return trace;
}

}  // namespace

std::string Exploration::stop() const {
  return kStops[static_cast<size_t>(state_->space.stop)].first;
}

std::string Exploration::table(size_t top) const {
  std::vector<size_t> plans = state_->by_cost;
  std::erase_if(plans, [&](size_t plan) { return plan != 0 && state_->ranks[plan] > top; });
  const render::Table table = plan_table(*state_, plans);
  return parts::table_text(table, table[0].size() - 1) + stop_text(*state_) + "\n";
}

std::string Exploration::emit(const std::string& format) const {
  return state_->bench->call([&] {
    if (format == "csv") return parts::csv_text(plan_records(*state_, false));
    if (format != "json") {
      throw xqopt::Error("", fmt::format("a search is json or csv, not '{}'", format));
    }
    return parts::json_text({{"format", 1},
                             {"algebra", state_->space.given.signature->name},
                             {"stop", stop()},
                             {"fixpoint", state_->ranks[0]},
                             {"plans", plan_records(*state_, true)}});
  });
}

std::string Exploration::render(const std::string& format) const {
  return state_->bench->call([&] { return parts::draw(space_graph(*state_), format); });
}

std::string Exploration::plot() const {
  if (state_->measured.empty()) return "";
  render::PointPlot plot{.x_axis = "estimated cost",
                         .y_axis = "measured time in ms",
                         .series = {"a plan, with its rank", "the fixpoint's plan"}};
  for (const size_t plan : state_->by_cost) {
    const auto* const run = measured_run(*state_, plan);
    if (run == nullptr) continue;
    const parts::Measurement& measurement = run->analysis.measurement;
    if (measurement.outcome.error && !measurement.outcome.gave_up) continue;
    plot.points.push_back(
        {0, plan == 0 ? 1U : 0U, state_->space.plans[plan].cost, measurement.milliseconds,
         measurement.outcome.gave_up ? render::Bound::AtLeast : render::Bound::Exact,
         std::to_string(state_->ranks[plan])});
  }
  return to_svg(plot);
}

std::string Exploration::page() const {
  return state_->bench->call([&] {
    const std::vector<size_t> plans = cheapest_with_ways(*state_, kMostPlansOnPage);
    render::SearchView view{.table = plan_table(*state_, plans),
                            .summary = stop_text(*state_),
                            .fixpoint = state_->ranks[0],
                            .graph = render("svg"),
                            .plot = plot()};
    for (const size_t plan : cheapest_with_ways(*state_, kMostPlansDrawn)) {
      view.drawn.push_back(state_->ranks[plan]);
    }
    for (const size_t plan : plans) {
      const search::Reached& reached = state_->space.plans[plan];
      view.plans.push_back({state_->ranks[plan],
                            reached.parent ? state_->ranks[*reached.parent] : 0,
                            plan == 0 ? "the fixpoint" : reached.step,
                            last_step_trace(state_->space, plan), reached.plan});
      if (const auto* run = measured_run(*state_, plan)) {
        view.plans.back().notes = run->analysis.notes().notes;
      }
    }
    return render::to_page(state_->input.source, view);
  });
}

}  // namespace xqopt::api

#include "rules/engine/checking/rule_graph.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tools/api/bench.h"
#include "tools/api/parts/cycles.h"
#include "tools/api/parts/emit.h"
#include "tools/api/parts/rule_choice.h"

namespace xqopt {

std::vector<api::RuleCycle> parts::open_cycles(const RuleSet& rules, std::vector<RulePtr> chosen) {
  const auto is_shipped = [](const RulePtr& rule) { return rule->is_shipped(); };
  if (!std::ranges::all_of(chosen, is_shipped)) std::erase_if(chosen, is_shipped);
  const check::RuleGraph graph(rules);
  std::vector<api::RuleCycle> cycles;
  for (const check::RuleGraph::Cycle& found : graph.open_cycles(chosen)) {
    api::RuleCycle& cycle = cycles.emplace_back();
    for (const size_t rule : found) cycle.rules.push_back(graph.rules()[rule]->name);
    cycle.report = fmt::format("{}: note: this cycle may not end: {} -> {}\n",
                               graph.rules()[found[0]]->origin(), fmt::join(cycle.rules, " -> "),
                               cycle.rules[0]);
  }
  return cycles;
}

namespace api {
namespace {

/// With more arrows than this, a reader can follow none of them.
constexpr size_t kMostLegibleFeeds = 150;
constexpr const char* kCycleColour = "#c0392b";

bool lies_on_cycle(const RuleGraph& graph, const RuleGraph::Feed& feed) {
  return std::ranges::any_of(graph.cycles, [&](const RuleCycle& cycle) {
    const size_t at =
        std::ranges::find(cycle.rules, graph.rules[feed.from].name) - cycle.rules.begin();
    return at < cycle.rules.size() &&
           cycle.rules[(at + 1) % cycle.rules.size()] == graph.rules[feed.to].name;
  });
}

/// Makes one line with two arrows of each pair of opposite edges that look alike.
void merge_opposite_edges(std::vector<render::Graph::Edge>& edges) {
  std::map<std::pair<size_t, size_t>, size_t> places;
  std::vector<render::Graph::Edge> merged;
  for (const render::Graph::Edge& edge : edges) {
    const auto opposite = places.find({edge.to, edge.from});
    if (opposite != places.end() && merged[opposite->second].colour == edge.colour) {
      merged[opposite->second].both_ways = true;
      merged[opposite->second].tooltip += "; " + edge.tooltip;
    } else {
      places[{edge.from, edge.to}] = merged.size();
      merged.push_back(edge);
    }
  }
  edges = std::move(merged);
}

render::Graph picture_of(const RuleGraph& graph, bool with_indirect) {
  render::Graph picture{.legend = {"an arrow: one rule can make a match for the other"},
                        .left_to_right = true};
  for (const RuleGraph::Rule& rule : graph.rules) {
    picture.nodes.push_back({rule.name, rule.origin, rule.is_chosen ? "#fff1c2" : ""});
  }
  bool has_indirect = false;
  for (const RuleGraph::Feed& feed : graph.feeds) {
    const bool is_cyclic = lies_on_cycle(graph, feed);
    has_indirect = has_indirect || (!feed.is_direct && !is_cyclic);
    if (!feed.is_direct && !is_cyclic && !with_indirect) continue;
    if (is_cyclic) picture.nodes[feed.from].border = kCycleColour;
    const char* const colour = is_cyclic ? kCycleColour : feed.is_direct ? "" : "#c3cad3";
    picture.edges.push_back(
        {.from = feed.from,
         .to = feed.to,
         .tooltip = graph.rules[feed.from].name + " feeds " + graph.rules[feed.to].name,
         .colour = colour});
  }
  merge_opposite_edges(picture.edges);
  if (has_indirect) {
    picture.legend.push_back(fmt::format("{}: a rule only puts some term in a new place",
                                         with_indirect ? "pale" : "not drawn"));
  }
  if (!graph.cycles.empty()) picture.legend.emplace_back("red: a cycle that may not end");
  return picture;
}

render::Graph picture_without_neighbours(RuleGraph graph) {
  // The chosen rules come first.
  std::erase_if(graph.rules, [](const RuleGraph::Rule& rule) { return !rule.is_chosen; });
  std::erase_if(graph.feeds, [&](const RuleGraph::Feed& feed) {
    return std::max(feed.from, feed.to) >= graph.rules.size();
  });
  render::Graph picture = picture_of(graph, false);
  picture.legend.emplace_back("name one rule to see its neighbours in other families");
  return picture;
}

/// With a box for each family.
render::Graph picture_of_families(const RuleGraph& graph) {
  RuleGraph families;
  std::vector<size_t> family_of;
  for (const RuleGraph::Rule& rule : graph.rules) {
    family_of.push_back(std::ranges::find(families.rules, rule.family, &RuleGraph::Rule::name) -
                        families.rules.begin());
    if (family_of.back() == families.rules.size()) families.rules.push_back({rule.family});
  }
  std::set<std::pair<size_t, size_t>> pairs;
  for (const auto& [from, to, is_direct] : graph.feeds) {
    if (is_direct && pairs.emplace(family_of[from], family_of[to]).second) {
      families.feeds.push_back({family_of[from], family_of[to], true});
    }
  }
  render::Graph picture = picture_of(families, false);
  picture.legend = {"an arrow: a rule of one family can make a match for a rule of the other",
                    "name a family to see its rules and their cycles"};
  return picture;
}

}  // namespace

RuleGraph Workbench::rule_graph(const RuleGraphOptions& options) const {
  return bench_->call([&] {
    const RuleSet rules = parts::RuleChoice(options).load();
    const std::vector<RulePtr> chosen = parts::chosen_rules(rules, options.only);
    const check::RuleGraph whole(rules);
    RuleGraph part{.cycles = parts::open_cycles(rules, chosen)};
    std::map<size_t, size_t> places;
    const auto is_chosen = [&](size_t rule) {
      return std::ranges::count(chosen, whole.rules()[rule]) > 0;
    };
    const auto place_of = [&](size_t number) {
      const Rule& rule = *whole.rules()[number];
      const auto [place, is_new] = places.emplace(number, part.rules.size());
      if (is_new) {
        part.rules.push_back(
            {rule.name, rule.family, rule.origin(), !options.only.empty() && is_chosen(number)});
      }
      return place->second;
    };
    for (size_t rule = 0; rule < whole.rules().size(); ++rule) {
      if (is_chosen(rule)) place_of(rule);
    }
    for (const auto& [from, to, is_direct] : whole.feeds()) {
      const auto has_both = [&](const RuleCycle& cycle) {
        return std::ranges::count(cycle.rules, whole.rules()[from]->name) > 0 &&
               std::ranges::count(cycle.rules, whole.rules()[to]->name) > 0;
      };
      // A rule that may uncover anything would be the neighbour of every rule.
      if ((is_chosen(from) && is_chosen(to)) || (is_direct && (is_chosen(from) || is_chosen(to))) ||
          std::ranges::any_of(part.cycles, has_both)) {
        part.feeds.push_back({place_of(from), place_of(to), is_direct});
      }
    }
    return part;
  });
}

std::string RuleGraph::text() const {
  std::vector<std::vector<std::string>> fed(rules.size());
  for (const auto& [from, to, is_direct] : feeds) {
    fed[from].push_back(is_direct ? rules[to].name : "(" + rules[to].name + ")");
  }
  std::string lines;
  for (size_t i = 0; i < rules.size(); ++i) {
    if (!fed[i].empty()) lines += fmt::format("{} -> {}\n", rules[i].name, fmt::join(fed[i], ", "));
  }
  for (const RuleCycle& cycle : cycles) lines += cycle.report;
  return lines;
}

std::string RuleGraph::render(const std::string& format) const {
  try {
    render::Graph picture = picture_of(*this, feeds.size() <= kMostLegibleFeeds);
    if (picture.edges.size() > kMostLegibleFeeds && format != "dot") {
      render::Graph smaller = std::ranges::any_of(rules, &Rule::is_chosen)
                                  ? picture_without_neighbours(*this)
                                  : picture_of_families(*this);
      if (smaller.nodes.size() > 1) picture = std::move(smaller);
    }
    return parts::draw(picture, format);
  } catch (const xqopt::Error& error) {
    throw public_error(error, dynamic_cast<const LimitError*>(&error) != nullptr);
  }
}

}  // namespace api
}  // namespace xqopt

#include "rules/engine/checking/rule_graph.h"

#include <algorithm>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/filtered_graph.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/property_map/property_map.hpp>

#include "runtime/base/interrupt.h"

namespace xqopt::check {
namespace {

/// The paths that are tried in the search for one rule's cycle.
constexpr size_t kMostPathsTried = 20'000;
/// Through the shipped rules, nearly every rule leads back to itself by some long way. What a
/// reader can act on is a short one.
constexpr size_t kMostShippedInCycle = 2;

/// The parts of a rule at which it can meet another. Two patterns that overlap do so at the top of
/// one of them.
struct Contacts {
  std::vector<const Outline*> made;    ///< Terms that were not there before.
  std::vector<const Outline*> placed;  ///< Those that now stand below operators of the plan.
  std::vector<const Outline*> tops;    ///< Of the left side, and of what it looks for at any depth.
  std::vector<const Outline*> below;   ///< The other operators and atoms of the left side.

  explicit Contacts(const std::vector<OutlinedStep>& steps) {
    using enum Outline::Kind;
    for (const OutlinedStep& step : steps) {
      std::vector<const Outline*> old;
      for_each_part(step.left, [&](const Outline& part, const Outline* parent) {
        old.push_back(&part);
        if (parent != nullptr && part.kind != Apply && !part.atom) return;
        if (parent == nullptr || parent->kind == Context) tops.push_back(&part);
        if (parent != nullptr && (part.kind == Apply || part.atom.is_literal())) {
          below.push_back(&part);
        }
      });
      for_each_part(step.right, [&](const Outline& part, const Outline* parent) {
        if (part.kind == Context || (part.kind == Leaf && !part.atom)) return;
        if (parent == nullptr || parent->kind == Context) placed.push_back(&part);
        const auto is_it = [&](const Outline* other) { return is_same_term(part, *other); };
        if (std::ranges::none_of(old, is_it)) made.push_back(&part);
      });
    }
  }
};

auto by_rule(std::vector<size_t>& values) {
  return boost::make_iterator_property_map(values.begin(), boost::identity_property_map());
}

std::optional<RuleGraph::Feed> find_feed(const Contacts& feeder, const Contacts& fed) {
  std::optional<RuleGraph::Feed> feed;
  const auto look = [&](const auto& offered, const auto& wanted) {
    for (const Outline* offer : offered) {
      for (const Outline* want : wanted) {
        if ((feed && feed->is_direct) || !may_coincide(*offer, *want)) continue;
        feed = {.is_direct = offer->kind == Outline::Kind::Apply || offer->atom};
      }
    }
  };
  look(feeder.made, fed.tops);
  look(feeder.placed, fed.below);
  return feed;
}

}  // namespace

class RuleGraph::CycleSearch {
 public:
  explicit CycleSearch(const RuleGraph& graph)
      : graph_(graph), is_open_(graph.runs_to_fixpoint_), component_(is_open_.size()) {
    // A rule that must stop firing is in no endless cycle. Without it, others may have to stop too.
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      std::vector<Cycle> components(boost::strong_components(open_part(), by_rule(component_)));
      for (size_t rule = 0; rule < is_open_.size(); ++rule) {
        if (is_open_[rule]) components[component_[rule]].push_back(rule);
      }
      for (const Cycle& rules : components) {
        for (const size_t rule : rules_that_stop(rules)) {
          is_open_[rule] = false;
          has_changed = true;
        }
      }
    }
  }

  /// Empty if none is found.
  Cycle through(size_t rule) {
    if (!is_open_[rule]) return {};
    way_back_.assign(is_open_.size(), 0);
    const OpenPart part = open_part();
    boost::breadth_first_search(boost::make_reverse_graph(part), rule,
                                boost::visitor(boost::make_bfs_visitor(boost::record_distances(
                                    by_rule(way_back_), boost::on_tree_edge()))));
    paths_left_ = kMostPathsTried;
    Cycle path = {rule};
    const size_t longest = std::ranges::count(component_, component_[rule]);
    for (size_t length = 1; length <= longest; ++length) {
      if (extend(path, length)) return path;
    }
    return {};
  }

 private:
  using OpenPart = boost::filtered_graph<Graph, boost::keep_all, std::function<bool(size_t)>>;

  OpenPart open_part() const {
    return {graph_.graph_, {}, [this](size_t rule) -> bool { return is_open_[rule]; }};
  }

  /// Those of `rules` that fire only finitely often while no rule but these fires.
  std::vector<size_t> rules_that_stop(const std::vector<size_t>& rules) const {
    std::vector<std::pair<size_t, const OutlinedStep*>> steps;
    std::set<Measure> measures;
    for (const size_t rule : rules) {
      for (const OutlinedStep& step : graph_.steps_[rule]) {
        steps.emplace_back(rule, &step);
        add_measures(step, measures);
      }
    }
    for (size_t before = SIZE_MAX; std::exchange(before, steps.size()) != steps.size();) {
      for (const Measure& measure : measures) {
        poll_interrupt();
        const auto does = [&](Change change) {
          return [&, change](const auto& step) {
            const bool is_trusted = graph_.rules_[step.first]->is_shipped();
            return change_in(measure, *step.second, is_trusted) == change;
          };
        };
        if (std::ranges::none_of(steps, does(Change::MayGrow))) {
          std::erase_if(steps, does(Change::Shrinks));
        }
      }
    }
    std::vector<size_t> stopping = rules;
    for (const auto& [rule, step] : steps) std::erase(stopping, rule);
    return stopping;
  }

  /// Goes on from `path` to an open cycle of `length` rules.
  bool extend(Cycle& path, size_t length) {
    const Graph& graph = graph_.graph_;
    const auto is_shipped = [&](size_t rule) { return graph_.rules_[rule]->is_shipped(); };
    if (paths_left_ == 0 ||
        static_cast<size_t>(std::ranges::count_if(path, is_shipped)) > kMostShippedInCycle) {
      return false;
    }
    --paths_left_;
    if (path.size() == length) {
      return boost::edge(path.back(), path[0], graph).second && rules_that_stop(path).empty();
    }
    for (const size_t next : boost::make_iterator_range(adjacent_vertices(path.back(), graph))) {
      if (!is_open_[next] || component_[next] != component_[path[0]] ||
          path.size() + way_back_[next] > length || std::ranges::count(path, next) > 0) {
        continue;
      }
      path.push_back(next);
      if (extend(path, length)) return true;
      path.pop_back();
    }
    return false;
  }

  const RuleGraph& graph_;
  std::vector<bool> is_open_;      // For each rule: it is not known to stop.
  std::vector<size_t> component_;  // For each open rule.
  std::vector<size_t> way_back_;   // For each rule: the fewest feeds to the start of the search.
  size_t paths_left_ = 0;
};

RuleGraph::RuleGraph(const RuleSet& rules) {
  for (const RulePtr& rule : rules.rules) {
    bool is_listed = false;
    bool repeats = false;
    for (const Phase& phase : rules.phases) {
      if (std::ranges::count(phase.rules, rule) == 0) continue;
      is_listed = true;
      repeats = repeats || (phase.to_fixpoint && !phase.searches);
    }
    if (!is_listed) continue;
    rules_.push_back(rule);
    steps_.push_back(outline(*rule));
    runs_to_fixpoint_.push_back(repeats);
    boost::add_vertex(graph_);
  }
  const std::vector<Contacts> contacts(steps_.begin(), steps_.end());
  for (size_t from = 0; from < rules_.size(); ++from) {
    poll_interrupt();
    for (size_t to = 0; to < rules_.size(); ++to) {
      const std::optional<Feed> feed = find_feed(contacts[from], contacts[to]);
      if (feed) boost::add_edge(from, to, Feed{from, to, feed->is_direct}, graph_);
    }
  }
}

std::vector<RuleGraph::Feed> RuleGraph::feeds() const {
  std::vector<Feed> all;
  for (const auto& edge : boost::make_iterator_range(edges(graph_))) all.push_back(graph_[edge]);
  return all;
}

std::vector<RuleGraph::Cycle> RuleGraph::open_cycles(const std::vector<RulePtr>& chosen) const {
  CycleSearch search(*this);
  std::vector<Cycle> cycles;
  std::set<size_t> named;
  for (const RulePtr& rule : chosen) {
    const size_t number = std::ranges::find(rules_, rule) - rules_.begin();
    if (number == rules_.size() || named.contains(number)) continue;
    const Cycle cycle = search.through(number);
    named.insert(cycle.begin(), cycle.end());
    if (!cycle.empty()) cycles.push_back(cycle);
  }
  return cycles;
}

}  // namespace xqopt::check

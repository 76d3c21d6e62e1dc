#pragma once

// Which rules can feed which.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// Rules that can feed each other in turn, and of which nothing shows that they stop.
struct RuleCycle {
  std::vector<std::string> rules;  ///< Each feeds the next, and the last the first.
  std::string report;              ///< A line with the first rule's place.
};

struct RuleGraphOptions : RuleOptions {
  /// Rules or families. The graph then has these, and the rules that feed them or that they feed.
  std::vector<std::string> only;
};

struct RuleGraph {
  struct Rule {
    std::string name;
    std::string family;
    std::string origin;
    bool is_chosen = false;  ///< `only` names it.
  };
  /// A firing of one rule can make or complete a match of the other.
  struct Feed {
    size_t from = 0;  ///< Both are places in `rules`.
    size_t to = 0;
    /// Otherwise the first rule only puts a term in a new place, and that term may be anything.
    bool is_direct = false;
  };

  std::vector<Rule> rules;
  std::vector<Feed> feeds;
  std::vector<RuleCycle> cycles;

  /// A line for each rule with those that it feeds, and one for each cycle.
  std::string text() const;
  /// As the bytes of a "dot", "svg", "png" or "pdf" file.
  std::string render(const std::string& format = "svg") const;
};

}  // namespace xqopt::api
#pragma GCC visibility pop

#pragma once

// Proving rules from the written meanings of their operators.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct RuleProof {
  std::string rule;
  std::string origin;   ///< Its file and line.
  std::string verdict;  ///< "proved", "refuted" or "open".
  /// Set if the proof covers only lists of operands up to this length.
  std::optional<size_t> longest_list;
  bool holds_both_ways = false;  ///< If not, the rule may skip errors.
  std::vector<std::string> lemmas;
  /// The obligation that stuck, or the kind of difference that a counterexample shows.
  std::string reason;
  std::string details;       ///< The case that stuck, or the counterexample.
  std::string normal_forms;  ///< With ProveOptions::explain.
  std::string smt;           ///< With ProveOptions::explain: the questions to the solvers.
  std::string report;        ///< What `xqopt prove` prints.
};

struct ProveOptions : RuleOptions, SearchOptions {
  std::vector<std::string> only;  ///< Rules or families; by default all that are loaded.
  bool check = true;              ///< Search for a counterexample to a rule that is not proved.
  bool explain = false;
  double time_limit = 60;  ///< Seconds for the proof of one rule.
  std::function<void(const RuleProof&)> on_proof;
};

struct ProveReport {
  std::vector<RuleProof> proofs;

  size_t count(std::string_view verdict) const;
  bool ok() const { return count("proved") == proofs.size(); }
  std::string summary() const;  ///< "3 proved, 1 refuted, 0 open"
};

}  // namespace xqopt::api
#pragma GCC visibility pop

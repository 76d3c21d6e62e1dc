#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "rules/engine/rewriting/rule.h"

// Proves rules from the written meanings of their operators; docs/proving.md has the method.

namespace xqopt::proof {

struct ProofOptions {
  bool explains = false;       ///< Whether to keep the normal forms and the questions.
  double seconds_a_rule = 60;  ///< After that, a rule is open.
};

struct Proof {
  enum class Verdict : uint8_t {
    Proved,
    Bounded,  ///< Proved where each list of operands is short.
    Open,
  };
  struct Question {
    std::string claim;
    std::string script;  ///< SMT-LIB. The claim holds if the answer is `unsat`.
  };

  Verdict verdict = Verdict::Open;
  size_t cases = 0;
  size_t longest_list = 0;       ///< For Bounded.
  bool holds_both_ways = false;  ///< The right side also fails wherever the left side does.
  std::set<std::string> lemmas;
  std::set<std::string> ignored_guards;  ///< Those that say nothing to the prover.

  // For an open rule.
  std::string obstacle;
  std::string stuck_case;  ///< The two sides in the case that it is about, if any.

  std::string normal_forms;
  std::vector<Question> questions;
};

class Prover {
 public:
  /// Throws an Error if the lemmas or a meaning cannot be read.
  explicit Prover(std::shared_ptr<const Signature> signature, ProofOptions options = {});
  ~Prover();

  /// `rule` is proved without its `prefer` guards. It never looks for a counterexample.
  Proof prove(const Rule& rule);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace xqopt::proof

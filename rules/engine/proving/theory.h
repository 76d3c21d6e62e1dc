#pragma once

#include <chrono>
#include <optional>
#include <set>

#include "rules/engine/proving/formula.h"
#include "rules/engine/proving/solver.h"

namespace xqopt::proof {

/// How hard the solvers try. Most obligations fall at once to instantiating quantifiers by the
/// terms at hand, and most guesses that are wrong fail as quickly.
enum class Effort : uint8_t { Quick, Thorough };

/// The solvers, and what holds in every proof.
struct Solvers {
  Solver z3{{"z3", "-in"}};
  Solver cvc5{
      {"cvc5", "--lang=smt2", "--incremental", "--full-saturate-quant", "--rlimit-per=40000"}};
  std::string encoding;  ///< The text of encoding.smt2.
};

/// What is known of the symbols in a Logic, and the way to ask what follows from it.
class Theory {
 public:
  Theory(Logic& logic, Solvers& solvers);

  /// An axiom that says what `symbol` stands for. It goes with each question that has the symbol.
  void define(const std::string& symbol, Formula axiom);
  /// The same for an axiom that is large and seldom needed. A question is first asked without it.
  void define_in_depth(const std::string& symbol, Formula axiom) {
    deep_.insert(symbol);
    define(symbol, axiom);
  }
  bool defines(const std::string& symbol) const { return definitions_.contains(symbol); }
  /// A lemma goes with each question that has all of its `subjects`. A clause of it that begins
  /// with a call such as `compare("<", a, b)` also needs that word.
  void add_lemma(const std::string& name, Formula statement, std::set<std::string> subjects);

  /// Past it, a question throws an Obstacle, and so does check_deadline().
  void set_deadline(double seconds);
  /// The seconds that are left.
  double check_deadline() const;

  /// The questions that go unanswered after this call share one allowance, past which all do. It
  /// counts the solvers' steps, so that a wrong rule is given up early, and alike on every machine.
  void renew_allowance() { wasted_steps_ = thorough_failures_ = 0; }

  struct Proof {
    std::set<std::string> lemmas;
    std::string script;  ///< Empty if no solver was needed.
  };
  /// Free variables stand for any value.
  std::optional<Proof> prove(const Formulas& hypotheses, Formula goal, Effort effort);
  /// The question in SMT-LIB. The goal follows if the answer is `unsat`.
  std::string script(const Formulas& hypotheses, Formula goal) const;

 private:
  struct Lemma {
    std::string name;
    Formula statement;
    std::set<std::string> subjects;
    Formula word = nullptr;
  };
  /// What goes with a question: nothing; the lemmas and the small definitions; all definitions; or
  /// also the advice to try each node. The less it is, the fewer ways a solver has to go astray.
  enum class Reach : uint8_t { Bare, Surface, Definitions, AllNodes };
  std::optional<Proof> ask(Solver& solver, const std::string& question, int steps = 0);
  std::string preamble() const;
  std::string question(const Formulas& hypotheses, Formula goal, Reach reach) const;

  std::chrono::steady_clock::time_point deadline_ = std::chrono::steady_clock::time_point::max();
  int64_t wasted_steps_ = 0;
  int64_t thorough_failures_ = 0;
  int64_t steps_of_z3_ = 0;  // So far. It counts on from one question to the next.
  Logic& logic_;
  Solvers& solvers_;
  std::map<std::string, Formulas> definitions_;
  std::set<std::string> deep_;
  std::vector<Lemma> lemmas_;
  struct Answer {
    std::string question;
    std::optional<Proof> proof;
    bool is_final = false;  // Both solvers have tried.
  };
  std::map<Formula, Answer> answers_;
};

}  // namespace xqopt::proof

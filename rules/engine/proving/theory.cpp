#include "rules/engine/proving/theory.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/script_writer.h"

namespace xqopt::proof {

Theory::Theory(Logic& logic, Solvers& solvers) : logic_(logic), solvers_(solvers) {
  // Without a search for models, Z3 gives up as soon as no quantifier has a new instance.
  solvers.z3.begin("(set-option :auto_config false)\n(set-option :smt.mbqi false)\n" + preamble());
  solvers.cvc5.begin(preamble());
}

std::string Theory::preamble() const {
  return "(set-option :produce-unsat-cores true)\n(set-logic ALL)\n" + solvers_.encoding;
}

std::string Theory::script(const Formulas& hypotheses, Formula goal) const {
  return preamble() + question(hypotheses, goal, Reach::Definitions);
}

void Theory::define(const std::string& symbol, Formula axiom) {
  Formulas& axioms = definitions_[symbol];
  if (axiom != logic_.yes && std::ranges::count(axioms, axiom) == 0) axioms.push_back(axiom);
}

void Theory::set_deadline(double seconds) {
  deadline_ = std::chrono::steady_clock::now() +
              std::chrono::milliseconds(static_cast<int64_t>(std::min(seconds, 1e9) * 1000));
}

double Theory::check_deadline() const {
  constexpr double kAnHour = 3600;
  const std::chrono::duration<double> left = deadline_ - std::chrono::steady_clock::now();
  if (left.count() <= 0) throw Obstacle{"the time for one rule ran out"};
  return std::min(left.count(), kAnHour);
}

void Theory::add_lemma(const std::string& name, Formula statement, std::set<std::string> subjects) {
  for (const Formula part : logic_.conjuncts(statement)) {
    lemmas_.push_back({name, part, subjects});
    for_each_part({part}, [&](Formula call) {
      if (call->kind == FormulaNode::Kind::Symbol && call->arguments.size() > 1 &&
          call->arguments[0]->kind == FormulaNode::Kind::Word && lemmas_.back().word == nullptr) {
        lemmas_.back().word = call->arguments[0];
      }
    });
  }
}

std::string Theory::question(const Formulas& hypotheses, Formula goal, Reach reach) const {
  ScriptWriter writer(solvers_.encoding, reach == Reach::AllNodes);
  std::string assertions;
  std::set<std::string> symbols;
  std::set<std::string> subjects;
  std::set<Formula> words;
  std::vector<bool> is_taken(lemmas_.size());
  Formulas pending = hypotheses;
  pending.push_back(logic_.negation(goal));
  for (const Formula formula : pending) assertions += writer.assertion(formula);
  while (!pending.empty() && reach != Reach::Bare) {
    Formulas next;
    for_each_part(pending, [&](Formula part) {
      if (part->kind == FormulaNode::Kind::Word) words.insert(part);
      if (part->kind != FormulaNode::Kind::Symbol || !symbols.insert(part->name).second) return;
      // A lemma about a function is also about its errors.
      if (part->name.ends_with(" fails")) {
        subjects.insert(part->name.substr(0, part->name.rfind(' ')));
      }
      subjects.insert(part->name);
      const auto axioms = definitions_.find(part->name);
      if (axioms != definitions_.end() &&
          (reach != Reach::Surface || !deep_.contains(part->name))) {
        std::ranges::copy(axioms->second, std::back_inserter(next));
      }
    });
    for (const Formula axiom : next) assertions += writer.assertion(axiom);
    for (size_t i = 0; i < lemmas_.size(); ++i) {
      const Lemma& lemma = lemmas_[i];
      const bool has_word = lemma.word == nullptr || words.contains(lemma.word);
      if (is_taken[i] || !has_word || !std::ranges::includes(subjects, lemma.subjects)) continue;
      is_taken[i] = true;
      next.push_back(lemma.statement);
      assertions +=
          writer.lemma(lemma.statement, fmt::format("lemma.{}.{}", i, lemma.name), lemma.subjects);
    }
    pending = std::move(next);
  }
  return writer.declarations() + assertions + "(check-sat)\n";
}

/// The solvers' own limits count steps, so that a verdict does not depend on the machine's speed.
/// Z3 takes its limit here, and cvc5 on its command line.
std::optional<Theory::Proof> Theory::ask(Solver& solver, const std::string& question, int steps) {
  const std::string limited = steps == 0 ? question + "(get-unsat-core)\n"
                                         : fmt::format(
                                               "(set-option :rlimit {})\n{}(set-option :rlimit 0)\n"
                                               "(get-unsat-core)\n(get-info :rlimit)\n",
                                               steps, question);
  std::optional<std::string> answer = solver.ask(limited, check_deadline());
  int64_t spent = 0;
  if (const size_t count = answer ? answer->rfind(":rlimit ") : std::string::npos;
      count != std::string::npos) {
    const int64_t total = std::strtoll(answer->c_str() + answer->find(' ', count), nullptr, 10);
    spent = std::max<int64_t>(0, total - std::exchange(steps_of_z3_, total));
  }
  // Anything before the verdict is a complaint, after which a solver goes on with part of the text.
  if (!answer || !answer->starts_with("unsat\n")) {
    // Reading a question takes about as long as two steps for each character.
    wasted_steps_ += spent + 2 * std::ssize(question);
    return std::nullopt;
  }
  std::ranges::replace_if(*answer, [](char c) { return c == '(' || c == ')'; }, ' ');
  Proof proof{{}, preamble() + question};
  std::istringstream words(*answer);
  for (std::string word; words >> word;) {
    if (word.starts_with("lemma.")) proof.lemmas.insert(word.substr(word.rfind('.') + 1));
  }
  return proof;
}

std::optional<Theory::Proof> Theory::prove(const Formulas& hypotheses, Formula goal,
                                           Effort effort) {
  const Formula claim = logic_.implies(logic_.all(hypotheses), goal);
  if (claim == logic_.yes || std::ranges::count(hypotheses, goal) > 0) return Proof{};
  constexpr int kQuickSteps = 120'000;
  constexpr int kThoroughSteps = 600'000;
  constexpr int64_t kMostWastedSteps = 3'000'000;
  constexpr int64_t kMostThoroughFailures = 3;
  Answer& answer = answers_[claim];
  if (answer.question.empty() && effort == Effort::Quick && wasted_steps_ > kMostWastedSteps) {
    return std::nullopt;
  }
  if (effort == Effort::Thorough && thorough_failures_ == kMostThoroughFailures) {
    return answer.proof;
  }
  if (answer.question.empty()) {
    for (const Reach reach : {Reach::Bare, Reach::Surface, Reach::Definitions}) {
      const std::string smaller = std::exchange(answer.question, question(hypotheses, goal, reach));
      if (answer.question != smaller) answer.proof = ask(solvers_.z3, answer.question, kQuickSteps);
      if (answer.proof) break;
    }
  }
  if (!answer.proof && effort == Effort::Thorough && !std::exchange(answer.is_final, true)) {
    answer.proof = ask(solvers_.z3, question(hypotheses, goal, Reach::AllNodes), kThoroughSteps);
    if (!answer.proof) answer.proof = ask(solvers_.cvc5, answer.question);
    if (!answer.proof) ++thorough_failures_;
  }
  return answer.proof;
}

}  // namespace xqopt::proof

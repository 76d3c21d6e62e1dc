#include "rules/engine/proving/theory.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "rules/engine/proving/obstacle.h"
#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

using Shape = FormulaNode::Kind;

std::string_view sort_name(Domain domain) {
  constexpr std::string_view kNames[] = {"Bool", "Int", "Real", "Item", "Items"};
  return kNames[static_cast<size_t>(domain)];
}

/// Writes formulas in SMT-LIB, and collects the declarations that they need.
class ScriptWriter {
 public:
  explicit ScriptWriter(const std::string& encoding) : encoding_(encoding) {}

  std::string assertion(Formula formula, const std::string& name = "") {
    for (const Formula variable : formula->free) {
      declared(variable_name(variable), {}, variable->domain);
    }
    if (name.empty()) return fmt::format("(assert {})\n", text(formula));
    return fmt::format("(assert (! {} :named {}))\n", text(formula), name);
  }

  std::string declarations() const {
    return words_.size() < 2
               ? declarations_
               : fmt::format("{}(assert (distinct {}))\n", declarations_, fmt::join(words_, " "));
  }

 private:
  static std::string variable_name(Formula variable) {
    const char letter = variable->name.empty() ? 'b' : variable->name == "#" ? 'p' : 'v';
    return fmt::format("{}{}{}", letter, variable->number, sort_name(variable->domain));
  }

  const std::string& declared(const std::string& name, const Formulas& arguments, Domain domain) {
    std::vector<std::string_view> sorts;
    for (const Formula argument : arguments) sorts.push_back(sort_name(argument->domain));
    const std::string signature = fmt::format("({}) {}", fmt::join(sorts, " "), sort_name(domain));
    const auto [entry, is_new] = names_.try_emplace({name, signature}, name);
    if (!is_new ||
        encoding_.find(fmt::format("(declare-fun {} {})", name, signature)) != std::string::npos) {
      return entry->second;
    }
    // A user's text may hold anything, so only its plain characters are kept, after a number.
    std::string& safe = entry->second;
    if (safe[0] != 'v' || !arguments.empty() ||
        !std::isdigit(static_cast<unsigned char>(safe[1]))) {
      std::ranges::replace_if(
          safe, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; }, '_');
      safe = fmt::format("f{}_{}", names_.size(), safe.substr(0, 40));
    }
    declarations_ += fmt::format("(declare-fun {} {})\n", safe, signature);
    return safe;
  }

  std::string quantifier(std::string_view keyword, Formula formula, const std::string& body) {
    std::string variables;
    for (const Formula variable : formula->bound) {
      variables += fmt::format("({} {})", variable_name(variable), sort_name(variable->domain));
    }
    if (formula->arguments.size() == 1) {
      return fmt::format("({} ({}) {})", keyword, variables, body);
    }
    return fmt::format("({} ({}) (! {} :pattern ({})))", keyword, variables, body,
                       text(formula->arguments[1]));
  }

  std::string text(Formula formula) {
    check_stack();
    std::string head = formula->name;
    switch (formula->kind) {
      case Shape::Variable: return variable_name(formula);
      case Shape::Number:
        return formula->number < 0
                   ? fmt::format("(- {})", 0 - static_cast<uint64_t>(formula->number))
                   : std::to_string(formula->number);
      case Shape::Word: return *words_.insert(declared('"' + head, {}, Domain::Item)).first;
      case Shape::Exists: return quantifier("exists", formula, text(formula->arguments[0]));
      case Shape::Symbol: head = declared(head, formula->arguments, formula->domain); break;
      case Shape::Builtin:
        if (formula->is("not") && formula->arguments[0]->kind == Shape::Exists) {
          const Formula inner = formula->arguments[0];
          return quantifier("forall", inner, fmt::format("(not {})", text(inner->arguments[0])));
        }
    }
    if (formula->arguments.empty()) return head;
    for (const Formula argument : formula->arguments) head += " " + text(argument);
    return "(" + head + ")";
  }

  const std::string& encoding_;
  std::map<std::pair<std::string, std::string>, std::string> names_;
  std::set<std::string> words_;
  std::string declarations_;
};

}  // namespace

Theory::Theory(Logic& logic, Solvers& solvers) : logic_(logic), solvers_(solvers) {
  // Without a search for models, Z3 gives up as soon as no quantifier has a new instance.
  solvers.z3.begin("(set-option :auto_config false)\n(set-option :smt.mbqi false)\n" + preamble());
  solvers.cvc5.begin(preamble());
}

std::string Theory::preamble() const {
  return "(set-option :produce-unsat-cores true)\n(set-logic ALL)\n" + solvers_.encoding;
}

std::string Theory::script(const Formulas& hypotheses, Formula goal) const {
  return preamble() + question(hypotheses, goal);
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
  lemmas_.push_back({name, statement, std::move(subjects)});
}

std::string Theory::question(const Formulas& hypotheses, Formula goal) const {
  ScriptWriter writer(solvers_.encoding);
  std::string assertions;
  std::set<std::string> symbols;
  std::set<std::string> subjects;
  std::vector<bool> is_taken(lemmas_.size());
  Formulas pending = hypotheses;
  pending.push_back(logic_.negation(goal));
  for (const Formula formula : pending) assertions += writer.assertion(formula);
  while (!pending.empty()) {
    Formulas next;
    for_each_part(pending, [&](Formula part) {
      if (part->kind != Shape::Symbol || !symbols.insert(part->name).second) return;
      // A lemma about a function is also about its errors.
      if (part->name.ends_with(" fails")) {
        subjects.insert(part->name.substr(0, part->name.rfind(' ')));
      }
      subjects.insert(part->name);
      const auto axioms = definitions_.find(part->name);
      if (axioms != definitions_.end()) std::ranges::copy(axioms->second, std::back_inserter(next));
    });
    for (const Formula axiom : next) assertions += writer.assertion(axiom);
    for (size_t i = 0; i < lemmas_.size(); ++i) {
      if (is_taken[i] || !std::ranges::includes(subjects, lemmas_[i].subjects)) continue;
      is_taken[i] = true;
      next.push_back(lemmas_[i].statement);
      assertions += writer.assertion(lemmas_[i].statement, "lemma." + lemmas_[i].name);
    }
    pending = std::move(next);
  }
  return writer.declarations() + assertions + "(check-sat)\n";
}

/// The solvers' own limits count steps, so that a verdict does not depend on the machine's speed.
/// Z3 takes its limit here, and cvc5 on its command line.
std::optional<Theory::Proof> Theory::ask(Solver& solver, const std::string& question, int steps) {
  const std::string limited =
      steps == 0
          ? question
          : fmt::format("(set-option :rlimit {})\n{}(set-option :rlimit 0)\n", steps, question);
  std::optional<std::string> answer = solver.ask(limited + "(get-unsat-core)\n", check_deadline());
  // Anything before the verdict is a complaint, after which a solver goes on with part of the text.
  if (!answer || !answer->starts_with("unsat\n")) return std::nullopt;
  std::ranges::replace_if(*answer, [](char c) { return c == '(' || c == ')'; }, ' ');
  Proof proof{{}, preamble() + question};
  std::istringstream words(*answer);
  for (std::string word; words >> word;) {
    if (word.starts_with("lemma.")) proof.lemmas.insert(word.substr(word.find('.') + 1));
  }
  return proof;
}

std::optional<Theory::Proof> Theory::prove(const Formulas& hypotheses, Formula goal,
                                           Effort effort) {
  const Formula claim = logic_.implies(logic_.all(hypotheses), goal);
  if (claim == logic_.yes || std::ranges::count(hypotheses, goal) > 0) return Proof{};
  if (const auto known = answers_.find({claim, effort}); known != answers_.end()) {
    return known->second;
  }
  std::optional<Proof> proof;
  if (effort == Effort::Quick) {
    proof = ask(solvers_.z3, question(hypotheses, goal), 120'000);
  } else {
    proof = prove(hypotheses, goal, Effort::Quick);
    if (!proof) proof = ask(solvers_.cvc5, question(hypotheses, goal));
  }
  return answers_[{claim, effort}] = proof;
}

}  // namespace xqopt::proof

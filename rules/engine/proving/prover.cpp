#include "rules/engine/proving/prover.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "algebra/term/printer.h"
#include "grammar/notation/data_folder.h"
#include "rules/engine/checking/rule_variants.h"
#include "rules/engine/proving/comparison.h"
#include "rules/engine/proving/generalization.h"
#include "rules/engine/proving/hypotheses.h"
#include "rules/engine/proving/induction.h"
#include "rules/engine/proving/lemmas.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

using Summaries = std::vector<NormalForms::Summary>;

/// An obligation of an instance that no solver has met.
struct Stuck {
  Question question;
  std::string sides;
};

Sketch find_unknown(const Case& in, const Sketch& given,
                    const std::function<bool(const Sketch&)>& is_wanted) {
  const Sketch sketch = in.resolved(given);
  if (sketch->id > 0 && is_wanted(sketch)) return sketch;
  for (const Sketches& group : sketch->operands) {
    for (const Sketch& operand : in.spliced(group)) {
      if (Sketch found = find_unknown(in, operand, is_wanted)) return found;
    }
  }
  return nullptr;
}

std::string shortened(std::string text) {
  constexpr size_t kLongest = 300;
  if (text.size() <= kLongest) return text;
  text.resize(text.rfind(' ', kLongest));
  return text + " ...";
}

/// A hole is evaluated once for each comprehension that reaches it, so twice above an outer join.
/// If a rule drops the first of those, the right side's first evaluation is the left side's second.
/// These head starts make the last ones meet.
Evaluator::Constructions lag_behind(const Evaluator::Constructions& left,
                                    const Evaluator::Constructions& right) {
  Evaluator::Constructions lag;
  for (const auto& [maker, count] : right) {
    const auto other = left.find(maker);
    if (other != left.end() && other->second != count) lag[maker] = other->second - count;
  }
  return lag;
}

/// The proof of one rule.
class Attempt {
 public:
  Attempt(const Rule& rule, const kernel::Meanings& meanings, const Lemmas& lemmas,
          Solvers& solvers, const ProofOptions& options)
      : rule_(check::without_preferences(rule)),
        meanings_(meanings),
        lemmas_(lemmas),
        options_(options),
        theory_(logic_, solvers) {
    theory_.set_deadline(options.seconds_a_rule);
  }

  Proof run() {
    proof_.holds_both_ways = true;
    try {
      lemmas_.teach(forms_, meanings_);
      for (const Case& shape : cases_of(rule_, meanings_.signature())) prove_case(shape);
      if (!can_fire_) throw Obstacle{"its guards hold of no term that its left side matches"};
      proof_.verdict = proof_.longest_list > 0 ? Proof::Verdict::Bounded : Proof::Verdict::Proved;
    } catch (const Obstacle& obstacle) {
      proof_.obstacle = obstacle.reason;
    } catch (const Stuck& stuck) {
      proof_.obstacle = "not shown: " + stuck.question.claim;
      proof_.stuck_case = stuck.sides;
      if (options_.explains && !stuck.question.script.empty()) {
        proof_.questions.push_back({stuck.question.claim, stuck.question.script});
      }
    }
    proof_.holds_both_ways &= proof_.verdict != Proof::Verdict::Open;
    return proof_;
  }

 private:
  void prove_case(const Case& shape) {
    theory_.check_deadline();
    try {
      for_each_instance(rule_, shape, meanings_, [&](const Instance& instance) {
        try {
          prove_instance(instance);
        } catch (const UnboundVariable& unbound) {
          throw Stuck{{fmt::format("{} is in scope wherever it is read", to_line(unbound.name))},
                      sides_of(instance)};
        }
        if (shape.is_bounded) proof_.longest_list = kLongestList;
      });
    } catch (const NeedsCases& need) {
      const Sketch open =
          find_unknown(shape, shape.left, [&](const Sketch& s) { return s->id == need.unknown; });
      if (!open) throw Obstacle{"a term that it builds has to be known in more detail"};
      for (const Case& part : split_case(shape, open, meanings_.signature())) prove_case(part);
    }
  }

  static std::string sides_of(const Instance& instance) {
    return instance.describe(instance.left) + "\n=>  " + instance.describe(instance.right);
  }

  /// The columns that have to agree, and after them the others that both sides have.
  std::vector<Term> columns_to_compare(const Instance& instance, size_t& needed) const {
    const VariableSet& left = instance.left.columns();
    const VariableSet& right = instance.right.columns();
    const auto refuse = [&](const VariableSet& columns, const char* claim) {
      if (!columns.empty()) {
        throw Stuck{{fmt::format(fmt::runtime(claim), to_line(columns.by_name()[0]))},
                    sides_of(instance)};
      }
    };
    refuse(instance.right.free_variables() - instance.outer, "{} is in scope wherever it is read");
    refuse(left - right - instance.unneeded,
           "the rest of the plan does not read {}, which the right side lacks");
    // Only in a DAG, or as the name of an outer variable, can a name stand for something else
    // above.
    const VariableSet added = right - left - instance.fresh - instance.unneeded;
    refuse(meanings_.signature().is_dag() ? added : added & instance.outer,
           "the new column {} hides nothing that the rest of the plan reads");
    std::vector<Term> columns = (left - instance.unneeded).by_name();
    needed = columns.size();
    for (const Term& name : (left & right & instance.unneeded).by_name()) columns.push_back(name);
    return columns;
  }

  Side side_of(const Outcome& outcome, const Term& term, const std::vector<Term>& columns) {
    const bool has_rows = term.is_apply() && has_columns(*term.op().sort, meanings_.signature()) &&
                          !yields_records(*term.op().sort, meanings_);
    Side side;
    for (const Comprehension& given : outcome.value) {
      const Comprehension& loop = side.sequence.emplace_back(forms_.apart(given));
      Formulas& values = side.values.emplace_back();
      const Surroundings around = Surroundings().within(loop);
      if (!has_rows) values.push_back(forms_.item(loop.member, around));
      for (const Term& name : has_rows ? columns : std::vector<Term>()) {
        const NormalForm* cell = find_cell(as_row(loop.member), name);
        if (cell == nullptr) throw UnboundVariable{name};
        values.push_back(forms_.whole(*cell, around));
      }
    }
    return side;
  }

  /// One column stands for many, which is wrong only where two lists of them could differ in order.
  static void check_list_orders(const Instance& instance, const std::set<const Parameter*>& ordered,
                                bool on_the_left) {
    for (const auto& [parameter, list] : instance.covered_lists) {
      if (ordered.contains(parameter)) {
        throw Obstacle{"the order of " + list + " matters, and is not known"};
      }
    }
    std::set<std::string> recipes;
    std::set<const Parameter*> others = ordered;
    for (const auto& [parameter, recipe] : instance.built_lists) {
      if (ordered.contains(parameter)) recipes.insert(recipe);
      others.erase(parameter);
    }
    if (recipes.size() > 1 || (!recipes.empty() && (on_the_left || !others.empty()))) {
      throw Obstacle{"the order of " + *recipes.begin() + " matters, and is not known"};
    }
  }

  /// If so, the comparison assumes it from then on.
  bool shows_no_error(Comparison& comparison, Formula error, Effort effort = Effort::Quick) {
    const auto is_absent = [&](Formula cause) {
      return comparison.proves(
          logic_.negation(cause),
          "the right side raises no new error, as it would if " + shortened(to_text(cause)),
          effort);
    };
    // One question is quicker than several, but those are easier and say more when they fail.
    if (!comparison.proves(logic_.negation(error), "the right side raises no new error") &&
        !std::ranges::all_of(error->is("or") ? error->arguments : Formulas{error}, is_absent)) {
      return false;
    }
    comparison.assume(logic_.negation(error));
    return true;
  }

  static Outcome evaluate_left(const Instance& instance, Evaluator& evaluator, const Cells& scope) {
    try {
      return evaluator.evaluate({instance.left, scope, Path()}, {});
    } catch (const UnboundVariable& unbound) {
      throw IllFormed{unbound.name};
    }
  }

  void prove_instance(const Instance& instance, const Evaluator::Constructions& head_start = {}) {
    theory_.check_deadline();
    proof_.ignored_guards.insert(instance.ignored.begin(), instance.ignored.end());

    Evaluator evaluator(forms_, meanings_, lemmas_.models, instance);
    const Cells scope = outer_scope(instance, forms_);
    forms_.summaries.clear();
    const Outcome left = evaluate_left(instance, evaluator, scope);
    constexpr size_t kMostCases = 250;
    if (head_start.empty() && ++proof_.cases > kMostCases) throw Obstacle{"it has too many cases"};
    size_t needed = 0;
    const std::vector<Term> columns = columns_to_compare(instance, needed);
    const Side left_side = side_of(left, instance.left, columns);
    const Summaries left_summaries = std::exchange(forms_.summaries, {});
    const bool left_has_ordered_list = !evaluator.ordered_lists.empty();
    const Evaluator::Constructions on_the_left = evaluator.constructions;
    evaluator.restart_constructing();
    evaluator.constructions = head_start;
    const Outcome right = evaluator.evaluate({instance.right, scope}, {});
    const Side right_side = side_of(right, instance.right, columns);
    const Summaries right_summaries = std::exchange(forms_.summaries, {});
    const Evaluator::Constructions lag = lag_behind(on_the_left, evaluator.constructions);
    check_list_orders(instance, evaluator.ordered_lists, left_has_ordered_list);
    Formulas facts = hypotheses_of(instance, invariants_, meanings_, evaluator, forms_);
    facts.push_back(logic_.all(evaluator.constants));
    if (options_.explains) explain(instance, left, right);

    std::vector<std::string> names;
    for (size_t i = 0; i < needed; ++i) names.push_back("column " + to_line(columns[i]));
    if (!instance.left.is_apply() ||
        !has_columns(*instance.left.op().sort, meanings_.signature()) ||
        yields_records(*instance.left.op().sort, meanings_)) {
      names = {"each item"};
    }
    const bool is_ordered = !instance.left.is_apply() ||
                            !kernel::is_bag(meanings_.signature(), *instance.left.op().sort);
    Comparison comparison(forms_, facts);
    comparison.assume(logic_.negation(left.error));
    const auto succeeds = [&](Effort effort) {
      return shows_no_error(comparison, right.error, effort) &&
             comparison.are_equal(left_side, right_side, names, is_ordered, effort);
    };
    theory_.renew_allowance();
    bool is_proved = succeeds(Effort::Quick);
    if (!is_proved && learns_by_induction(instance)) {
      --proof_.cases;
      return prove_instance(instance, head_start);
    }
    if (!is_proved && head_start.empty() && !lag.empty()) {
      try {
        return prove_instance(instance, lag);
      } catch (const Stuck&) {  // NOLINT(bugprone-empty-catch): the first numbering goes on.
      }
      theory_.renew_allowance();
    }
    is_proved = is_proved ||
                (comparison.identify(left_summaries, right_summaries) && succeeds(Effort::Quick)) ||
                (head_start.empty() && succeeds(Effort::Thorough));
    if (!is_proved) {
      const auto& [claim, hypotheses, goal] = comparison.stuck;
      throw Stuck{{claim, goal != nullptr ? theory_.script(hypotheses, goal) : ""},
                  sides_of(instance)};
    }
    theory_.renew_allowance();
    accept(comparison, evaluator, facts, left, right);
  }

  /// Whether there is news on the instance's predicates that call themselves.
  bool learns_by_induction(const Instance& instance) {
    bool has_news = false;
    for (const Fact& fact : instance.facts) {
      if (fact.predicate == nullptr || invariants_.contains(fact.predicate)) continue;
      const Induction found = induce(*fact.predicate, meanings_, lemmas_, forms_);
      theory_.renew_allowance();
      invariants_[fact.predicate] = found.invariants;
      if (found.invariants.empty()) {
        proof_.ignored_guards.insert(fact.predicate->name);
        continue;
      }
      has_news = true;
      note(found.lemmas, found.answered);
    }
    return has_news;
  }

  void note(const std::set<std::string>& lemmas, const std::vector<Question>& answered) {
    proof_.lemmas.insert(lemmas.begin(), lemmas.end());
    for (const Question& question : options_.explains ? answered : std::vector<Question>()) {
      proof_.questions.push_back({question.claim, question.script});
    }
  }

  void accept(Comparison& comparison, const Evaluator& evaluator, const Formulas& facts,
              const Outcome& left, const Outcome& right) {
    note(comparison.lemmas, comparison.answered);
    note(evaluator.models_used, {});
    // From assumptions that contradict each other, anything would follow.
    can_fire_ = can_fire_ || !Comparison(forms_, facts).proves(left.error, "");
    if (!proof_.holds_both_ways) return;
    Comparison backward(forms_, facts);
    backward.assume(logic_.negation(right.error));
    proof_.holds_both_ways = shows_no_error(backward, left.error);
  }

  void explain(const Instance& instance, const Outcome& left, const Outcome& right) {
    proof_.normal_forms += fmt::format("case {}:\n", proof_.cases);
    for (const auto& [term, outcome] :
         {std::pair(&instance.left, &left), {&instance.right, &right}}) {
      std::string text = instance.describe(*term);
      std::ranges::replace(text, '\n', ' ');
      proof_.normal_forms += fmt::format("  {}\n{}", text, to_text(outcome->value, "    "));
      const Formulas causes =
          outcome->error->is("or") ? outcome->error->arguments : Formulas{outcome->error};
      for (const Formula cause : causes) {
        if (cause != logic_.no) proof_.normal_forms += "    fails if " + to_text(cause) + "\n";
      }
    }
  }

  const Rule rule_;
  const kernel::Meanings& meanings_;
  const Lemmas& lemmas_;
  const ProofOptions& options_;
  Logic logic_;
  Theory theory_;
  NormalForms forms_{logic_, theory_};
  Invariants invariants_;
  Proof proof_;
  bool can_fire_ = false;
};

}  // namespace

struct Prover::State {
  ProofOptions options;
  kernel::Meanings meanings;
  Lemmas lemmas{meanings};
  Solvers solvers;
};

Prover::Prover(std::shared_ptr<const Signature> signature, ProofOptions options)
    : state_(new State{options, kernel::Meanings(std::move(signature))}) {
  state_->solvers.encoding = read_source(data_folder() + "/rules/proof/encoding.smt2")->text;
}

Prover::~Prover() = default;

Proof Prover::prove(const Rule& rule) {
  const auto attempt = [&, start = std::chrono::steady_clock::now()](const Rule& tried) {
    ProofOptions options = state_->options;
    options.seconds_a_rule -=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return Attempt(tried, state_->meanings, state_->lemmas, state_->solvers, options).run();
  };
  if (const std::optional<Rule> general = generalized(rule)) {
    if (Proof proof = attempt(*general); proof.verdict == Proof::Verdict::Proved) return proof;
  }
  Proof proof = attempt(rule);
  for (const Solver* solver : {&state_->solvers.z3, &state_->solvers.cvc5}) {
    if (proof.verdict == Proof::Verdict::Open && solver->is_missing()) {
      proof.obstacle += fmt::format("; {} is not installed", solver->name());
    }
  }
  return proof;
}

}  // namespace xqopt::proof

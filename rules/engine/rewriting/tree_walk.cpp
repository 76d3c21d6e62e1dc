// Rewriting a tree. A visit is given an occurrence, and leaves the rewritten term in it.

#include <unordered_set>

#include "algebra/term/few_terms.h"
#include "rules/engine/rewriting/rewriting.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

class TreeWalk {
 public:
  explicit TreeWalk(Rewriting& rewriting)
      : rewriting_(rewriting), phase_(rewriting.phase()), normal_forms_(rewriting.normal_forms()) {}

  void visit(Occurrence& occurrence) {
    check_stack();
    while (!occurrence.term().is_apply()) {
      if (!fire(occurrence) || !phase_.to_fixpoint) return;
    }
    if (!phase_.to_fixpoint) {
      pass(occurrence);
      return;
    }
    LoopWatch watch;
    Term start;
    const size_t firings_at_start = rewriting_.log().size();
    while (!normal_forms_.has(occurrence) && !rewriting_.stopped()) {
      Term before = occurrence.term();
      const size_t firings = rewriting_.log().size();
      const bool fired_here = pass(occurrence);
      // If only operands have changed, one more pass can find something new only if they share
      // variables: a changed input may tell more about a column that a predicate reads.
      if (rewriting_.log().size() == firings ||
          !(fired_here || phase_.top_down || occurrence.term().has_variables())) {
        return normal_forms_.add(occurrence);
      }
      // Most occurrences change only once, so the watch for loops starts at the second change.
      if (!start) {
        start = std::move(before);
        continue;
      }
      if (watch.is_new()) {
        watch.see(start, {rewriting_.log().data(), firings_at_start});
        watch.see(before, {rewriting_.log().data(), firings});
      }
      watch.see(occurrence.term(), rewriting_.log());
    }
  }

 private:
  /// An operator whose operands are being rewritten, with those done so far.
  struct Frame {
    const Frame* outer;
    const Occurrence& occurrence;
    FewTerms operands;
    size_t index = 0;
  };

  /// Says whether a rule fired at the occurrence itself, and not only below it.
  bool pass(Occurrence& occurrence) {
    if (!phase_.top_down) {
      visit_open_operands(occurrence);
      return fire(occurrence);
    }
    const Term matched = occurrence.term();
    if (!fire(occurrence)) {
      visit_open_operands(occurrence);
      return false;
    }
    if (!phase_.to_fixpoint) visit_survivors(occurrence, matched);
    return true;
  }

  void visit_open_operands(Occurrence& occurrence) {
    for (const Term& operand : occurrence.term().children()) {
      if (normal_forms_.has_everywhere(operand)) continue;
      return visit_operands(occurrence, [this](Occurrence& below) { visit(below); });
    }
  }

  /// A `once` phase must not match what it has just made, or `X => Op(X)` would never end. So after
  /// a firing it goes on only in the subterms that the rule has carried over.
  [[gnu::noinline]] void visit_survivors(Occurrence& occurrence, const Term& matched) {
    std::unordered_set<Term> survivors;
    for_each_subterm(matched, [&](const Term& term) { survivors.insert(term); });
    survivors.erase(matched);
    visit_among(occurrence, survivors);
  }

  void visit_among(Occurrence& occurrence, const std::unordered_set<Term>& survivors) {
    check_stack();
    if (survivors.contains(occurrence.term())) return visit(occurrence);
    visit_operands(occurrence, [&](Occurrence& operand) { visit_among(operand, survivors); });
  }

  /// Visits the inputs first. The term is rebuilt before its dependents are visited, so that they
  /// see the columns of the new inputs.
  template <class Visit>
  void visit_operands(Occurrence& occurrence, const Visit& visit_one) {
    if (!occurrence.term().is_apply()) return;
    const Term start = occurrence.term();
    Frame frame{innermost_, occurrence};
    innermost_ = &frame;
    bool is_stale = false;
    const auto catch_up = [&] {
      if (!std::exchange(is_stale, false)) return;
      occurrence.move_on(start.with_children(span_of(frame.operands)));
      rewriting_.inherit_place(occurrence.term(), start);
    };
    for (const Group group : {Group::Input, Group::Dependent, Group::Static}) {
      const Term::Span operands = operands_in(start, group);
      for (const Term& operand : operands) {
        const size_t i = frame.index = &operand - start.children().data();
        if (is_stale && start.has_variables() &&
            (&operand == operands.data() ||
             &parameter_of(start, i) != &parameter_of(start, i - 1))) {
          catch_up();
        }
        if (operand.is_apply() ? normal_forms_.has_everywhere(operand) : group == Group::Static) {
          continue;
        }
        Occurrence below(occurrence, i);
        visit_one(below);
        if (below.term() == operand) continue;
        if (frame.operands.empty()) {
          frame.operands.assign(start.children().begin(), start.children().end());
        }
        frame.operands[i] = below.term();
        is_stale = true;
      }
    }
    catch_up();
    innermost_ = frame.outer;
  }

  bool fire(Occurrence& occurrence) {
    Term after = rewriting_.fire(occurrence, whole_plan_);
    if (!after) return false;
    occurrence.move_on(std::move(after));
    return true;
  }

  Term whole_plan(Term term) const {
    for (const Frame* frame = innermost_; frame != nullptr; frame = frame->outer) {
      const Term& parent = frame->occurrence.term();
      FewTerms operands = frame->operands;
      if (operands.empty()) operands.assign(parent.children().begin(), parent.children().end());
      operands[frame->index] = std::move(term);
      term = parent.with_children(span_of(operands));
      rewriting_.inherit_place(term, parent);
    }
    return term;
  }

  Rewriting& rewriting_;
  const Phase& phase_;
  NormalForms& normal_forms_;
  const Frame* innermost_ = nullptr;
  const Rewriting::WholePlan whole_plan_ = [this](const Term& term) { return whole_plan(term); };
};

}  // namespace

Term rewrite_tree(Rewriting& rewriting, const Term& root) {
  Occurrence occurrence(rewriting.analysis(), root);
  TreeWalk(rewriting).visit(occurrence);
  return occurrence.term();
}

}  // namespace xqopt

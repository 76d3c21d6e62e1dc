// Rewriting a DAG. A pass tries the rules once at each distinct subterm, as if it had one parent
// that needs all that its parents need. So a shared subplan stays shared, and so do the nodes it
// constructs.

#include <bit>
#include <deque>
#include <map>

#include "algebra/guide/analysis.h"
#include "algebra/term/dag.h"
#include "rules/engine/rewriting/rewriting.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// Whether rules may fire at `parent[child]`.
bool is_rewritable(const Term& parent, size_t child) {
  return parent[child].is_apply() || parameter_of(parent, child).sort->is_items();
}

class DagPass {
 protected:
  explicit DagPass(Rewriting& rewriting) : rewriting_(rewriting) {}

  Term fire(const Term& term, const VariableSet& needed, const Rewriting::WholePlan& whole_plan) {
    if (rewriting_.stopped()) return {};
    const Occurrence occurrence(rewriting_.analysis(), term, needed);
    if (rewriting_.normal_forms().has(occurrence)) return {};
    Term after = rewriting_.fire(occurrence, whole_plan);
    if (!after) rewriting_.normal_forms().add(occurrence);
    return after;
  }

  /// `term` with `operand(i)` for each operand that rules may have changed.
  template <class Operand>
  Term rebuilt(const Term& term, const Operand& operand) {
    std::vector<Term> children(term.children().begin(), term.children().end());
    for (size_t i = 0; i < children.size(); ++i) {
      if (is_rewritable(term, i)) children[i] = operand(i);
    }
    Term result = term.with_children(children);
    if (result != term) rewriting_.inherit_place(result, term);
    return result;
  }

  Rewriting& rewriting_;
};

class BottomUpPass : DagPass {
 public:
  BottomUpPass(Rewriting& rewriting, const Term& root)
      : DagPass(rewriting), root_(root), needed_(needed_by_parents(root)) {}

  Term run() { return visit(root_); }

 private:
  using Results = std::unordered_map<Term, Term>;

  Term visit(const Term& term) {
    if (const auto done = results_.find(term); done != results_.end()) return done->second;
    check_stack();
    const Term below = rebuilt(term, [&](size_t i) { return visit(term[i]); });
    const Term after = fire(below, needed_[term], [&](const Term& replacement) {
      Results so_far = results_;
      so_far[term] = replacement;
      return assemble(root_, so_far);
    });
    return results_[term] = after ? after : below;
  }

  Term assemble(const Term& term, Results& results) {
    if (const auto done = results.find(term); done != results.end()) return done->second;
    check_stack();
    Term result = rebuilt(term, [&](size_t i) { return assemble(term[i], results); });
    return results[term] = std::move(result);
  }

  Term root_;
  std::unordered_map<Term, VariableSet> needed_;
  Results results_;
};

/// Visits a term only after all its parents, since together they decide which of its columns are
/// needed. A parent is always made after its operands and so has a greater id, so it is enough to
/// take the pending term with the greatest id first.
class TopDownPass : DagPass {
 public:
  TopDownPass(Rewriting& rewriting, const Term& root) : DagPass(rewriting), root_(enter(root, {})) {
    if (!rewriting.phase().to_fixpoint) {
      for_each_subterm(root, [&](const Term& term) { untried_.insert(term); });
    }
  }

  Term run() {
    while (!pending_.empty()) {
      Visit& visit = *pending_.begin()->second;
      pending_.erase(pending_.begin());
      if (try_rules(visit)) continue;
      visit.operands.resize(visit.term.children().size());
      for (size_t i = 0; i < visit.operands.size(); ++i) {
        if (!is_rewritable(visit.term, i)) continue;
        visit.operands[i] = &enter(visit.term[i], needed_in(visit.term, i, visit.needed));
      }
    }
    Results results;
    return assemble(root_, results);
  }

 private:
  struct Visit {
    Term term;
    VariableSet needed;
    const Visit* replacement = nullptr;
    std::vector<const Visit*> operands;  ///< Once no rule has fired.
    LoopWatch watch;                     ///< Of the terms that this one replaces.
  };
  using Results = std::unordered_map<const Visit*, Term>;

  Visit& enter(const Term& term, const VariableSet& needed) {
    Visit*& visit = pending_[term.id()];
    if (visit == nullptr) visit = &visits_.emplace_back(Visit{term});
    visit->needed = visit->needed | needed;
    return *visit;
  }

  bool try_rules(Visit& visit) {
    // A single pass does not go into what it has made.
    if (!rewriting_.phase().to_fixpoint && untried_.erase(visit.term) == 0) return false;
    const size_t firings = rewriting_.log().size();
    const Term after = fire(visit.term, visit.needed, [&](const Term& replacement) {
      Results so_far = {{&visit, replacement}};
      return assemble(root_, so_far);
    });
    if (!after) return false;
    visit.watch.see(visit.term, {rewriting_.log().data(), firings});
    Visit& next = enter(after, visit.needed);
    next.watch = std::move(visit.watch);
    visit.replacement = &next;
    // A rule that keeps growing the plan never lets the pass end, so it is measured now and then.
    if (constexpr size_t kFirstMeasured = 64;
        ++firings_ >= kFirstMeasured && std::has_single_bit(firings_)) {
      Results so_far;
      rewriting_.measure_dag(assemble(root_, so_far));
    }
    return true;
  }

  Term assemble(const Visit& visit, Results& results) {
    if (const auto done = results.find(&visit); done != results.end()) return done->second;
    check_stack();
    Term result = visit.term;
    if (visit.replacement != nullptr) {
      result = assemble(*visit.replacement, results);
    } else if (!visit.operands.empty()) {
      result = rebuilt(visit.term, [&](size_t i) { return assemble(*visit.operands[i], results); });
    }
    return results[&visit] = std::move(result);
  }

  std::deque<Visit> visits_;
  std::map<uint64_t, Visit*, std::greater<>> pending_;
  std::unordered_set<Term> untried_;
  size_t firings_ = 0;
  const Visit& root_;
};

}  // namespace

Term rewrite_dag(Rewriting& rewriting, const Term& root) {
  const guided::WithinPlan promises(root);
  LoopWatch watch;
  Term plan = root;
  for (;;) {
    const size_t firings = rewriting.log().size();
    watch.see(plan, rewriting.log());
    plan = rewriting.phase().top_down ? TopDownPass(rewriting, plan).run()
                                      : BottomUpPass(rewriting, plan).run();
    if (rewriting.log().size() == firings) return plan;
    rewriting.measure_dag(plan);
    if (!rewriting.phase().to_fixpoint || rewriting.stopped()) return plan;
  }
}

}  // namespace xqopt

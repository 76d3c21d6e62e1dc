#include "rules/engine/rewriting.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

class TreeWalk {
 public:
  explicit TreeWalk(Rewriting& rewriting)
      : rewriting_(rewriting), phase_(rewriting.phase()), normal_forms_(rewriting.normal_forms()) {}

  /// The term at `start` once the phase is done with it.
  Term visit(const Place& start) {
    check_stack();
    if (!start.term().is_apply()) return visit_atom(start);
    if (!phase_.to_fixpoint) return pass(start);
    LoopWatch watch;
    std::optional<Place> moved;
    for (const Place* place = &start;; place = &*moved) {
      TermInContext key = context_key(*place);
      if (normal_forms_.contains(key) || rewriting_.stopped()) return place->term();
      const size_t firings = rewriting_.log().size();
      Term result = pass(*place);
      if (rewriting_.log().size() == firings) {
        normal_forms_.insert(std::move(key));
        return result;
      }
      if (place == &start) watch.see(start.term(), {rewriting_.log().data(), firings});
      watch.see(result, rewriting_.log());
      moved.emplace(start.holding(std::move(result)));
    }
  }

 private:
  /// An operator whose operands are being rewritten, with those done so far.
  struct Frame {
    const Term& term;
    const std::vector<Term>& children;
    size_t index;
  };

  Term visit_atom(const Place& place) {
    Term result = fire(place);
    if (!result) return place.term();
    return phase_.to_fixpoint ? visit(place.holding(std::move(result))) : result;
  }

  Term pass(const Place& place) {
    if (phase_.top_down) {
      Term result = fire(place);
      if (!result) return visit_operands(place);
      // A single pass goes on only where it cannot meet what it has just made.
      return phase_.to_fixpoint ? result : visit_survivors(place, result);
    }
    Term below = visit_operands(place);
    Term result = below == place.term() ? fire(place) : fire(place.holding(below));
    return result ? result : below;
  }

  /// After a firing in a single top-down pass: visits those parts of `made` that lay below the
  /// match.
  Term visit_survivors(const Place& matched, const Term& made) {
    std::unordered_set<Term> survivors;
    for_each_subterm(matched.term(), [&](const Term& term) { survivors.insert(term); });
    survivors.erase(matched.term());
    return visit_among(matched.holding(made), survivors);
  }

  Term visit_among(const Place& place, const std::unordered_set<Term>& survivors) {
    check_stack();
    if (survivors.contains(place.term())) return visit(place);
    return visit_operands(place,
                          [&](const Place& operand) { return visit_among(operand, survivors); });
  }

  Term visit_operands(const Place& place) {
    return visit_operands(place, [&](const Place& operand) { return visit(operand); });
  }

  /// Inputs first, and each parameter in the context that its rewritten siblings give it.
  template <class Visit>
  Term visit_operands(const Place& start, const Visit& visit_one) {
    if (!start.term().is_apply()) return start.term();
    std::optional<Place> moved;
    const Place* place = &start;
    const std::vector<Parameter>& parameters = start.term().op().parameters;
    std::vector<Term> children(start.term().children().begin(), start.term().children().end());
    for (const Group group : {Group::Input, Group::Dependent, Group::Static}) {
      for (int p = 0; p < static_cast<int>(parameters.size()); ++p) {
        if (parameters[p].group != group) continue;
        const Term::Span operands = operands_of(start.term(), p);
        const size_t first = operands.data() - start.term().children().data();
        for (size_t i = first; i < first + operands.size(); ++i) {
          if (group == Group::Static && !children[i].is_apply()) continue;
          frames_.push_back({start.term(), children, i});
          children[i] = visit_one(Place(*place, i));
          frames_.pop_back();
        }
        if (std::ranges::equal(children, place->term().children())) continue;
        Term changed = start.term().with_children(children);
        rewriting_.inherit_place(changed, start.term());
        place = &moved.emplace(start.holding(std::move(changed)));
      }
    }
    return place->term();
  }

  Term fire(const Place& place) {
    return rewriting_.fire(place, [this](Term term) {
      for (auto frame = frames_.rbegin(); frame != frames_.rend(); ++frame) {
        std::vector<Term> children = frame->children;
        children[frame->index] = std::move(term);
        term = frame->term.with_children(std::move(children));
        rewriting_.inherit_place(term, frame->term);
      }
      return term;
    });
  }

  Rewriting& rewriting_;
  const Phase& phase_;
  Rewriting::NormalForms& normal_forms_;
  std::vector<Frame> frames_;
};

}  // namespace

Term rewrite_tree(Rewriting& rewriting, const Term& root) {
  return TreeWalk(rewriting).visit(Place(rewriting.analysis(), root));
}

}  // namespace xqopt

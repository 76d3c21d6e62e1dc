#include "rules/engine/proving/window.h"

#include <algorithm>

namespace xqopt::proof {
namespace {

/// For `index + rest`, the value of the index at which that is `other`. Else null.
Formula solved_for(Logic& logic, Formula index, Formula term, Formula other) {
  Formulas rest = term->is("+") ? term->arguments : Formulas{term};
  if (std::erase(rest, index) != 1 || logic.sum(rest)->mentions(index) || other->mentions(index)) {
    return nullptr;
  }
  return logic.difference(other, logic.sum(rest));
}

}  // namespace

std::optional<Window> window_of(Logic& logic, Formula index, const Formulas& conjuncts) {
  const auto range = std::ranges::find_if(conjuncts, [&](Formula part) {
    return part->is("has") && part->arguments[1] == index && !part->arguments[0]->mentions(index);
  });
  if (range == conjuncts.end()) return std::nullopt;
  Window window{logic.number(0), logic.length((*range)->arguments[0])};
  const auto from = [&](Formula low) {
    window.low = logic.choice(logic.less(window.low, low), low, window.low);
  };
  const auto below = [&](Formula high) {
    window.high = logic.choice(logic.less(high, window.high), high, window.high);
  };
  bool is_narrowed = false;
  for (const Formula conjunct : conjuncts) {
    if (conjunct == *range || !conjunct->mentions(index)) continue;
    const bool is_denied = conjunct->is("not");
    const Formula test = is_denied ? conjunct->arguments[0] : conjunct;
    const bool is_equation = test->is("=") && !is_denied;
    if (!test->is("<") && !is_equation) return std::nullopt;
    const size_t side = test->arguments[0]->mentions(index) ? 0 : 1;
    const Formula bound =
        solved_for(logic, index, test->arguments[side], test->arguments[1 - side]);
    if (bound == nullptr) return std::nullopt;
    const Formula next = logic.sum({bound, logic.number(1)});
    if (is_equation || (side == 0 && is_denied)) from(bound);
    if (is_equation || (side == 1 && is_denied)) below(next);
    if (!is_equation && !is_denied) side == 0 ? below(bound) : from(next);
    is_narrowed = true;
  }
  return is_narrowed ? std::optional(window) : std::nullopt;
}

}  // namespace xqopt::proof

#include "algebra/eval/position_bounds.h"

#include <algorithm>
#include <cmath>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/speculation.h"
#include "algebra/facts/recursion.h"
#include "algebra/facts/reuse.h"
#include "runtime/base/stack.h"
#include "runtime/value/cast.h"

namespace xqopt::eval {
namespace {

constexpr Offsets kAnywhere{.exact = false};
constexpr Offsets kNowhere{0, 0};
/// A bound is compiled a second time within the predicate, which would double at each level of
/// `$a[$b[$c[...]]]`.
constexpr uint32_t kLargestBound = 32;

/// The positions from `first` to `last`, both included.
Offsets positions_between(double first, double last) {
  constexpr double kPastEveryEnd = 0x1p52;
  if (first > last || last < 1 || first > kPastEveryEnd) return kNowhere;
  return {static_cast<size_t>(std::max(first, 1.0)) - 1,
          last > kPastEveryEnd ? SIZE_MAX : static_cast<size_t>(last)};
}

/// Where `position relation bound` holds.
Offsets positions_by(Relation relation, Item bound) {
  // A position meets an xs:float as a float, and a decimal may lose its fraction as a double.
  if (!is_numeric(bound.type()) || bound.type() == Type::Float) return kAnywhere;
  const double value = to_double(bound);
  if (std::isnan(value) || (bound.type() == Type::Decimal && bound.is_big())) return kAnywhere;
  if (bound.type() == Type::Decimal && bound.scale() > 0 && value == std::floor(value)) {
    return kAnywhere;
  }
  switch (relation) {
    case Relation::Equal: return positions_between(std::ceil(value), std::floor(value));
    case Relation::Less: return positions_between(1, std::ceil(value) - 1);
    case Relation::LessOrEqual: return positions_between(1, std::floor(value));
    case Relation::Greater: return positions_between(std::floor(value) + 1, INFINITY);
    case Relation::GreaterOrEqual: return positions_between(std::ceil(value), INFINITY);
    default: return value == 1 ? Offsets{1} : kAnywhere;
  }
}

Offsets in_both(Offsets a, Offsets b) {
  return {std::max(a.first, b.first), std::min(a.last, b.last), a.exact && b.exact};
}

Offsets in_either(Offsets a, Offsets b) {
  if (a.first >= a.last) return b;
  if (b.first >= b.last) return a;
  const bool touch = a.first <= b.last && b.first <= a.last;
  return {std::min(a.first, b.first), std::max(a.last, b.last), a.exact && b.exact && touch};
}

Offsets positions_compared_with(Comparison comparison, Items bounds) {
  const bool general = comparison.kind == Comparison::Kind::General;
  if (!general && bounds.size() > 1) return kAnywhere;
  Offsets all = kNowhere;
  for (const Item item : bounds) {
    const Item bound = atomize(item);
    const bool as_number = general && bound.type() == Type::UntypedAtomic;
    all = in_either(
        all, positions_by(comparison.relation, as_number ? cast(bound, Type::Double) : bound));
  }
  return all;
}

class BoundsCompiler {
 public:
  BoundsCompiler(Compiler& compiler, const Term& position)
      : compiler_(compiler), position_(position) {}

  PositionBounds compile(const Term& predicate) {
    check_stack();
    if (predicate.is(op::And)) return combined(predicate, Offsets(), in_both);
    if (predicate.is(op::Or)) return combined(predicate, kNowhere, in_either);
    if (is_call(predicate, "op:predicate", 2) && is_position(predicate.inputs()[1])) {
      return by_value(predicate.inputs()[0], [](Items value) {
        if (value.empty()) return kNowhere;
        return value.size() == 1 ? positions_by(Relation::Equal, value[0]) : kAnywhere;
      });
    }
    return predicate.is(op::Compare) ? compared(predicate) : unknown();
  }

 private:
  static PositionBounds unknown() {
    return [](Frame&) { return kAnywhere; };
  }
  bool is_position(const Term& term) const { return variable_read_by(term) == position_; }
  bool is_bound(const Term& term) const {
    return term.size() <= kLargestBound && !term.free_variables().contains(position_);
  }

  PositionBounds combined(const Term& connective, Offsets start,
                          Offsets (*combine)(Offsets, Offsets)) {
    std::vector<PositionBounds> operands;
    for (const Term& operand : connective.dependents()) operands.push_back(compile(operand));
    return [=](Frame& frame) {
      Offsets all = start;
      for (const PositionBounds& operand : operands) all = combine(all, operand(frame));
      return all;
    };
  }

  template <typename Positions>
  PositionBounds by_value(const Term& bound, Positions positions) {
    if (!is_bound(bound)) return unknown();
    return [positions, value = compiler_.items(bound)](Frame& frame) {
      Sequence scratch;
      return positions(value->view(frame, scratch));
    };
  }

  PositionBounds compared(const Term& term) {
    Comparison comparison = Comparison::parse(term[op::Compare.comparison].text()).value();
    const bool position_first = is_position(term[op::Compare.left]);
    if (comparison.kind == Comparison::Kind::Node ||
        (!position_first && !is_position(term[op::Compare.right]))) {
      return unknown();
    }
    if (!position_first) comparison.relation = mirrored(comparison.relation);
    const Term& bound = term[position_first ? op::Compare.right : op::Compare.left];
    if (!is_call(bound, "op:to", 2)) {
      return by_value(bound,
                      [=](Items value) { return positions_compared_with(comparison, value); });
    }
    if (term[op::Compare.comparison].text() != "=") return unknown();
    const auto end = [&](size_t argument, Relation relation) {
      return by_value(bound.inputs()[argument], [relation](Items value) {
        const bool is_plain = value.size() == 1 && value[0].is_small_integer();
        return is_plain ? positions_by(relation, value[0]) : kAnywhere;
      });
    };
    return [from = end(0, Relation::GreaterOrEqual), to = end(1, Relation::LessOrEqual)](
               Frame& frame) { return in_both(from(frame), to(frame)); };
  }

  Compiler& compiler_;
  const Term& position_;
};

}  // namespace

PositionBounds compile_position_bounds(Compiler& compiler, const Term& predicate,
                                       const Term& position) {
  if (compiler.eager()) return [](Frame&) { return kAnywhere; };
  return [bounds = BoundsCompiler(compiler, position).compile(predicate)](Frame& frame) {
    Offsets offsets = kAnywhere;
    succeeds([&] { offsets = bounds(frame); });
    return offsets;
  };
}

}  // namespace xqopt::eval

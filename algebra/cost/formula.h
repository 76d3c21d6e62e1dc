#pragma once

#include <functional>
#include <vector>

#include "algebra/term/signature.h"

namespace xqopt::cost {

/// What one evaluation of an operator costs, apart from its operands:
/// `rows(left) + 2 * rows(right) + rows`.
class Formula {
 public:
  /// A number that a formula asks for, of one evaluation.
  struct Figure {
    enum class Kind : uint8_t { Rows, Calls };
    static constexpr int kOperator = -1;

    Kind kind = Kind::Rows;
    int parameter = kOperator;
  };

  /// Throws an Error with the place of the fault.
  Formula(const SourceRange& text, const Operator& op);
  /// Only throws that Error.
  static void check(const SourceRange& text, const Operator& op) { (void)Formula(text, op); }
  /// For an operator that has none: one, and one for each row that goes in or comes out.
  explicit Formula(const Operator& op);

  /// Never negative, and always a number: a division by zero gives zero.
  double value(const std::function<double(Figure)>& figure) const;

 private:
  class Parser;
  struct Step {
    enum class Kind : uint8_t {
      Number,
      Figure,
      Add,
      Subtract,
      Multiply,
      Divide,
      Min,
      Max,
      Log,
      Sqrt
    };

    Kind kind = Kind::Number;
    double number = 0;
    Figure figure;
  };

  std::vector<Step> steps_;  // In postfix order.
};

}  // namespace xqopt::cost

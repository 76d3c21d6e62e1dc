#pragma once

#include "rules/engine/rewriting/rule.h"

// What can be told of a rule's firings from its text alone.

namespace xqopt::check {

/// A side of a rule with no choices and no names left in it. `P as ?x` is `P`, and so is each
/// `?x` after it. The same goes for what `let` and `matches` bind.
struct Outline {
  enum class Kind : uint8_t {
    Hole,     ///< Any term that the rule has matched.
    Built,    ///< Any term that a builder gives. Its arguments are its inputs.
    Leaf,     ///< `atom`, or any atom if that is not set.
    Apply,    ///< One of `operators`, or any operator if there are none.
    Context,  ///< Any operators around its one input.
  };

  Kind kind = Kind::Hole;
  /// Equal for parts that stand for the same term, operator or context. Else 0.
  int identity = 0;
  bool is_list = false;  ///< It stands for any number of operands.
  Term atom;
  std::vector<const Operator*> operators;
  std::array<std::vector<Outline>, 3> operands;  ///< By Group.
  const Sort* sort = nullptr;                    ///< If it is known.

  const Outline& held() const { return operands[2][0]; }
};

struct OutlinedStep {
  Outline left;
  Outline right;
};

/// One for each way to choose among the alternatives of the rule's patterns.
std::vector<OutlinedStep> outline(const Rule& rule);

/// Calls `visit` for `root` and each part below it, with the parent of that part or null.
void for_each_part(const Outline& root,
                   const std::function<void(const Outline& part, const Outline* parent)>& visit,
                   const Outline* parent = nullptr);

/// False only if no term has both outlines.
bool may_coincide(const Outline& a, const Outline& b);
/// Whether two parts of one step are the same term.
bool is_same_term(const Outline& a, const Outline& b);

}  // namespace xqopt::check

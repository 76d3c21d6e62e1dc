#pragma once

#include <memory>
#include <optional>
#include <string>

#include "algebra/eval/evaluate.h"
#include "runtime/base/error.h"
#include "runtime/value/heap.h"

// What a run gave, and whether two runs differ as far as XQuery's meaning goes.

namespace xqopt::check {

/// The budget of steps for one run on a generated document. A run that needs more decides nothing.
inline constexpr uint64_t kStepsOnSample = 100'000;

struct Outcome {
  std::shared_ptr<Heap> heap;
  Sequence items;
  std::optional<Error> error;
  bool gave_up = false;  ///< A limit was reached, which says nothing of the plan's meaning.

  bool has_result() const { return !error && !gave_up; }
  /// The result as `xqopt run` writes it; nothing if it has none or cannot be serialized.
  std::optional<std::string> serialized() const;
  /// Mostly differs for different results. It is the same in every run.
  uint64_t hash() const;
  /// The items one by one, or the error. With `identities`, each node says which it is.
  std::string describe(bool identities = false) const;
};

/// A plan that is compiled when it is first run.
class Runner {
 public:
  explicit Runner(Plan plan, uint64_t step_budget = kStepsOnSample)
      : plan_(std::move(plan)), step_budget_(step_budget) {}

  /// One that the reference runs, to judge others by. Where the reference takes too long, or raises
  /// an error that a short cut may skip, the tuned evaluator answers in its place.
  static Runner judge(Plan plan, uint64_t step_budget = kStepsOnSample);

  const Plan& plan() const { return plan_; }
  /// A plan that does not compile has that error as its outcome.
  Outcome run(DynamicContext& context, bool eager = false) const;

 private:
  Outcome run_by(bool reference, DynamicContext& context, bool eager) const;

  Plan plan_;
  uint64_t step_budget_;
  bool is_judge_ = false;
  mutable std::optional<CompiledPlan> lazy_;
  mutable std::optional<CompiledPlan> eager_;
};

enum class Difference : uint8_t { None, Value, Order, Duplicates, Identity, NewError };

/// "value", "order", "duplicates", "node identity", "a new error"
std::string_view name_of(Difference difference);

struct Comparison {
  Difference difference = Difference::None;
  Outcome before;
  Outcome after;
  bool only_if_eager = false;  ///< The new error needs an order of evaluation that XQuery allows.

  explicit operator bool() const { return difference != Difference::None; }
  bool has_both_results() const { return before.has_result() && after.has_result(); }
  /// Both outcomes, a line each, after these labels.
  std::string describe(std::string_view first, std::string_view second) const;
};

enum class Errors : uint8_t {
  /// `after` may raise an error only if some lawful evaluation of `before` does.
  AsRun,
  /// The same, even if `after` takes no short cut, such as skipping an operand of `and`. A later
  /// rule
  /// may reorder those operands, so only rules that pass this can be chained.
  Composable,
};

/// Whether `after` is a lawful rewrite of `before` on this input. It may skip an error, and a
/// result that depends on the order among constructed trees decides nothing.
Comparison compare(const Runner& before, const Runner& after, DynamicContext& context,
                   Errors errors = Errors::AsRun);
/// The same with the outcome of `before` at hand.
Comparison compare(const Runner& before, Outcome known, const Runner& after,
                   DynamicContext& context, Errors errors = Errors::AsRun);

/// Whether `outcome` would be another if constructed trees stood in another order.
bool depends_on_tree_order(const Runner& runner, const Outcome& outcome, DynamicContext& context);

}  // namespace xqopt::check

#pragma once

#include <exception>
#include <functional>
#include <map>
#include <optional>

#include "algebra/kernel/meanings.h"
#include "algebra/kernel/value.h"
#include "algebra/term/plan.h"
#include "runtime/base/error.h"
#include "runtime/function/context.h"
#include "runtime/value/sequence_type.h"

// The reference: it runs a plan by its operators' written meanings, as plainly as it can. It shares
// values and the function library with the tuned evaluators, and no compiler, join, index, sort or
// axis code, so that a fault in those shows as a difference.

namespace xqopt::kernel {

struct Frame;

class Argument {
 public:
  Argument() = default;
  explicit Argument(Value value) : value_(std::move(value)) {}
  Argument(const Expression& expression, Frame& frame) : expression_(&expression), frame_(&frame) {}
  /// An input of the operator that `frame` belongs to.
  Argument(Term input, Frame& frame) : frame_(&frame), input_(std::move(input)) {}

  /// The argument that this one only hands on by name, or else this one.
  const Argument& origin() const;
  const Term& input() const { return input_; }

 private:
  friend class Interpreter;

  const Expression* expression_ = nullptr;
  Frame* frame_ = nullptr;
  Term input_;
  std::optional<Value> value_;
  std::exception_ptr failure_;
};

/// One evaluation of a Definition.
struct Frame {
  std::vector<Argument> slots;
  const ScopePtr& scope;  ///< That of the operator whose meaning this is, or is called from.
};

/// How one evaluation of a term ended: with a value, or with an error that is no limit.
struct Evaluation {
  const Value* value = nullptr;
  const Error* error = nullptr;
  bool has_constructed = false;
};

struct ReferenceOptions {
  /// `some` and `every` look at all members, so the run fails if any lawful evaluation may.
  bool eager = false;
  /// A run of more steps is a LimitError. A step is an operator, a round of a loop or an item made.
  uint64_t step_budget = UINT64_MAX;
  std::function<void(const Term& term, const Evaluation& evaluation)> on_evaluation;
  std::function<void(const Term& term)> on_start;
  /// Called now and then with the number of steps so far. It may throw a LimitError.
  std::function<void(uint64_t steps)> progress;
};

/// One run. Its items live as long as the current Heap and the documents of `context`.
class Interpreter {
 public:
  Interpreter(const Meanings& meanings, DynamicContext& context, ReferenceOptions options = {});
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter();

  Sequence run(const Plan& plan);
  /// A function, lemma or model on these arguments.
  Value call(const Definition& function, std::vector<Value> arguments);

  // For the primitives.
  const Value& force(Argument& argument);
  Value evaluate(const Term& term, const ScopePtr& scope);
  /// Evaluates declarations that may read each other, and gives the row of them all.
  Value declare(const Value& declarations, const ScopePtr& outer);
  /// The value of a literal, or a word as a string.
  Item constant(const Term& atom);
  const SequenceType& type(std::string_view text);
  const NodeTest& test(std::string_view text, Axis axis);
  void tick(uint64_t steps = 1);

  DynamicContext& context;
  ConstructionMode construction;

 private:
  Value evaluate(const Expression& expression, Frame& frame);
  Value evaluate_operator(const Term& term, const ScopePtr& scope);
  Argument argument_for(const Term& term, int parameter, Frame& frame);
  Value read(const Term& variable, const ScopePtr& scope);
  void evaluate_declaration(size_t index, const ScopePtr& prolog);
  Value evaluate_loop(const Expression& loop, Frame& frame);
  Value evaluate_sort(const Expression& sort, Frame& frame);
  Value evaluate_call(const Expression& call, Frame& frame);
  Value evaluate_apply(const Expression& apply, Frame& frame);
  Value evaluate_row(const Expression& row, Frame& frame);

  const Meanings& meanings_;
  ReferenceOptions options_;
  const SourceMap* places_ = nullptr;
  uint64_t steps_ = 0;
  uint64_t constructions_ = 0;
  std::unordered_map<Term, Item> constants_;
  std::map<std::string, SequenceType, std::less<>> types_;
  std::map<std::string, NodeTest, std::less<>> tests_[2];  // For the attribute axis, and the rest.
  /// In a DAG, a table that several parents share is evaluated once in each scope.
  std::map<std::pair<ScopePtr, uint64_t>, std::pair<Term, Value>> shared_tables_;
  std::vector<std::shared_ptr<Row>> prologs_;
};

}  // namespace xqopt::kernel

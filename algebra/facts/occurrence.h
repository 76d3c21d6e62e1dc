#pragma once

#include <any>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "algebra/facts/context_table.h"
#include "algebra/facts/facts.h"
#include "algebra/term/signature.h"

namespace xqopt {

class Occurrence;

/// How an algebra's operators derive their facts. Those of the scalar operators are always there.
class Inference {
 public:
  /// Completes `facts`, which start with an unknown result and with the operands' effects. An
  /// operator with no such function may fail, and nothing is known of its result.
  using Infer = std::function<void(const Occurrence& occurrence, Facts& facts)>;
  /// The facts of a variable that the operator at `occurrence` binds for its own operands.
  using InferBinder = std::function<ItemFacts(const Occurrence& occurrence, const Term& variable)>;

  Inference();

  void add(const TypedOperator& op, Infer infer) { results_[op.key] = std::move(infer); }
  void add_binder(const TypedOperator& op, InferBinder infer) {
    binders_[op.key] = std::move(infer);
  }

  /// What an algebra tells the analysis of data guides; see guided::TableModel.
  std::any table_model;

 private:
  friend class Occurrence;

  // By the operator's key.
  std::unordered_map<uint64_t, Infer> results_;
  std::unordered_map<uint64_t, InferBinder> binders_;
};

void add_scalar_inference(Inference& inference);

/// Remembers facts by term and by the facts of its free variables, so that they outlive rewriting.
class Analysis {
 public:
  explicit Analysis(const Inference& inference) : inference_(inference) {}

  const Inference& inference() const { return inference_; }

 private:
  friend class Occurrence;

  const Inference& inference_;
  ContextTable<Facts> known_;
};

/// One occurrence of a term in a plan. Equal terms are one object, but what is known of them
/// depends on where they stand: `$x` is one node below `for $x in //a`, and many below `let $x :=
/// //a`. So facts are asked of an occurrence, which knows its parent. The parent must outlive it.
/// Each answer is worked out on first use.
class Occurrence {
 public:
  /// The root of a plan, or of a fragment of which the columns `needed` will be read.
  Occurrence(Analysis& analysis, Term root, VariableSet needed = {});
  /// Operand number `index` of the term at `parent`.
  Occurrence(const Occurrence& parent, size_t index)
      : Occurrence(parent, index, parent.term()[index]) {}
  Occurrence(const Occurrence& parent, ParameterName name)
      : Occurrence(parent, parent.term().position(name)) {}
  Occurrence(const Occurrence& parent, TypedOperand operand)
      : Occurrence(parent, parent.term().position(operand)) {}
  /// The same, but as if `term` stood there.
  Occurrence(const Occurrence& parent, size_t index, Term term)
      : analysis_(parent.analysis_), parent_(&parent), index_(index), term_(std::move(term)) {}

  /// Puts another term here. No occurrence below this one may be in use.
  void move_on(Term other);

  const Term& term() const { return term_; }
  const Occurrence* parent() const { return parent_; }
  size_t index() const { return index_; }
  Analysis& analysis() const { return *analysis_; }
  /// A copy of this occurrence with another term in it.
  Occurrence holding(Term other) const { return {std::move(other), *this}; }

  const Facts& facts() const;
  const Facts& child(size_t index) const;
  const Facts& input(size_t number) const { return child(first_input() + number); }
  /// The number of the first input among the children.
  size_t first_input() const { return term_.children().size() - term_.inputs().size(); }
  const Facts& operand(ParameterName parameter) const { return child(term_.position(parameter)); }
  const Facts& operand(TypedOperand parameter) const { return child(term_.position(parameter)); }
  /// Of a variable that is in scope here.
  ItemFacts variable(const Term& name) const;
  /// The names that the rest of the plan looks up in the columns of this term.
  const VariableSet& needed() const;
  /// The packed facts of the term's free variables, in their order.
  const std::vector<uint64_t>& environment() const;

  /// Whether this term is evaluated whenever its parent is.
  bool is_always_evaluated() const;
  /// Whether it is evaluated at most once when its parent is evaluated once.
  bool is_evaluated_at_most_once() const;

 private:
  Occurrence(Term term, const Occurrence& same)
      : analysis_(same.analysis_),
        parent_(same.parent_),
        index_(same.index_),
        term_(std::move(term)),
        needed_(same.needed_) {}

  Facts infer() const;
  ItemFacts bound_by_parent(const Term& name, int seen) const;
  Count evaluations() const;

  Analysis* analysis_;
  const Occurrence* parent_ = nullptr;
  size_t index_ = 0;
  Term term_;
  mutable const Facts* facts_ = nullptr;
  mutable std::vector<const Facts*> children_;
  mutable std::optional<std::vector<uint64_t>> environment_;
  mutable std::optional<VariableSet> needed_;
};

/// Calls `visit` for each occurrence at or below `root`, parents first, and goes no deeper where it
/// returns false. A shared subterm is visited once for each distinct context.
void for_each_occurrence(const Occurrence& root,
                         const std::function<bool(const Occurrence&)>& visit);

/// A set of occurrences. Two count as one if no rule could tell them apart: they hold the same
/// term, the same is known of its free variables, and the same of its columns are needed.
class OccurrenceSet {
 public:
  bool contains(const Occurrence& occurrence) const;
  /// Says whether it was new.
  bool insert(const Occurrence& occurrence);

 private:
  TermContext context_of(const Occurrence& occurrence) const;

  ContextTable<bool> seen_;
  mutable std::vector<uint64_t> scratch_;
};

/// The term of `top`, with `replacement` put in at its descendant `occurrence`. With no `top`, the
/// whole plan.
Term replace_at(const Occurrence& occurrence, Term replacement, const Occurrence* top = nullptr);

}  // namespace xqopt

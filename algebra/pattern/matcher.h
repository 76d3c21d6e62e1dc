#pragma once

#include "algebra/eval/scalar.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/collection.h"

// The pattern matcher of TAX and TLC. It takes a pattern an edge at a time, and does one structural
// join for that edge on all trees of a portion.
namespace xqopt::pattern {

/// A compiled term of sort `branch`.
struct Branch {
  enum class Kind : uint8_t { Node, Via, Has, Test };

  Kind kind = Kind::Test;
  Axis axis = Axis::Child;
  NodeTest test;
  Annotation annotation;
  std::vector<Branch> children;
  const eval::Expr* predicate = nullptr;
  eval::Slot slot = 0;  ///< Of the node that the predicate reads.
};

/// The matches of a pattern in one tree.
struct TreeMatches {
  size_t size() const { return last - first; }
  Tree operator[](size_t index) const { return rows[first + index]; }

  Tree tree;
  Items roots;  ///< The nodes at the root of the pattern.
  const Trees& rows;
  size_t first;
  size_t last;
};

/// A compiled term of sort `pattern`, with the operand whose trees it is matched in.
class TreePattern {
 public:
  using Visit = std::function<bool(const TreeMatches&)>;

  /// For the first dependent and the input of `term`. With `gather`, each tree has one match, in
  /// which each label has all its nodes.
  TreePattern(eval::Compiler& compiler, const Term& term, bool gather);

  /// Calls `visit`, which adds to `output`, for each tree of the input.
  bool for_each(eval::Frame& frame, Output& output, const Visit& visit) const;

  const Operand& input() const { return input_; }
  /// Those of a match, in preorder.
  const std::vector<Term>& labels() const { return labels_; }
  /// The input's columns and one for each label, for expressions that bind() prepares.
  const eval::Columns& columns() const { return columns_; }
  void bind(eval::Frame& frame, Tree tree, Tree match) const;

 private:
  bool match_portion(eval::Frame& frame, const Trees& trees, Output& output,
                     const Visit& visit) const;

  Operand input_;
  bool gather_;
  const eval::Expr* root_ = nullptr;
  std::vector<Branch> branches_;
  std::vector<Term> labels_;
  eval::Columns columns_;
};

}  // namespace xqopt::pattern

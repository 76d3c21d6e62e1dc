#pragma once

#include <functional>
#include <span>
#include <vector>

#include "algebra/eval/compiler.h"

// The data model of TAX and TLC. All trees of a collection have the same shape, which the plan
// fixes: its labels. A tree is stored as the nodes that each label stands for. Operators work set
// at a time, on portions of a collection that are small enough to keep memory bounded.
namespace xqopt::pattern {

/// For each label of its collection, the nodes or values that bear it.
using Tree = std::span<const Items>;

/// Some trees of one collection, in order. It does not own their nodes.
class Trees {
 public:
  explicit Trees(size_t labels) : width_(labels) {}

  size_t size() const { return size_; }
  size_t width() const { return width_; }
  Tree operator[](size_t index) const { return {classes_.data() + index * width_, width_}; }
  /// Adds the tree that has the labels of `first` and then those of `second`.
  void add(Tree first, Tree second = {}) {
    classes_.insert(classes_.end(), first.begin(), first.end());
    classes_.insert(classes_.end(), second.begin(), second.end());
    ++size_;
  }
  void clear() {
    classes_.clear();
    size_ = 0;
  }

 private:
  size_t width_;
  size_t size_ = 0;
  std::vector<Items> classes_;
};

/// Owns sequences, which stay where they are until it is cleared.
class NodePool {
 public:
  Items copy(Items items);
  size_t size() const { return size_; }
  void clear();

 private:
  std::vector<std::vector<Item>> blocks_;
  size_t size_ = 0;
};

/// Trees that outlive the portion they came in.
class StoredTrees {
 public:
  explicit StoredTrees(size_t labels) : trees_(labels) {}

  /// `follows` is the tree that was added last, if it is still alive. Their common nodes are
  /// shared.
  void add(Tree tree, Tree follows, eval::Run& run);
  const Trees& trees() const { return trees_; }

 private:
  Trees trees_;
  NodePool pool_;
  std::vector<Items> copy_;
};

/// Refers to a callable that takes the next portion and says whether it wants more.
class Consumer {
 public:
  template <typename Callable>
    requires(!std::is_same_v<Callable, Consumer>)
  Consumer(const Callable& callable)
      : callable_(&callable), call_([](const void* target, const Trees& trees) -> bool {
          return (*static_cast<const Callable*>(target))(trees);
        }) {}

  bool operator()(const Trees& trees) const { return call_(callable_, trees); }

 private:
  const void* callable_;
  bool (*call_)(const void*, const Trees&);
};

/// Cuts an operator's result into portions. Each function that may hand one on returns false if the
/// consumer wants no more.
class Output {
 public:
  Output(size_t labels, eval::Run& run, Consumer consumer)
      : trees_(labels), run_(run), consumer_(consumer) {}

  /// Makes the first portions tiny, so that a quantifier that stops early has wasted little.
  void start_small() { most_trees_ = 1; }
  bool add(Tree first, Tree second = {});
  /// Adds `tree` with further labels, whose nodes are copied.
  bool extend(Tree tree, std::initializer_list<Items> values);
  /// A copy that lasts until the next tree has been handed on.
  Items keep(Items items) { return pool_.copy(items); }
  /// Runs `work`, which adds trees, and hands on the rest. An error is raised only if the consumer
  /// wants more than the trees before it, as in a loop.
  bool fill(eval::Sink work);

 private:
  static constexpr size_t kMostTrees = 256;

  bool flush();

  Trees trees_;
  NodePool pool_;
  eval::Run& run_;
  Consumer consumer_;
  size_t most_trees_ = kMostTrees;
  bool handing_on_ = false;
};

/// A compiled term of sort `trees`.
class Collection : public eval::Executable {
 public:
  using Produce = std::function<bool(eval::Frame&, Output&)>;

  Collection(std::vector<Term> names, Produce produce, OperatorProfile* profile)
      : labels(std::move(names)), produce_(std::move(produce)), profile_(profile) {}

  /// False if the consumer stopped it.
  bool run(eval::Frame& frame, Consumer consumer) const;

  /// A later label hides an earlier one of the same name. One that is no term is hidden.
  const std::vector<Term> labels;

 private:
  Produce produce_;
  OperatorProfile* profile_;
};

/// An operand of sort `trees`, whose labels some expressions read.
class Operand {
 public:
  /// Compiles `trees`, and gives a slot to each of its labels that is free in `readers`.
  Operand(eval::Compiler& compiler, const Term& trees, Term::Span readers);
  /// The last input of `term`, as read by its statics and dependents.
  Operand(eval::Compiler& compiler, const Term& term);

  const Collection& collection() const { return *collection_; }
  const eval::Columns& columns() const { return columns_; }
  /// The labels, followed by `added`.
  std::vector<Term> labels(Term::Span added = {}) const;

  /// Lets the expressions see this tree.
  void bind(eval::Frame& frame, Tree tree) const {
    for (size_t i = 0; i < read_.size(); ++i) frame.bind(columns_[i].slot, tree[read_[i]]);
  }
  /// Binds each tree in turn and calls `bool step(Tree)`, which adds to `output`.
  template <typename Step>
  bool for_each(eval::Frame& frame, Output& output, const Step& step) const {
    return collection_->run(frame, [&](const Trees& trees) {
      return output.fill([&] {
        for (size_t i = 0; i < trees.size(); ++i) {
          bind(frame, trees[i]);
          if (!step(trees[i])) return false;
        }
        return true;
      });
    });
  }
  /// The trees as variable bindings, for the physical operators that all algebras share.
  eval::Stream bindings(eval::Compiler& compiler) const;

 private:
  const Collection* collection_;
  eval::Columns columns_;
  std::vector<size_t> read_;
};

/// The node for `term`, whose trees have `labels`.
const Collection* make_collection(eval::Compiler& compiler, const Term& term,
                                  std::vector<Term> labels, Collection::Produce produce);

/// The node for an operator that treats each tree of `input` on its own.
using TreeStep = std::function<bool(eval::Frame&, Tree, Output&)>;
const Collection* make_treewise(eval::Compiler& compiler, const Term& term, const Operand& input,
                                std::vector<Term> labels, TreeStep step);

}  // namespace xqopt::pattern

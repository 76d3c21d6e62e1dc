#pragma once

#include <optional>
#include <vector>

#include "algebra/eval/frame.h"

// The nodes of a compiled plan. They keep no state of a run, which lives in the Run, the frame
// and on the stack. Their public functions give an error the place of the node's term.
namespace xqopt::eval {

class Executable {
 public:
  Executable() = default;
  Executable(const Executable&) = delete;
  Executable& operator=(const Executable&) = delete;
  virtual ~Executable() = default;

 protected:
  template <typename Work>
  auto located(Frame& frame, const Work& work) const {
    try {
      return work();
    } catch (Error& error) {
      frame.run.locate(error, term_);
      throw;
    }
  }

 private:
  friend class Compiler;

  Term term_;
};

/// An expression of sort `items`. A subclass must say how to append its value, and overrides the
/// other ways of asking where it can answer them more cheaply.
class Expr : public Executable {
 public:
  struct Traits {
    bool is_atom = false;   ///< A variable or literal, which costs nothing to evaluate.
    bool is_focus = false;  ///< It stands for the context item.
    bool is_held = false;   ///< Its items lie somewhere already, so binding() copies nothing.
  };

  void append(Frame& frame, Sequence& out) const;
  /// The value, without a copy if it lies somewhere already; else as all of `scratch`, which is
  /// overwritten. It lasts as long as `scratch` and the bindings now in the frame.
  Items view(Frame& frame, Sequence& scratch) const {
    return local_ != kNotLocal ? frame[local_] : view_computed(frame, scratch);
  }
  /// The value for a variable. It lasts as long as `storage` and the bindings now in the frame.
  Binding binding(Frame& frame, Storage& storage) const {
    return local_ != kNotLocal ? frame.slots[local_] : binding_computed(frame, storage);
  }
  /// The effective boolean value.
  bool truth(Frame& frame) const;
  size_t count(Frame& frame) const;
  bool exists(Frame& frame) const;
  /// Adds the items to the content of an open element or document.
  void build(Frame& frame, TreeBuilder& builder) const;
  /// Binds `slot` to each item in turn. False if the sink stopped it, and then the errors of later
  /// items may be skipped.
  bool each(Frame& frame, Slot slot, Sink sink) const;
  /// The same, from the last item to the first.
  bool each_backward(Frame& frame, Slot slot, Sink sink) const;

  Traits traits;

 protected:
  static constexpr Slot kNotLocal = UINT32_MAX;

  virtual void do_append(Frame& frame, Sequence& out) const = 0;
  /// `scratch` is empty.
  virtual Items do_view(Frame& frame, Sequence& scratch) const;
  /// `storage.scratch` is empty.
  virtual Binding do_binding(Frame& frame, Storage& storage) const;
  virtual bool do_truth(Frame& frame) const;
  /// Must raise the errors that do_append() would.
  virtual size_t do_count(Frame& frame) const;
  /// May skip errors; an eager run does not call it.
  virtual bool do_exists(Frame& frame) const;
  virtual void do_build(Frame& frame, TreeBuilder& builder) const;
  virtual bool do_each(Frame& frame, Slot slot, Sink sink) const;
  virtual bool do_each_backward(Frame& frame, Slot slot, Sink sink) const;

  Slot local_ = kNotLocal;  ///< Set if the value is just this slot's.

 private:
  Items view_computed(Frame& frame, Sequence& scratch) const;
  Binding binding_computed(Frame& frame, Storage& storage) const;
};

/// Binds `slot` to each item of a range in turn. False if the sink stopped it.
template <typename Range>
bool bind_each(const Range& items, Frame& frame, Slot slot, Sink sink) {
  for (const Item& item : items) {
    frame.run.tick();
    frame.bind_item(slot, item);
    if (!sink()) return false;
  }
  return true;
}

/// The sum of two counts of items. Ranges that are never built can make it too large.
inline size_t add_counts(size_t left, size_t right) {
  if (right > INT64_MAX - left) throw LimitError("there are too many items to count");
  return left + right;
}

/// An expression that finds its value more naturally than it appends it.
class ViewedExpr : public Expr {
 protected:
  void do_append(Frame& frame, Sequence& out) const override;
  Items do_view(Frame& frame, Sequence& scratch) const override = 0;
};

/// An expression whose value is often all or part of another's, which it then does not copy.
class SharingExpr : public Expr {
 protected:
  Binding do_binding(Frame& frame, Storage& storage) const override = 0;
  void do_append(Frame& frame, Sequence& out) const override;
  Items do_view(Frame& frame, Sequence& scratch) const override;
  bool do_truth(Frame& frame) const override;
  size_t do_count(Frame& frame) const override;
  bool do_each(Frame& frame, Slot slot, Sink sink) const override;
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override;
};

/// An expression that sets something up or makes a choice, and then has the value of another.
/// `Derived::delegate(frame, ask)` returns `ask(other, its_frame)`.
template <typename Derived>
class DelegatingExpr : public Expr {
 protected:
  void do_append(Frame& frame, Sequence& out) const override {
    self().delegate(frame, [&](const Expr& other, Frame& in) { other.append(in, out); });
  }
  bool do_truth(Frame& frame) const override {
    return self().delegate(frame, [](const Expr& other, Frame& in) { return other.truth(in); });
  }
  size_t do_count(Frame& frame) const override {
    return self().delegate(frame, [](const Expr& other, Frame& in) { return other.count(in); });
  }
  bool do_exists(Frame& frame) const override {
    return self().delegate(frame, [](const Expr& other, Frame& in) { return other.exists(in); });
  }
  void do_build(Frame& frame, TreeBuilder& builder) const override {
    self().delegate(frame, [&](const Expr& other, Frame& in) { other.build(in, builder); });
  }

 private:
  const Derived& self() const { return static_cast<const Derived&>(*this); }
};

/// An operator that pushes tuples: it binds the slots of its columns and calls the sink.
class Tuples : public Executable {
 public:
  /// False if the sink stopped it.
  bool run(Frame& frame, Sink sink) const;

 protected:
  virtual bool do_run(Frame& frame, Sink sink) const = 0;
};

struct Column {
  Term name;
  Slot slot;
};
/// A later column hides an earlier one of the same name.
using Columns = std::vector<Column>;

/// The column called `name`, or null.
const Column* find_column(const Columns& columns, const Term& name);

/// Compiled tuples, and where their values are found.
struct Stream {
  const Tuples* source = nullptr;
  Columns columns;
};

}  // namespace xqopt::eval

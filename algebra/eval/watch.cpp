#include "algebra/eval/watch.h"

#include <chrono>

#include "runtime/base/stack.h"

namespace xqopt {
namespace {

uint64_t clock_nanoseconds() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

void OperatorProfile::start_clock() {
  if (running_++ == 0) started_ = clock_nanoseconds();
}

void OperatorProfile::stop_clock() {
  if (--running_ == 0) nanoseconds += clock_nanoseconds() - started_;
}

}  // namespace xqopt

namespace xqopt::eval {
namespace {

class StackGuard final : public DelegatingExpr<StackGuard> {
 public:
  explicit StackGuard(const Expr* inner) : inner_(*inner) { traits = inner->traits; }

  template <typename Ask>
  auto delegate(Frame& frame, const Ask& ask) const {
    check_stack();
    return ask(inner_, frame);
  }

 private:
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    check_stack();
    return inner_.each(frame, slot, [&] {
      check_stack();
      return sink();
    });
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    check_stack();
    return inner_.each_backward(frame, slot, sink);
  }
  Binding do_binding(Frame& frame, Storage& storage) const override {
    check_stack();
    return inner_.binding(frame, storage);
  }

  const Expr& inner_;
};

/// Counts and times an expression. A nested constructor is made to build a tree of its own, since
/// one that writes into its parent gives no items to count.
class MeasuredExpr final : public Expr {
 public:
  MeasuredExpr(const Expr* inner, OperatorProfile* profile) : inner_(*inner), profile_(profile) {
    traits = inner->traits;
  }

 private:
  /// `ask` returns the number of items.
  template <typename Ask>
  size_t measured(const Ask& ask) const {
    MeasuredCall call(profile_);
    const size_t rows = ask();
    call.add_rows(rows);
    return rows;
  }

  void do_append(Frame& frame, Sequence& out) const override {
    const size_t start = out.size();
    measured([&] {
      inner_.append(frame, out);
      return out.size() - start;
    });
  }
  Items do_view(Frame& frame, Sequence& scratch) const override {
    Items items;
    measured([&] { return (items = inner_.view(frame, scratch)).size(); });
    return items;
  }
  Binding do_binding(Frame& frame, Storage& storage) const override {
    Binding value;
    measured([&] { return (value = inner_.binding(frame, storage)).items.size(); });
    return value;
  }
  bool do_truth(Frame& frame) const override {
    return measured([&] { return inner_.truth(frame); }) > 0;
  }
  size_t do_count(Frame& frame) const override {
    return measured([&] { return inner_.count(frame); });
  }
  bool do_exists(Frame& frame) const override {
    return measured([&] { return inner_.exists(frame); }) > 0;
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    MeasuredCall call(profile_);
    return inner_.each(frame, slot, [&] { return call.pass_row(sink); });
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    MeasuredCall call(profile_);
    return inner_.each_backward(frame, slot, [&] { return call.pass_row(sink); });
  }

  const Expr& inner_;
  OperatorProfile* profile_;
};

}  // namespace

const Expr* guard_stack(Compiler& compiler, const Expr* inner) {
  return compiler.make<StackGuard>(inner);
}

const Tuples* guard_stack(Compiler& compiler, const Tuples* inner) {
  return compiler.make_tuples([inner](Frame& frame, Sink sink) {
    check_stack();
    // An input calls its consumer for each tuple, so a long pipeline is twice on the stack: once
    // down to the scan, and once up again.
    return inner->run(frame, [&] {
      check_stack();
      return sink();
    });
  });
}

const Expr* measure(Compiler& compiler, const Expr* inner, OperatorProfile& profile) {
  return compiler.make<MeasuredExpr>(inner, &profile);
}

const Tuples* measure(Compiler& compiler, const Tuples* inner, OperatorProfile& profile) {
  return compiler.make_tuples([inner, &profile](Frame& frame, Sink sink) {
    MeasuredCall call(&profile);
    return inner->run(frame, [&] { return call.pass_row(sink); });
  });
}

MeasuredCall::MeasuredCall(OperatorProfile* profile) : profile_(profile) {
  if (profile_ == nullptr) return;
  ++profile_->calls;
  profile_->start_clock();
}

MeasuredCall::~MeasuredCall() {
  if (profile_ != nullptr && timing_) profile_->stop_clock();
}

void MeasuredCall::add_rows(uint64_t rows) {
  if (profile_ != nullptr) profile_->rows += rows;
}

bool MeasuredCall::pass_row(Sink sink) {
  ++profile_->rows;
  profile_->stop_clock();
  timing_ = false;
  const bool more = sink();
  profile_->start_clock();
  timing_ = true;
  return more;
}

}  // namespace xqopt::eval

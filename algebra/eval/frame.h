#pragma once

#include <memory>
#include <unordered_map>

#include "algebra/eval/binding.h"
#include "algebra/eval/evaluate.h"
#include "runtime/base/continuation.h"
#include "runtime/base/error.h"
#include "runtime/document/tree_builder.h"

namespace xqopt::eval {

/// The state of one run of a plan.
class Run {
 public:
  Run(DynamicContext& dynamic_context, const EvaluationOptions& options, const SourceMap& places);

  /// Counts steps against the budget. Call it in each loop whose length the data decides.
  void tick(uint64_t steps = 1) {
    if (steps < allowance_) {
      allowance_ -= steps;
    } else {
      checkpoint(steps);
    }
  }
  /// Gives `error` the place of `term`, unless it has one.
  void locate(Error& error, const Term& term) const;
  /// What `node` keeps from one of its evaluations to the next. A node has one type of state.
  template <typename State>
  State& state_of(const void* node) {
    std::shared_ptr<void>& state = states_[node];
    if (state == nullptr) state = std::make_shared<State>();
    return *static_cast<State*>(state.get());
  }

  DynamicContext& context;
  const bool eager;
  ConstructionMode construction;
  uint32_t call_depth = 0;
  size_t longest_argument = 1;  ///< Of the outermost calls that are pending.
  uint64_t last_serial = 0;
  /// Changes when a Module is entered or left, since a function's name may then mean another.
  uint64_t module_serial = 0;

 private:
  void checkpoint(uint64_t steps);

  const EvaluationOptions& options_;
  const SourceMap& places_;
  std::unordered_map<const void*, std::shared_ptr<void>> states_;
  uint64_t steps_ = 0;      // As of the last checkpoint.
  uint64_t granted_ = 0;    // The allowance at the last checkpoint.
  uint64_t allowance_ = 0;  // Steps until the next one.
};

/// The number of a variable in its frame. Each binder has its own.
using Slot = uint32_t;

class TailCalls;

/// The variables of the main query or of one function call.
struct Frame {
  Run& run;
  Binding* slots;
  Frame* outer;                     ///< In a function, the frame of the module that declares it.
  TailCalls* tail_calls = nullptr;  ///< In a function that ends with a call, who will make it.

  Items operator[](Slot slot) const { return slots[slot].items; }
  void bind(Slot slot, Items items) { slots[slot] = {items, ++run.last_serial}; }
  /// `item` must stay where it is while the slot is read.
  void bind_item(Slot slot, const Item& item) { bind(slot, Items(&item, 1)); }
  Frame& outward(uint32_t hops) {
    Frame* frame = this;
    for (; hops > 0; --hops) frame = frame->outer;
    return *frame;
  }
};

/// Takes the tuple now in the frame, and says whether it wants more.
using Sink = Continuation;

/// An array of a size known at run time, which stays on the stack when it is small.
template <typename T, size_t kSmall>
class LocalArray {
 public:
  explicit LocalArray(size_t size)
      : large_(size > kSmall ? std::make_unique<T[]>(size) : nullptr),
        data_(size > kSmall ? large_.get() : small_) {}

  T* data() { return data_; }
  T& operator[](size_t index) { return data_[index]; }

 private:
  T small_[kSmall];
  std::unique_ptr<T[]> large_;
  T* data_;
};

}  // namespace xqopt::eval

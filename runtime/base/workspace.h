#pragma once

#include <array>
#include <atomic>
#include <utility>
#include <vector>

namespace xqopt {

/// Owns all that lasts from one call to the next: terms, operators, signatures, the algebras'
/// tables, data guides and caches. Two workspaces share none of it, so two threads can each work in
/// their own. One workspace serves one thread at a time, and may move between threads.
///
/// A Term, and so a Plan or RuleSet, belongs to the workspace that was current when it was made. It
/// may be used, copied and destroyed only while that one is current, and must not outlive it:
///
///     Workspace workspace;
///     const Workspace::Scope scope(workspace);
///     const Plan plan = read_query(source);
///
/// The workspace knows nothing of what it owns. Each module keeps its state in a type of its own,
/// and asks for it with part() where it would otherwise have a static variable.
class Workspace {
 public:
  Workspace() = default;
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  /// Makes a workspace the current one of this thread, until the scope ends. Scopes nest.
  class Scope {
   public:
    explicit Scope(Workspace& workspace) : outer_(std::exchange(current_, &workspace)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Workspace* outer_;
  };

  /// The current workspace's only `Part`, which is made on first use. Parts are destroyed in the
  /// reverse order, except that one which declares `kOutlivesOtherParts` goes last.
  template <class Part>
  static Part& part() {
    if (current_ != nullptr) {
      void* const made = current_->parts_[slot_of_<Part>.load(std::memory_order_relaxed)];
      if (made != nullptr) return *static_cast<Part*>(made);
    }
    const PartType type = {[]() -> void* { return new Part; },
                           [](void* made) { delete static_cast<Part*>(made); },
                           requires {Part::kOutlivesOtherParts;
  }
};
return *static_cast<Part*>(find_or_make(slot_of_<Part>, type));
}  // namespace xqopt

private:
static constexpr size_t kSlots = 48;

struct PartType {
  void* (*make)();
  void (*destroy)(void*);
  bool goes_last;
};

[[gnu::cold]] static void* find_or_make(std::atomic<size_t>& slot, PartType type);

/// Each type has the same slot in all workspaces. Slot 0 stays empty, and stands for "none yet".
template <class Part>
static inline constinit std::atomic<size_t> slot_of_ = 0;
[[gnu::tls_model("initial-exec")]] static inline thread_local constinit Workspace* current_ =
    nullptr;

std::array<void*, kSlots> parts_ = {};
std::vector<std::pair<size_t, PartType>> made_;  // Destroyed from the back.
}
;

}  // namespace xqopt

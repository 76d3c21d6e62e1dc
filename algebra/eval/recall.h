#pragma once

#include <memory>

#include "algebra/eval/compiler.h"

// What operators keep from one evaluation to the next, also across the calls of a function.
namespace xqopt::eval {

/// The base of all that is kept.
struct Remembered {
  Remembered() = default;
  Remembered(const Remembered&) = delete;
  Remembered& operator=(const Remembered&) = delete;
  virtual ~Remembered() = default;

  size_t weight = 0;  ///< Its size in items or rows.
};

/// Keeps one entry for each combination of the values of some anchors; see anchors_of(). The least
/// recently used entries go when the others weigh too much, but not while somebody holds them.
class Recall : public Executable {
 public:
  /// If `source` may construct nodes, or the run is eager, nothing is kept.
  Recall(Compiler& compiler, const Term& source, const std::vector<Term>& anchors);

  bool keeps() const { return keeps_; }
  /// The entry for the anchors' values and `extra`. If there is none, `make()` gives it.
  template <typename Entry, typename Make>
  std::shared_ptr<Entry> get(Frame& frame, const Make& make, Items extra = {}) const {
    std::shared_ptr<Remembered> entry;
    find_or_make(frame, extra, entry, [&] {
      entry = make();
      return true;
    });
    return std::static_pointer_cast<Entry>(std::move(entry));
  }
  /// Says that an entry has grown since it was made.
  void add_weight(Frame& frame, Remembered& entry, size_t weight) const;

 private:
  void find_or_make(Frame& frame, Items extra, std::shared_ptr<Remembered>& entry,
                    Continuation make) const;

  bool keeps_;
  std::vector<const Expr*> anchors_;
};

}  // namespace xqopt::eval

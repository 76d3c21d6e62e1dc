#pragma once

#include <map>

#include "rules/engine/checking/value_pool.h"

namespace xqopt::check {

/// A pool, and documents with its values.
class EdgeInput {
 public:
  EdgeInput(const Hints& hints, Random random)
      : hints_(hints), random_(random), pool_(hints, random_) {}

  const ValuePool& pool() const { return pool_; }
  /// Made when it is first asked for, since many plans read no document.
  const Sample& sample(size_t number);

 private:
  const Hints& hints_;
  Random random_;
  ValuePool pool_;
  std::map<size_t, Sample> samples_;
};

/// The pools of one search. A document takes longer to make than a plan takes to run on it, so
/// there is a fixed number of pools, and instances share them.
class EdgeInputs {
 public:
  EdgeInputs(const Hints& hints, uint64_t seed, size_t count)
      : hints_(hints), seed_(seed), count_(count) {}

  /// The same one for the same `key`.
  EdgeInput& operator[](uint64_t key);

 private:
  const Hints& hints_;
  uint64_t seed_;
  size_t count_;
  std::map<size_t, EdgeInput> inputs_;
};

}  // namespace xqopt::check

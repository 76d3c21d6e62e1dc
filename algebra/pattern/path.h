#pragma once

#include <forward_list>
#include <vector>

#include "algebra/facts/occurrence.h"

namespace xqopt::pattern {

/// The steps at the end of a Core term that a pattern can take, and what they start from.
class Path {
 public:
  struct Edge {
    Term axis;
    Term test;
  };

  explicit Path(const Occurrence& occurrence);
  Path(const Path&) = delete;
  Path& operator=(const Path&) = delete;

  /// Whether there is a step.
  explicit operator bool() const { return !edges_.empty(); }
  /// From the last step to the first.
  const std::vector<Edge>& edges() const { return edges_; }
  const Occurrence& root() const { return *root_; }
  /// What to call the nodes that it reaches.
  std::string name() const;

 private:
  std::vector<Edge> edges_;
  std::forward_list<Occurrence> occurrences_;
  const Occurrence* root_;
};

}  // namespace xqopt::pattern

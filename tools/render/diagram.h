#pragma once

#include <unordered_map>
#include <unordered_set>

#include "tools/render/box.h"

namespace xqopt::render {

/// The boxes of any number of plans. Stages have most of their terms in common, and so their boxes.
class Diagrams {
 public:
  static constexpr size_t kLongestLabel = 5 * kLabelColumns;

  explicit Diagrams(size_t longest_label = kLongestLabel) : longest_label_(longest_label) {}

  const Box& box(const Term& term);
  /// The boxes of a plan, each once, in reading order: a box before those that it links to first.
  std::vector<const Box*> boxes(const Term& root);
  /// The boxes of `plan` that `other` lacks, or has over other operands.
  std::unordered_set<const Box*> differences(const Term& plan, const Term& other);

 private:
  /// A hash of the faces of a box and its operands.
  size_t wiring(const Box& box);

  size_t longest_label_;
  std::unordered_map<Term, Box> boxes_;
};

/// The terms of those among `boxes` that several links lead to, and that are not repeated leaves.
std::unordered_set<Term> shared_boxes(const std::vector<const Box*>& boxes, Diagrams& diagrams);

/// The number of each box that a label refers to, from 1 in the order of `boxes`.
std::unordered_map<Term, size_t> reference_numbers(const std::vector<const Box*>& boxes);

}  // namespace xqopt::render

#pragma once

#include "rules/engine/checking/value_pool.h"

namespace xqopt::check {

/// The values of one generated document. There are few, so that keys meet and tie.
class Palette {
 public:
  /// About `edge_percent` of the values come from `pool`, and the others are ordinary ones.
  Palette(const Hints& hints, const ValuePool& pool, size_t edge_percent, Random& random);

  std::string value_for(const Hints::Shape& shape);

 private:
  std::string edge_for(const Hints::Shape& shape);
  double near(double value);
  double number();
  std::string spelled(double value);
  std::string word();

  const Hints& hints_;
  const ValuePool& pool_;
  size_t edge_percent_;
  Random& random_;
  bool is_whole_;  // No fractions, so that casts to integers pass.
  bool is_odd_;    // With NaN, empty strings and unusual spellings among the ordinary values.
  uint64_t type_choice_ = 0;
  std::vector<double> numbers_;
  std::vector<std::string> words_;
};

}  // namespace xqopt::check

#pragma once

#include "rules/engine/checking/hints.h"
#include "rules/engine/checking/random.h"

namespace xqopt::check {

/// The values of one generated document. There are few, so that keys meet and tie.
class Palette {
 public:
  Palette(const Hints& hints, Random& random);

  std::string value_for(const Hints::Shape& shape);

 private:
  double near(double value);
  double number();
  std::string spelled(double value);
  std::string word();
  std::string variant(const std::string& text);
  static std::string neighbour(std::string number);
  std::string matching(std::string_view pattern);

  const Hints& hints_;
  Random& random_;
  bool is_whole_;  // No fractions, so that casts to integers pass.
  bool is_odd_;
  std::vector<double> numbers_;
  std::vector<std::string> words_;
};

}  // namespace xqopt::check

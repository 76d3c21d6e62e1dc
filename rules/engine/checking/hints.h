#pragma once

#include <map>
#include <set>

#include "algebra/term/plan.h"
#include "rules/engine/checking/sample.h"

namespace xqopt::check {

/// What plans expect of their documents: which names stand below which, and with which constants
/// their values meet. It is a guess that only steers generation.
///
/// A label stands for some nodes: `book` for elements, `@year`, `*` for any element, `#comment`,
/// `?target`, and one that begins with `/` for the root of an input.
struct Hints {
  using Labels = std::set<std::string>;
  struct Shape {
    Labels children;  ///< Attributes among them.
    Labels descendants;
    std::set<std::string> constants;
    bool is_numeric = false;
  };

  std::map<InputName, std::string> inputs;  ///< With the labels of their roots.
  std::map<std::string, Shape> shapes;
  Labels anywhere;  ///< Elements of which the plans do not say where they stand.
  std::set<std::string> strings;
  std::set<double> numbers;

  void add(const Plan& plan);
  std::vector<InputName> input_names() const;
};

}  // namespace xqopt::check

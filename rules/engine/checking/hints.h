#pragma once

#include <map>
#include <set>

#include "algebra/term/plan.h"
#include "rules/engine/checking/sample.h"
#include "rules/engine/rewriting/rule.h"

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
    std::set<Type> types;  ///< To which their values are cast or converted.
    bool is_numeric = false;
  };

  std::map<InputName, std::string> inputs;  ///< With the labels of their roots.
  std::map<std::string, Shape> shapes;
  Labels anywhere;  ///< Elements of which the plans do not say where they stand.
  std::set<std::string> strings;
  std::set<double> numbers;
  std::set<std::string> numerals;  ///< The numbers as they are written, with all their digits.
  std::set<std::string> names;     ///< Of name tests, as Name::parse() reads them.
  /// One for each mention of a type, by a cast, a function or a step. Each has a Domain.
  std::vector<Type> types;
  bool opens_unknown_document = false;  ///< The argument of some doc() is computed.

  void add(const Plan& plan);
  /// A rule has no inputs, and so gives no shapes.
  void add(const Rule& rule);
  /// A literal or a word. `sort` is that of its place, or empty if it stands in a guard.
  void add_atom(const Term& atom, std::string_view sort);
  std::vector<InputName> input_names() const;
};

}  // namespace xqopt::check

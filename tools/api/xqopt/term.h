#pragma once

// Looking into a plan.

#include <memory>

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// `Operator[statics]{dependents}(inputs)`, or an atom. Immutable and cheap to copy.
class Term {
 public:
  struct State;
  explicit Term(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  /// "operator", "word", "variable", "string" or "number".
  std::string kind() const;
  /// The operator's name, or the atom's text without quotes or `$`.
  std::string name() const;
  std::string sort() const;  ///< Such as "items" or "tuples".

  std::vector<Term> statics() const;
  std::vector<Term> dependents() const;
  std::vector<Term> inputs() const;
  /// The operands of the parameter that the signature calls so.
  std::vector<Term> operands(const std::string& parameter) const;
  /// Each distinct subterm once, operands first and this term last.
  std::vector<Term> subterms() const;

  /// The columns of the tuples that it yields.
  std::vector<std::string> columns() const;
  std::vector<std::string> free_variables() const;
  std::optional<Place> place() const;
  std::string text() const;  ///< In the notation of plans.

  /// Within one Workbench, equal terms are one object and have one id.
  uint64_t id() const;
  bool operator==(const Term& other) const;
  bool operator!=(const Term& other) const { return !(*this == other); }

 private:
  std::shared_ptr<const State> state_;
};

}  // namespace xqopt::api
#pragma GCC visibility pop

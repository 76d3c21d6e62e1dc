#pragma once

#include <algorithm>
#include <initializer_list>

#include "algebra/term/signature.h"

// For each signature file such as algebra/nal/nal.sig, the build writes a header
// algebra/nal/nal.sig.h with a constant for each operator. So a wrong name fails to compile:
//
//     if (term.is(op::Select)) {
//       return op::Join(term[op::Select.predicate], left, right);  // Makes a term.
//     }
//
// The constants of scalar.sig are in xqopt::op, and those of another file in the namespace of its
// folder, such as xqopt::nal::op, which also has all that the file imports. Code that serves
// several operators asks for an operand by its name alone: `term.operand(param::input)`.

namespace xqopt {

/// Adds an operator of a signature file to `signature`, and lets its constant find it.
void add_typed_operator(Operator op, Signature& signature);

/// Throws an Error unless the current workspace has loaded the operator's signature file.
const Operator& operator_of(const TypedOperator& typed);

/// A list of them to loop over.
using Operators = std::initializer_list<TypedOperator>;

/// Something for each of some operators, such as the function that translates it.
template <class Value>
class OperatorTable {
 public:
  using Entry = std::pair<TypedOperator, Value>;

  OperatorTable(std::initializer_list<Entry> entries) : entries_(entries) {}

  /// That for the term's operator, or null.
  const Value* find(const Term& term) const {
    const uint64_t key = term.is_apply() ? term.op().key : 0;
    const auto found =
        std::ranges::find(entries_, key, [](const Entry& entry) { return entry.first.key; });
    return found == entries_.end() ? nullptr : &found->second;
  }

 private:
  std::vector<Entry> entries_;
};

/// The operands for a parameter with `...`: a vector, a span, or some terms in braces. It refers to
/// them, and so is only good as an argument.
struct ManyOperands {
  ManyOperands() = default;
  // NOLINTBEGIN(google-explicit-constructor)
  ManyOperands(Term::Span terms) : span(terms) {}
  ManyOperands(const std::vector<Term>& terms) : span(terms) {}
  ManyOperands(std::initializer_list<Term> terms) : span(terms.begin(), terms.size()) {}
  // NOLINTEND(google-explicit-constructor)

  Term::Span span;
};

/// For code that chooses among operators as it runs. It takes the operands by their brackets.
Term make(const TypedOperator& typed, std::vector<Term> statics, std::vector<Term> dependents,
          std::vector<Term> inputs);

/// What the constants call. It takes the operands of each parameter in turn.
Term make_typed(const TypedOperator& typed, std::initializer_list<Term::Span> parameters);

}  // namespace xqopt

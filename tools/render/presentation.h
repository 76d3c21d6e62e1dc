#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/term/signature.h"

// The clauses of a signature that say how an operator is shown; docs/pictures.md describes them.

namespace xqopt::render {

/// Some operands of a term: `input`, `arguments.1`, `arguments.1.input`.
struct OperandPath {
  int parameter = -1;
  std::vector<std::string> rest;

  Term::Span in(const Term& term) const;
};

/// Literal text, or a hole for operands.
struct Piece {
  enum class Kind : uint8_t { Literal, Quiet, Operands, Pairs, Bare, Axis, Attributes, Content };

  Kind kind = Kind::Literal;
  std::string text;  ///< The literal, or what separates operands.
  OperandPath operands;
  OperandPath partners;  ///< For pairs, with the glue between the two of a pair.
  std::string glue;
};
using Template = std::vector<Piece>;

/// A clause's templates, each with the conditions under which it is used.
class Alternatives {
 public:
  Alternatives() = default;
  /// Throws an Error if the clause is malformed or names an unknown parameter.
  Alternatives(const Operator& op, std::string_view clause);

  bool empty() const { return alternatives_.empty(); }
  /// The first template whose conditions hold, or null.
  const Template* choose(const Term& term) const;

 private:
  struct Condition {
    OperandPath operands;
    std::vector<std::string> choices;

    bool holds(const Term& term) const;
  };
  std::vector<std::pair<std::vector<Condition>, Template>> alternatives_;
};

struct Presentation {
  /// The precedence of what never needs parentheses.
  static constexpr int kPrimary = 100;

  std::string symbol;
  Alternatives label;
  Alternatives inline_text;
  Alternatives precedence;
  Alternatives pattern_node;
  Alternatives pattern_edge;
  Alternatives pattern_mark;
  Template default_label;
  Template default_inline;
  bool has_clauses = false;
  bool is_scalar = false;  ///< All its dependents and inputs are item sequences.

  int precedence_of(const Term& term) const;
};

/// Throws an Error, located at the operator's declaration, for a faulty clause.
const Presentation& presentation_of(const Operator& op);

}  // namespace xqopt::render

#pragma once

#include <unordered_map>

#include "algebra/term/plan.h"
#include "algebra/term/scope.h"

namespace xqopt::xquery {

/// What is evident of a value from the way it is written. It picks the form of a predicate or path.
struct Shape {
  enum class Kind : uint8_t { Node, NoNumber, Number, Any };

  Kind kind = Kind::Any;  ///< Of every item.
  bool single = false;    ///< Exactly one item.

  Shape item() const { return {kind, true}; }
  static Shape of_type(const Term& type);  ///< Null stands for `item()*`.
};

inline constexpr Shape kOneNumber{Shape::Kind::Number, true};

/// Makes Core terms, and gives each the current place.
class CoreBuilder {
 public:
  CoreBuilder();

  SourceRange place;

  Plan plan(Term root) const { return plan_.with_root(std::move(root)); }
  SourceMap& places() { return *plan_.places; }

  Term make(const TypedOperator& op, std::vector<Term> statics, std::vector<Term> dependents,
            std::vector<Term> inputs);
  /// An operator with one static word.
  Term apply(const TypedOperator& op, std::string_view word, std::vector<Term> inputs);
  Term apply(const TypedOperator& op, std::vector<Term> inputs);
  Term call(std::string_view function, std::vector<Term> arguments);
  Term let(Term variable, Term value, Term body);
  Term branch(Term condition, Term then, Term otherwise);
  /// `op[type](value)`, or the value itself if `type` is null.
  Term checked(const TypedOperator& op, const Term& type, Term value);

  /// A variable that no other binder of the query has.
  Term fresh(std::string_view hint, Shape shape = {});
  /// For a variable that the query declares, which must not be taken for the focus.
  Term declared(std::string_view name, Shape shape = {});
  Shape shape(const Term& term);
  void set_shape(const Term& term, Shape shape) { shapes_[term] = shape; }

 private:
  Shape derive_shape(const Term& term);
  Shape common_shape(Term::Span terms);

  Plan plan_;
  NameSupply names_;
  std::unordered_map<Term, Shape> shapes_;
};

}  // namespace xqopt::xquery

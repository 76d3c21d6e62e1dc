#pragma once

#include <map>
#include <unordered_map>

#include "algebra/rel/back_end.h"
#include "algebra/rel/q/syntax.h"
#include "runtime/function/context.h"
#include "runtime/value/sequence_type.h"

namespace xqopt::q {

/// A q expression on all rows of a table `x` at once.
struct Code {
  std::string text;
  bool is_sequence = false;  ///< It gives a sequence for each row, and not a cell.
  size_t weight = 1;         ///< A bound on the constants and globals that it names.
};

/// A document that a plan reads.
struct Source {
  bool is_context = false;
  std::string path;  ///< Empty if the context document was not given.

  bool operator==(const Source&) const = default;
};

/// Writes the scalar expressions of a plan. A part that would take a function past the limits of
/// kdb+ becomes a function of its own, whose definition is appended to `statements`.
class Scalars {
 public:
  Scalars(const rel::Outline& outline, const DynamicContext& context, std::string document,
          std::string& statements);

  /// The number in sources() of `Context`, or of `Call[doc]` of a literal.
  size_t source_number(const Term& term);
  const std::vector<Source>& sources() const { return sources_; }

  /// The symbol for a column, and those for several as one list.
  std::string column(const Term& name);
  std::string columns(Term::Span names);
  /// The names that stand for sequences in the expressions that follow.
  void set_contents(VariableSet names) { contents_ = std::move(names); }

  Code cell(const Term& term);
  Code sequence(const Term& term);
  Code truth(const Term& term);
  Code sort_keys(Term::Span keys);

 private:
  Code value(const Term& term);
  Code variable(const Term& name);
  Code function(const Term& term);
  Code input(const Term& term);
  Code concatenation(const Term& term);
  Code comparison(const Term& term);
  Code arithmetic(const Term& term);
  Code on_nodes(const Term& term);
  Code cast(const Term& term);
  Code type_check(const Term& term);
  Code element(const Term& term);
  Code attribute(const Term& term);
  Code other_constructor(const Term& term);

  Code single(const Term& term);
  Code atomic(const Term& term);
  Code node_name(const Term& constructor);
  Code sequences(Term::Span terms);
  Code as_cell(Code code, std::string_view conversion);
  Code as_sequence(Code code);
  Code coerced(Code code, const SequenceType& type);
  Code call(std::string_view function, std::vector<Code> arguments, bool is_sequence = false);
  Code list(std::vector<Code> items);
  size_t lighten(std::vector<Code>& parts);

  const rel::Outline& outline_;
  const DynamicContext& context_;
  std::string document_;
  std::string& statements_;
  std::vector<Source> sources_;
  std::unordered_map<Term, std::string> symbols_;
  std::map<std::string, size_t> uses_of_name_;
  VariableSet contents_;
  size_t functions_ = 0;
};

/// The library's forms of a node test, of the tag of a literal, and of a comparison's relation.
std::string node_test(const rel::TestParts& test);
std::string literal_tag(const Term& literal);
std::string relation_symbol(const Term& comparison);

}  // namespace xqopt::q

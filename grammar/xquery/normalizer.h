#pragma once

#include <unordered_map>
#include <unordered_set>

#include "grammar/xquery/core_builder.h"
#include "grammar/xquery/static_context.h"

namespace xqopt::xquery {

/// Turns the expressions of one module into Core, and raises their static errors.
class Normalizer {
 public:
  Normalizer(StaticContext& context, CoreBuilder& core, Leniency& leniency)
      : context_(context), core_(core), leniency_(leniency) {}

  Term query_body(const Syntax& body) { return expression(body); }
  Term global_variable(const Declared& variable);  ///< A Global or External.
  Term declared_function(const Declared& function);

 private:
  /// The variables for `.`, position() and last() in one predicate or step, each made at first use.
  struct Focus {
    Shape shape;
    const char* hint = "dot";
    Term item;
    Term position;
    Term size;
  };
  /// An expression with the focus that it was read in.
  struct Focused {
    Focus focus;
    Term term;
  };
  /// A FLWOR clause that waits for its input.
  struct Clause {
    TypedOperator op;
    std::vector<Term> statics;
    std::vector<Term> dependents;
    SourceRange place;
  };
  using Clauses = std::vector<Clause>;

  // expressions.cpp
  Term expression(const Syntax& syntax);
  void at(const Syntax& syntax) { core_.place = context_.range(syntax); }
  void at(const Syntax& first, const Syntax& last);
  std::vector<Term> comma_separated(const Syntax& list, size_t first, size_t past);
  Term literal(const Syntax& syntax);
  Term sequence(const Syntax& syntax);
  Term bracketed(const Syntax& syntax);
  Term passed_through(const Syntax& syntax);
  Term validate(const Syntax& syntax);
  Term conditional(const Syntax& syntax);
  Term typeswitch(const Syntax& syntax);
  Term switch_expression(const Syntax& syntax);
  Term operation(const Syntax& syntax);
  Term operation_from(const Syntax& syntax, size_t& next, int weakest);
  Term operand(const Syntax& syntax);
  Term cast(const Term& type, Term value);
  Term castable(const Term& type, Term value);

  // variables.cpp
  Term variable(const Syntax& syntax);
  Name variable_name(const Syntax& variable) const { return context_.name(variable.last()); }
  Term declared_context_item(const Declared& item);
  Term bind(Name name, Shape shape);
  void bind_as(Name name, Term variable);
  void unbind_to(size_t count);

  // flwor.cpp
  Term flwor(const Syntax& syntax);
  Term quantified(const Syntax& syntax);
  void add_clause(const Syntax& clause, size_t scope_start, Clauses& clauses);
  Clause for_clause(const Syntax& binding);
  void add_for_allowing_empty(const Syntax& binding, Clauses& clauses);
  Name position_name(const Syntax& binding) const;
  Clause let_clause(const Syntax& binding);
  Term order_key(const Syntax& key);
  void group_clause(const Syntax& clause, size_t scope_start, Clauses& clauses);
  void drop_unused_collects(Clauses& clauses);
  Term stream(std::span<const Clause> clauses);

  // paths.cpp
  Term context_item(const Syntax& syntax);
  Term outer_focus();
  Term focus_number(bool size);
  Term item_of(Focus& focus);
  Focused focused(Shape input, const Syntax& syntax);
  Term loop(Term input, Focus& focus, Term condition, Term result);
  Term keep_if(Term input, Focused predicate);
  bool is_positional(const Focused& predicate);
  Term filter(const Syntax& syntax);
  Term mapping(const Syntax& syntax);
  Term path(const Syntax& syntax);
  Term axis_step(const Syntax& syntax);
  Term step_from(Term input, const Syntax& step);
  Term other_step(Term input, const Syntax& step, bool is_last);

  // calls.cpp
  Term call(const Syntax& syntax);
  Term call_with(const Syntax& syntax, std::vector<Term> arguments);
  Term builtin_call(const Syntax& syntax, std::string_view name, std::vector<Term> arguments);
  [[noreturn]] void unknown_function(const Syntax& syntax, Name name, size_t arity) const;

  // constructors.cpp
  Term direct_element(const Syntax& syntax);
  void declare_namespaces(const std::vector<const Syntax*>& attributes);
  std::vector<Term> attribute_parts(const Syntax& attribute);
  void add_content(const Syntax& content, std::vector<Term>& parts);
  Term element(Name name, std::vector<Term> parts);
  Term direct_comment(const Syntax& syntax);
  Term direct_instruction(const Syntax& syntax);
  Term computed_node(const Syntax& syntax);

  StaticContext& context_;
  CoreBuilder& core_;
  Leniency& leniency_;
  const Declared* declaring_ = nullptr;  // The variable or function whose body this is.
  Focus* focus_ = nullptr;               // Null outside every predicate and step.
  std::vector<Name> bound_;              // The local variables in scope, innermost last.
  std::unordered_map<uint32_t, std::vector<Term>> bindings_;  // By expanded name.
  std::unordered_set<Term> used_;
  /// What the enclosing direct elements declare: a new element inherits it, unlike the prolog's.
  std::vector<NamespaceBinding> element_namespaces_;
};

}  // namespace xqopt::xquery

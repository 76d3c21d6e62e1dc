// The way back: each input part becomes a run of clauses.
#include "algebra/bsa/bsa.h"
#include "algebra/bsa/bsa.sig.h"
#include "algebra/bsa/implicit.h"
#include "algebra/term/scope.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/stack.h"

namespace xqopt::bsa {
namespace {

Term no_clauses() { return op::Start(); }

/// Core spells a FLWOR of `let` clauses alone with Let.
Term returning(const Term& result, const Term& clauses) {
  Term lets = result;
  Term rest = clauses;
  for (; rest.is(op::Bind); rest = rest[op::Bind.before]) {
    lets = op::Let(rest.operand(param::name), lets, rest.operand(param::value));
  }
  return rest.is(op::Start) ? lets : op::Return(result, clauses);
}

Term where(Term::Span conjuncts, const Term& clauses) {
  return conjuncts.empty() ? clauses : op::Where(conjunction(conjuncts), clauses);
}

/// A nesting join evaluates its inner input once. Written as a loop, it should at least define its
/// variables only for the partners.
Term where_before_lets(Term::Span conjuncts, const Term& clauses) {
  check_stack();
  if (!clauses.is(op::Bind) ||
      conjunction(conjuncts).free_variables().contains(clauses[op::Bind.name])) {
    return where(conjuncts, clauses);
  }
  return clauses.with_operand(op::Bind.before,
                              where_before_lets(conjuncts, clauses[op::Bind.before]));
}

class WayBack {
 public:
  explicit WayBack(const Term& root) { names_.reserve(root); }

  /// The item operands of `term` are Core already.
  Term operator()(const Term& term) {
    if (term.is_any(op::Path, op::Distinct, op::TypeOf)) return spelled_out(term);
    if (term.is(op::Core)) return term[op::Core.expression];
    if (term.is_any(op::Project, op::Reconstruct)) {
      return returning(term.operand(param::output),
                       append(term.operand(param::input), no_clauses()));
    }
    if (!term.is_any(op::Exists, op::ForAll)) return term;
    return make(term.is(op::Exists) ? TypedOperator(op::Some) : TypedOperator(op::Every), {},
                {conjunction(term.dependents())},
                {append(term.operand(param::input), no_clauses())});
  }

 private:
  /// The clauses `before`, followed by those for `input`.
  Term append(const Term& input, Term before) {
    check_stack();
    if (input.is(op::In)) {
      return op::For(input.operand(param::name), input[op::In.sequence], before);
    }
    if (input.is(op::InAt)) {
      return op::ForAt(input[op::InAt.name], input[op::InAt.position], input[op::InAt.sequence],
                       before);
    }
    if (input.is(op::Def)) {
      return op::Bind(input.operand(param::name), input.operand(param::sequence), before);
    }
    if (input.is(op::Early)) return before;  // Its join tests the conjunct again.
    if (input.is(op::Sort)) return append_sort(input, before);
    if (input.is(op::NestJoin)) {
      const Term inner = append(input[op::NestJoin.inner], no_clauses());
      Term value = returning(input[op::NestJoin.output],
                             where_before_lets(input[op::NestJoin.conjuncts], inner));
      if (input[op::NestJoin.nesting].text() == "count") {
        value = op::Call(Term::word("count"), {value});
      }
      return op::Bind(input.operand(param::name), value, append(input[op::NestJoin.outer], before));
    }
    for (const Term& part : input.inputs()) before = append(part, before);
    return where(input.dependents(), before);
  }

  /// `order by` sorts all clauses before it, so the bindings of earlier inputs become the first
  /// key.
  Term append_sort(const Term& sort, Term before) {
    std::vector<Term> keys(sort.dependents().begin(), sort.dependents().end());
    if (!before.is(op::Start)) {
      const Term row = names_.fresh("row");
      before = op::Count(row, before);
      keys.insert(keys.begin(), op::Key(Term::word("ascending"), Term::word("least"), row));
    }
    return op::OrderBy(keys, append(sort.operand(param::input), before));
  }

  NameSupply names_;
};

}  // namespace

Plan to_core(const Plan& plan) {
  // Inputs that were out of each other's scope end up in one run of clauses.
  const Term root = rename_apart(expand_definitions(plan.root));
  WayBack way_back(root);
  return {shipped_signature("core"), transform(root, std::ref(way_back), plan.places.get()),
          plan.places};
}

}  // namespace xqopt::bsa

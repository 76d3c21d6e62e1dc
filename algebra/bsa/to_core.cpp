// The way back: each input part becomes a run of clauses.
#include "algebra/bsa/bsa.h"
#include "algebra/bsa/implicit.h"
#include "algebra/term/scope.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/stack.h"

namespace xqopt::bsa {
namespace {

Term no_clauses() { return make("Start", {}, {}, {}); }

/// Core spells a FLWOR of `let` clauses alone with Let.
Term returning(const Term& result, const Term& clauses) {
  Term lets = result;
  Term rest = clauses;
  for (; rest.is("Bind"); rest = rest[2]) lets = make("Let", {rest[0]}, {lets}, {rest[1]});
  return rest.is("Start") ? lets : make("Return", {}, {result}, {clauses});
}

Term where(Term::Span conjuncts, const Term& clauses) {
  return conjuncts.empty() ? clauses : make("Where", {}, {conjunction(conjuncts)}, {clauses});
}

/// A nesting join evaluates its inner input once. Written as a loop, it should at least define its
/// variables only for the partners.
Term where_before_lets(Term::Span conjuncts, const Term& clauses) {
  check_stack();
  if (!clauses.is("Bind") || conjunction(conjuncts).free_variables().contains(clauses[0])) {
    return where(conjuncts, clauses);
  }
  return clauses.with_child(2, where_before_lets(conjuncts, clauses[2]));
}

class WayBack {
 public:
  explicit WayBack(const Term& root) { names_.reserve(root); }

  /// The item operands of `term` are Core already.
  Term operator()(const Term& term) {
    if (term.is("Path") || term.is("Distinct") || term.is("TypeOf")) return spelled_out(term);
    if (term.is("Core")) return term[0];
    if (term.is("Project") || term.is("Reconstruct")) {
      return returning(term.operand("output"), append(term.operand("input"), no_clauses()));
    }
    if (!term.is("Exists") && !term.is("ForAll")) return term;
    return make(term.is("Exists") ? "Some" : "Every", {}, {conjunction(term.dependents())},
                {append(term.operand("input"), no_clauses())});
  }

 private:
  /// The clauses `before`, followed by those for `input`.
  Term append(const Term& input, Term before) {
    check_stack();
    if (input.is("In")) return make("For", {input[0]}, {input[2]}, {before});
    if (input.is("InAt")) return make("ForAt", {input[0], input[1]}, {input[3]}, {before});
    if (input.is("Def")) return make("Bind", {input[0]}, {input[2]}, {before});
    if (input.is("Sort")) return append_sort(input, before);
    if (input.is("NestJoin")) {
      const Term inner = append(input.operand("inner"), no_clauses());
      Term value =
          returning(input.operand("output"), where_before_lets(input.operands("conjuncts"), inner));
      if (input.operand("nesting").text() == "count") {
        value = make("Call", {Term::word("count")}, {}, {value});
      }
      return make("Bind", {input[0]}, {value}, {append(input.operand("outer"), before)});
    }
    for (const Term& part : input.inputs()) before = append(part, before);
    return where(input.dependents(), before);
  }

  /// `order by` sorts all clauses before it, so the bindings of earlier inputs become the first
  /// key.
  Term append_sort(const Term& sort, Term before) {
    std::vector<Term> keys(sort.dependents().begin(), sort.dependents().end());
    if (!before.is("Start")) {
      const Term row = names_.fresh("row");
      before = make("Count", {row}, {}, {before});
      keys.insert(keys.begin(),
                  make("Key", {Term::word("ascending"), Term::word("least")}, {}, {row}));
    }
    return make("OrderBy", {}, std::move(keys), {append(sort.operand("input"), before)});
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

#include "tools/xquery_writer/unfold.h"

#include "algebra/core/core.sig.h"
#include "algebra/term/plan.h"
#include "algebra/term/scope.h"

namespace xqopt::writer {
namespace {

Term unfolded(const Term& term, NameSupply& names) {
  using namespace core::op;
  if (term.is(Memo)) return term[Memo.value];
  if (term.is(Running)) return Call(term[Running.function], term.inputs());
  if (term.is(IndexOf)) return Call(Term::word("index-of"), term.inputs());
  if (term.is(Each)) {
    return Return(term[Each.result], For(term[Each.name], term[Each.items], Start()));
  }
  if (term.is(Lookup)) {
    const Term& name = term[Lookup.name];
    return Return(name, Where(term[Lookup.predicate], For(name, term[Lookup.items], Start())));
  }
  if (!term.is(Slice)) return term;
  const Term item = names.fresh("dot");
  return Return(item, Where(term[Slice.predicate],
                            ForAt(item, term[Slice.position], term[Slice.items], Start())));
}

}  // namespace

Term without_indexes(const Term& plan) {
  NameSupply names;
  names.reserve(plan);
  return transform(plan, [&](const Term& term) { return unfolded(term, names); });
}

}  // namespace xqopt::writer

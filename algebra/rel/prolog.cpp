#include "algebra/rel/prolog.h"

#include <algorithm>

#include "algebra/rel/rel.sig.h"
#include "algebra/term/plan.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {

Prolog::Prolog(Term::Span declarations) : declarations_(declarations) {
  for (const Term& declaration : declarations) {
    if (declaration.is(op::Function)) {
      functions_[{declaration[op::Function.name].text(), declaration.statics().size() - 1}] =
          declaration;
    } else if (!declaration.is(op::Setting)) {
      variables_[declaration.operand(param::name)] = declaration;
    }
  }
  for (const Term& declaration : declarations) {
    if (declaration.is_any(op::Setting, op::External)) keep(declaration);
    inlined_size(declaration);
  }
}

Term Prolog::find(const Term& use) const {
  if (use.is(op::Apply)) {
    const auto found = functions_.find({use[op::Apply.name].text(), use.inputs().size()});
    return found == functions_.end() ? Term() : found->second;
  }
  const auto found = variables_.find(use);
  return found == variables_.end() ? Term() : found->second;
}

std::vector<Term> Prolog::staying() const {
  std::vector<Term> kept;
  std::ranges::copy_if(declarations_, std::back_inserter(kept),
                       [&](const Term& declaration) { return stays(declaration); });
  return kept;
}

uint64_t Prolog::inlined_size(const Term& term) {
  // Functions that each call the next one twice would make a plan of exponential size.
  constexpr uint64_t kLargestInlined = 1000;
  if (const auto known = sizes_.find(term); known != sizes_.end()) return known->second;
  check_stack();
  const bool is_declaration = sort_name(term) == "declaration";
  if (is_declaration && !open_.insert(term).second) {
    keep(term);
    return 0;
  }
  uint64_t size = term.is_apply() ? 1 : 0;
  for (const Term& child : term.children().subspan(term.is_apply() ? term.statics().size() : 0)) {
    size = std::min<uint64_t>(size + inlined_size(child), UINT32_MAX);
  }
  if (const Term used = find(term)) size += inlined_size(used);
  if (term.is(op::Function) && size > kLargestInlined) keep(term);
  // A global variable is translated once, however often it is read.
  if (is_declaration && (stays(term) || !term.is(op::Function))) size = 0;
  return sizes_[term] = size;
}

void Prolog::keep(const Term& declaration) {
  if (!staying_.insert(declaration).second) return;
  check_stack();
  for_each_subterm(declaration, [&](const Term& part) {
    if (const Term used = find(part)) keep(used);
  });
}

}  // namespace xqopt::rel

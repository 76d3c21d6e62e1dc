#include "algebra/term/plan.h"

#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

void visit_new_subterms(const Term& term, const std::function<void(const Term&)>& visit,
                        TermNotes<bool>& seen) {
  if (std::exchange(seen[term], true)) return;
  check_stack();
  for (const Term& child : term.children()) visit_new_subterms(child, visit, seen);
  visit(term);
}

}  // namespace

void SourceMap::note(const Term& term, const SourceRange& range) {
  if (!range || numbers_.get(term) != 0) return;
  written_.emplace_back(term, range);
  numbers_[term] = static_cast<uint32_t>(written_.size());
}

void SourceMap::inherit(const Term& term, const Term& origin) {
  if (!term.is_apply() || numbers_.get(term) != 0) return;
  if (const uint32_t number = numbers_.get(origin)) spread(term, number);
}

void SourceMap::spread(const Term& term, uint32_t number) {
  check_stack();
  if (term.ancestor_id() != term.id()) {
    if (const uint32_t kept = numbers_.get(term.ancestor_id())) number = kept;
  }
  numbers_[term] = number;
  for (const Term& child : term.children()) {
    if (child.is_apply() && numbers_.get(child) == 0) spread(child, number);
  }
}

SourceRange SourceMap::find(const Term& term) const {
  const uint32_t number = numbers_.get(term);
  return number == 0 ? SourceRange{} : written_[number - 1].second;
}

void for_each_subterm(const Term& root, const std::function<void(const Term&)>& visit) {
  TermNotes<bool> seen;
  visit_new_subterms(root, visit, seen);
}

Term fold(const Term& root, const std::function<Term(const Term&, std::vector<Term>)>& build,
          SourceMap* places) {
  std::unordered_map<uint64_t, Term> changed;
  for_each_subterm(root, [&](const Term& term) {
    std::vector<Term> children;
    children.reserve(term.children().size());
    for (const Term& child : term.children()) children.push_back(changed.at(child.id()));
    Term result = build(term, std::move(children));
    if (places != nullptr && result != term) places->inherit(result, term);
    changed.emplace(term.id(), std::move(result));
  });
  return changed.at(root.id());
}

Term transform(const Term& root, const std::function<Term(const Term&)>& change,
               SourceMap* places) {
  return fold(
      root,
      [&](const Term& term, std::vector<Term> children) {
        return change(term.with_children(children));
      },
      places);
}

Term with_operator(const Term& shape, const Operator& op, std::vector<Term> children) {
  return Term::assemble(op, children, shape.statics().size(), shape.dependents().size());
}

Term expand_definitions(const Term& root, SourceMap* places) {
  // Definitions may copy their operands, and so grow exponentially when nested.
  constexpr uint32_t kLargestExpansion = 10'000'000;
  return transform(
      root,
      [&](const Term& term) {
        if (!term.is_apply() || !term.op().expand) return term;
        Term expanded = expand_definitions(term.op().expand(term));
        if (expanded.size() > kLargestExpansion && term.size() <= kLargestExpansion) {
          throw LimitError("the definition of " + term.op().name + " makes the plan too large");
        }
        return expanded;
      },
      places);
}

size_t count_operators(const Term& root) {
  size_t count = 0;
  for_each_subterm(root, [&](const Term& term) { count += term.is_apply() ? 1 : 0; });
  return count;
}

size_t count_with_trait(const Term& root, std::string_view trait) {
  size_t count = 0;
  for_each_subterm(root, [&](const Term& term) {
    count += term.is_apply() && term.op().has_trait(trait) ? 1 : 0;
  });
  return count;
}

}  // namespace xqopt

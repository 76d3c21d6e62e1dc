#include "algebra/term/plan.h"

#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

void visit_new_subterms(const Term& term, const std::function<void(const Term&)>& visit,
                        std::unordered_set<uint64_t>& seen) {
  if (!seen.insert(term.id()).second) return;
  check_stack();
  for (const Term& child : term.children()) visit_new_subterms(child, visit, seen);
  visit(term);
}

}  // namespace

void SourceMap::note(const Term& term, const SourceRange& range) {
  if (range) ranges_.emplace(term, range);
}

void SourceMap::inherit(const Term& term, const Term& origin) {
  const SourceRange range = find(origin);
  if (!range) return;
  std::vector<const Term*> pending = {&term};
  while (!pending.empty()) {
    const Term& next = *pending.back();
    pending.pop_back();
    if (!next.is_apply() || !ranges_.emplace(next, range).second) continue;
    for (const Term& child : next.children()) pending.push_back(&child);
  }
}

SourceRange SourceMap::find(const Term& term) const {
  const auto found = ranges_.find(term);
  return found == ranges_.end() ? SourceRange{} : found->second;
}

void for_each_subterm(const Term& root, const std::function<void(const Term&)>& visit) {
  std::unordered_set<uint64_t> seen;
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
        return change(term.with_children(std::move(children)));
      },
      places);
}

Term with_operator(const Term& shape, const Operator& op, std::vector<Term> children) {
  const auto dependents = children.begin() + std::ssize(shape.statics());
  const auto inputs = dependents + std::ssize(shape.dependents());
  return Term::apply(op, {children.begin(), dependents}, {dependents, inputs},
                     {inputs, children.end()});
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

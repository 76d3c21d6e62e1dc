#include "rules/engine/checking/variations.h"

#include <algorithm>

namespace xqopt::check {
namespace {

bool is_written_out(const Term& term) {
  return term.is_literal() || (term.is("Sequence") && !term.inputs().empty() &&
                               std::ranges::all_of(term.inputs(), &Term::is_literal));
}

/// `parent` with other leaves, or as it is if it has none to change.
Term with_other_leaves(const Term& parent, ValueTerms& values, Random& random) {
  const bool compares = parent.is("Compare") || parent.is("Key") || parent.is("GroupKey");
  const bool casts = compares && random.percent(60);
  const Scope closed;
  std::vector<Term> children(parent.children().begin(), parent.children().end());
  for (size_t i = 0; i < children.size(); ++i) {
    const Parameter& parameter = parameter_of(parent, i);
    const std::string& sort = parameter.sort->name;
    const bool is_items = parameter.sort->is_items();
    if (sort == "node-test" || sort == sorts::kLiteral || (is_items && is_written_out(parent[i]))) {
      children[i] = values.fill(
          {parameter, i, closed, 0, &parent.op(), parent.children(), parent.inputs().size()},
          random);
    } else if (is_items && parent[i].is("Root") && parent[i][0].is("Context")) {
      children[i] = values.second_document();
    } else if (is_items && casts) {
      children[i] = values.cast_from_text(parent[i]);
    }
  }
  return parent.with_children(children);
}

}  // namespace

Instance with_other_values(Instance instance, ValueTerms& values, Random& random) {
  for (size_t changes = random.below(4); changes > 0; --changes) {
    std::vector<Term> parents;
    for_each_subterm(random.percent(70) ? instance.target : instance.root, [&](const Term& term) {
      if (term.is_apply()) parents.push_back(term);
    });
    random.shuffle(parents);
    for (const Term& parent : parents) {
      const Term changed = with_other_leaves(parent, values, random);
      if (changed == parent) continue;
      const auto swap = [&](const Term& term) { return term == parent ? changed : term; };
      instance.root = transform(instance.root, swap);
      instance.target = transform(instance.target, swap);
      break;
    }
  }
  return instance;
}

}  // namespace xqopt::check

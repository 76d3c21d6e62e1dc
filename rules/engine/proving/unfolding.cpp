// From a term that summaries.cpp has made, back to the comprehensions that it stands for.

#include <algorithm>

#include "rules/engine/proving/normal_form.h"

namespace xqopt::proof {
namespace {

/// The shape may have been made for another sequence, so its loops are named anew by their ranges.
Comprehension relabelled(NormalForms& forms, const Comprehension& loop) {
  Renaming renaming;
  Formulas variables;
  for (const Formula variable : loop.variables) {
    std::string label = variable->name;
    for (const Formula condition : loop.conditions) {
      if (condition->is("has") && condition->arguments[1] == variable) {
        label = anonymous(condition->arguments[0])->name;
      }
    }
    renaming[variable] = variables.emplace_back(forms.logic.fresh(label, variable->domain));
  }
  Comprehension renamed = forms.substitute(loop, renaming);
  renamed.variables = std::move(variables);
  return renamed;
}

}  // namespace

bool NormalForms::has_summary(Formula term) const {
  bool found = false;
  for_each_part({term}, [&](Formula part) {
    found |= part->kind == FormulaNode::Kind::Symbol && unfoldings_.contains(part->name);
  });
  return found;
}

std::optional<NormalForm> NormalForms::unfolded(Formula term) {
  if (const auto known = unfoldings_.find(term->name);
      term->kind == FormulaNode::Kind::Symbol && known != unfoldings_.end()) {
    Renaming arguments;
    for (size_t i = 0; i < term->arguments.size(); ++i) {
      arguments[known->second.parameters[i]] = term->arguments[i];
    }
    NormalForm sequence;
    for (const Comprehension& loop : known->second.sequence) {
      sequence.push_back(relabelled(*this, substitute(apart(loop), arguments)));
    }
    return sequence;
  }
  if (term->is("nil") || term == logic.number(0)) return NormalForm();
  if (term->is("unit")) return one(term->arguments[0]);
  if (term == logic.number(1)) return one(term);
  if (term->is("len")) return unfolded(term->arguments[0]);
  if (term->is("ite") || term->is("+")) {
    std::vector<NormalForm> parts;
    for (const Formula part : std::span(term->arguments).subspan(term->is("ite") ? 1 : 0)) {
      std::optional<NormalForm> sequence = unfolded(part);
      if (!sequence) return std::nullopt;
      parts.push_back(std::move(*sequence));
    }
    // The members of a count are of no account, and need not be of one domain.
    for (NormalForm& part : parts) {
      for (Comprehension& loop : part) {
        if (term->domain == Domain::Int) loop.member = logic.number(0);
      }
    }
    return term->is("ite") ? choice(term->arguments[0], parts[0], parts[1]) : concatenation(parts);
  }
  if (term->domain != Domain::Seq) return std::nullopt;
  return items_of(term, anonymous(term)->name);
}

}  // namespace xqopt::proof

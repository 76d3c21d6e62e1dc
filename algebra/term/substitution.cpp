#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "algebra/term/plan.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// Whether `part` may occur in `parent[child]` with its outer meaning.
bool reaches(const Term& parent, size_t child, const Term& part) {
  const Term& operand = parent[child];
  if (operand.size() < part.size() || !operand.free_variables().includes(part.free_variables())) {
    return false;
  }
  return parent.is_list() || (!parameter_of(parent, child).sort->is_binder() &&
                              !bound_in(parent, child).intersects(part.free_variables()));
}

/// Notes the large subterms that lack `part`, so that a DAG is not searched as a tree.
size_t count_in(const Term& term, const Term& part, size_t enough,
                std::unordered_set<Term>& lacking) {
  constexpr uint32_t kWorthNoting = 1000;
  check_stack();
  if (term == part) return 1;
  if (term.size() >= kWorthNoting && lacking.contains(term)) return 0;
  size_t count = 0;
  for (size_t i = 0; i < term.children().size() && count < enough; ++i) {
    if (reaches(term, i, part)) count += count_in(term[i], part, enough - count, lacking);
  }
  if (count == 0 && term.size() >= kWorthNoting) lacking.insert(term);
  return count;
}

class Substitution {
 public:
  Substitution(const Term& part, const Term& replacement, NameSupply& names)
      : part_(part), replacement_(replacement), names_(names) {}

  Term apply(const Term& term) {
    check_stack();
    if (term == part_) {
      return copies_++ == 0 ? replacement_ : refresh_binders(replacement_, names_);
    }
    std::vector<Term> children(term.children().begin(), term.children().end());
    for (size_t i = 0; i < children.size(); ++i) {
      if (!reaches(term, i, part_)) continue;
      const size_t copies_before = copies_;
      children[i] = apply(children[i]);
      if (!children[i]) return {};
      if (copies_ > copies_before && term.is_apply() &&
          (names_variables(parameter_of(term, i)) ||
           bound_in(term, i).intersects(replacement_.free_variables()))) {
        return {};
      }
    }
    return term.with_children(children);
  }

 private:
  const Term& part_;
  const Term& replacement_;
  NameSupply& names_;
  size_t copies_ = 0;
};

}  // namespace

void NameSupply::reserve(const Term& term) {
  for_each_subterm(term, [&](const Term& part) {
    if (part.is_variable()) used_.insert(part);
  });
}

Term NameSupply::fresh(std::string_view hint) {
  Term name = Term::variable(hint);
  if (used_.insert(name).second) return name;
  const size_t stem_end = hint.find_last_not_of("0123456789");
  if (stem_end != std::string_view::npos && stem_end > 0 && hint[stem_end] == '_') {
    hint = hint.substr(0, stem_end);
  }
  int& suffix = last_suffix_.try_emplace(std::string(hint), 1).first->second;
  do {
    name = Term::variable(fmt::format("{}_{}", hint, ++suffix));
  } while (!used_.insert(name).second);
  return name;
}

size_t count_occurrences(const Term& term, const Term& part, size_t enough) {
  std::unordered_set<Term> lacking;
  return count_in(term, part, enough, lacking);
}

Term substitute(const Term& term, const Term& part, const Term& replacement, NameSupply& names) {
  if (Term result = Substitution(part, replacement, names).apply(term)) return result;
  return Substitution(part, replacement, names).apply(refresh_binders(term, names));
}

Term rename(const Term& term, const Term& from, const Term& to) {
  return transform(term, [&](const Term& part) { return part == from ? to : part; });
}

}  // namespace xqopt

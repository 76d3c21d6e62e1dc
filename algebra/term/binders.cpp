#include <algorithm>
#include <optional>

#include "algebra/term/dag.h"
#include "algebra/term/plan.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// Gives each binder the name that `choose` picks, and each reader the name of its binder.
class BinderRenaming {
 public:
  using Names = std::unordered_map<Term, Term>;

  BinderRenaming(const Term& root, std::function<Term(const Term&)> choose)
      : choose_(std::move(choose)), keeps_sharing_(root.size() > kLargestTree) {}

  Names fixed;              ///< Binders whose new name is already settled.
  bool sort_lists = false;  ///< Whether to sort lists of columns, whose order means nothing.

  struct Renamed {
    Term term;
    Names columns;
  };

  Renamed walk(const Term& term) {
    check_stack();
    if (term.is_variable()) {
      const auto bound = scope_.find(term);
      return {bound == scope_.end() || bound->second.empty() ? term : bound->second.back()};
    }
    if (term.is_list()) {
      std::vector<Term> items;
      for (const Term& item : term.children()) items.push_back(walk(item).term);
      return {Term::list(std::move(items))};
    }
    if (!term.is_apply()) return {term};
    if (!keeps_sharing_ || !term.free_variables().empty()) return walk_operator(term);
    if (!shared_.contains(term)) shared_.emplace(term, walk_operator(term));
    return shared_.at(term);
  }

 private:
  /// Only sharing makes a plan this large, and renaming each occurrence on its own would undo it.
  static constexpr uint32_t kLargestTree = 200'000;

  struct Visit {
    const Term& term;
    std::vector<Term> children;
    std::vector<std::optional<Names>> columns;  // For each parameter, once it is renamed.
  };

  Renamed walk_operator(const Term& term) {
    const Operator& op = term.op();
    Visit visit{term, {term.children().begin(), term.children().end()}, {}};
    visit.columns.resize(op.parameters.size());
    // Inputs first, so that names are given in the order of evaluation.
    for (const Group group : {Group::Input, Group::Dependent, Group::Static}) {
      for (int p = 0; p < static_cast<int>(op.parameters.size()); ++p) {
        if (op.parameters[p].group == group) walk_parameter(visit, p);
      }
    }
    Names columns;
    for (const int p : op.columns) {
      if (columns.empty()) {
        columns = std::move(*visit.columns[p]);
        continue;
      }
      for (const auto& [from, to] : *visit.columns[p]) columns[from] = to;
    }
    for (const int p : op.hides) {
      for (const Term& hidden : columns_of(term, p) - term.columns()) columns.erase(hidden);
    }
    return {term.with_children(visit.children), std::move(columns)};
  }

  void walk_parameter(Visit& visit, int p) {
    if (visit.columns[p]) return;
    const Parameter& parameter = visit.term.op().parameters[p];
    const Term::Span operands = operands_of(visit.term, p);
    Names& columns = visit.columns[p].emplace();
    std::vector<Term> settled;
    if (std::ranges::count(parameter.sees, p) > 0) {
      // Operands that see each other need their names before any of them is entered.
      for (const Term& operand : operands) {
        for (const Term& column : operand.columns().by_name()) {
          columns[column] = name_for(column);
          if (fixed.emplace(column, columns[column]).second) settled.push_back(column);
        }
      }
    }
    for (const int seen : parameter.sees) walk_parameter(visit, seen);
    const std::vector<Term> entered = enter(visit, parameter, operands);

    const auto first = visit.children.begin() + (operands.data() - visit.term.children().data());
    auto child = first;
    for (const Term& operand : operands) {
      Renamed renamed = parameter.sort->is_binder() ? Renamed{name_for(operand)} : walk(operand);
      if (names_variables(parameter)) renamed.columns[operand] = renamed.term;
      renamed.columns.merge(columns);
      columns = std::move(renamed.columns);
      *child++ = std::move(renamed.term);
    }
    if (sort_lists && parameter.sort->is_variable() &&
        std::ranges::count(visit.term.op().columns, p) > 0) {
      std::ranges::sort(first, child, {}, &Term::text);
    }
    for (const Term& variable : entered) scope_[variable].pop_back();
    for (const Term& variable : settled) fixed.erase(variable);
  }

  /// Brings into scope those columns of the seen siblings that `operands` read.
  std::vector<Term> enter(const Visit& visit, const Parameter& parameter, Term::Span operands) {
    std::vector<Term> entered;
    for (const int seen : parameter.sees) {
      for (const Term& operand : operands) {
        for (const Term& variable : operand.free_variables()) {
          const auto column = visit.columns[seen]->find(variable);
          if (column == visit.columns[seen]->end()) continue;
          scope_[variable].push_back(column->second);
          entered.push_back(variable);
        }
      }
    }
    return entered;
  }

  Term name_for(const Term& binder) {
    const auto settled = fixed.find(binder);
    return settled != fixed.end() ? settled->second : choose_(binder);
  }

  std::function<Term(const Term&)> choose_;
  bool keeps_sharing_;
  std::unordered_map<Term, std::vector<Term>> scope_;
  std::unordered_map<Term, Renamed> shared_;
};

/// Numbers the binders of `term` in order, but for those of the columns `kept`.
Term number_binders(const Term& term, const VariableSet& kept) {
  if (count_with_trait(term, "shared") > 0) return canonical_dag(term, kept);
  NameSupply names;
  for (const Term& taken : term.free_variables() | kept) names.reserve(taken);
  BinderRenaming renaming(term, [&](const Term&) { return names.fresh("v"); });
  for (const Term& column : kept) renaming.fixed.emplace(column, column);
  renaming.sort_lists = true;
  return renaming.walk(term).term;
}

}  // namespace

Term refresh_binders(const Term& term, NameSupply& names) {
  BinderRenaming renaming(term, [&](const Term& binder) { return names.fresh(binder.text()); });
  for (const Term& column : term.columns()) renaming.fixed.emplace(column, column);
  return renaming.walk(term).term;
}

Term rename_apart(const Term& term) {
  NameSupply names;
  names.reserve(term);
  std::unordered_set<Term> taken(term.free_variables().begin(), term.free_variables().end());
  return BinderRenaming(term,
                        [&](const Term& binder) {
                          return taken.insert(binder).second ? binder : names.fresh(binder.text());
                        })
      .walk(term)
      .term;
}

Term canonical_form(const Term& term) { return number_binders(term, {}); }

bool same_but_for_binders(const Term& a, const Term& b) {
  return a == b || (a.size() == b.size() && a.columns() == b.columns() &&
                    number_binders(a, a.columns()) == number_binders(b, a.columns()));
}

}  // namespace xqopt

#include <algorithm>

#include "algebra/core/core.h"
#include "algebra/pattern/path.h"
#include "algebra/pattern/translation.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::pattern {
namespace {

/// A FLWOR expression that is being translated.
struct Block {
  Term trees;                   ///< Its clauses so far.
  std::vector<Term> variables;  ///< Those that they bind.
};

bool is_call(const Term& term, std::initializer_list<std::string_view> functions) {
  return term.is("Call") && term.inputs().size() == 1 &&
         std::ranges::count(functions, term[0].text()) > 0;
}

/// Whether clauses treat each tuple on its own, and so can continue those of an outer block.
bool can_continue(const Term& clauses) {
  const Term* clause = &clauses;
  while (clause->is("For") || clause->is("ForAt") || clause->is("Bind") || clause->is("Where")) {
    clause = &clause->inputs()[0];
  }
  return clause->is("Start");
}

/// `e[p]`, which is `for $dot in e where p return $dot`.
bool is_filter(const Term& term) {
  if (!term.is("Return") || !term[1].is("Where")) return false;
  const Term& loop = term[1][1];
  return loop.is("For") && loop[0] == term[0] && loop[2].is("Start");
}

class TreeTranslation {
 public:
  TreeTranslation(const Plan& core, const Signature& target, const Dialect& dialect)
      : places_(*core.places), target_(target), dialect_(dialect) {
    names_.reserve(core.root);
  }

  Term expression(const Occurrence& occurrence) {
    check_stack();
    const Term& term = occurrence.term();
    if (!term.is_apply()) return aliased(term);
    return placed(operation(occurrence), term);
  }

 private:
  Term operation(const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (const Path path(occurrence); path) return nodes_of(path);
    if (term.is("Return") || term.is("Let")) return flwor(occurrence);
    if (term.is("Some") || term.is("Every")) return quantifier(occurrence);
    if (is_call(term, {"count", "distinct-values"})) {
      const Occurrence argument(occurrence, 1);
      const Path path(argument);
      if (path && term[0].text() == "distinct-values") return distinct_values(path);
      if (Block* owner = path ? owner_of(path) : nullptr) {
        const Term name = names_.fresh(path.name() + "_count");
        aggregate(name, term[0], path, *owner);
        return name;
      }
    }
    if (term.is("Step")) return outside(with_operands(occurrence));
    if (term.is("DocOrder") && term[0].is("Step")) {
      return outside(term.with_child(0, placed(with_operands(Occurrence(occurrence, 0)), term[0])));
    }
    return with_operands(occurrence);
  }

  Term with_operands(const Occurrence& occurrence) {
    std::vector<Term> operands;
    for (size_t i = 0; i < occurrence.term().children().size(); ++i) {
      operands.push_back(expression(Occurrence(occurrence, i)));
    }
    return occurrence.term().with_children(std::move(operands));
  }

  // Paths.

  PathPattern pattern_of(const Path& path, bool gathers, Term label = {}) {
    const Term root = expression(path.root());
    if (!label) label = names_.fresh(path.name());
    std::vector<Term> statics = {path.edges()[0].axis, path.edges()[0].test, label};
    if (dialect_.annotates_edges) {
      statics.insert(statics.end() - 1, Term::word(gathers ? "*" : "-"));
    }
    Term branch = target_.make("Node", std::move(statics), {}, {});
    for (const Path::Edge& edge : std::span(path.edges()).subspan(1)) {
      branch = target_.make("Via", {edge.axis, edge.test}, {}, {branch});
    }
    return {target_.make("From", {}, {}, {root, branch}), label};
  }

  /// The block whose trees can take the path. It is then matched even where a branch is not taken,
  /// so it must start from nodes.
  Block* owner_of(const Path& path) const {
    const auto owner = owners_.find(aliased(path.root().term()));
    const bool is_safe = owner != owners_.end() && path.root().facts().items.only(kinds::kNode);
    return is_safe ? owner->second : nullptr;
  }

  Term nodes_of(const Path& path) {
    Block* owner = owner_of(path);
    const auto [pattern, label] = pattern_of(path, owner != nullptr);
    if (owner == nullptr) return output(label, target_.make("Select", {}, {pattern}, {unit()}));
    add(*owner, dialect_.gather, {}, {pattern});
    return label;
  }

  void aggregate(const Term& name, const Term& function, const Path& path, Block& block) {
    const PathPattern members = pattern_of(path, true);
    block.trees = dialect_.aggregate(target_, name, function, members, block.trees);
  }

  Term distinct_values(const Path& path) {
    const auto [pattern, label] = pattern_of(path, false);
    Block block{unit()};
    add(block, "Select", {}, {pattern});
    add(block, "Distinct", {Term::word("content"), label}, {});
    return output(call("data", label), block.trees);
  }

  // Blocks.

  Term flwor(const Occurrence& occurrence) {
    Block block{unit()};
    const Term result = result_of(occurrence, block, false);
    if (result.is("Element") && block.trees.columns().size() > 1) {
      add(block, "Project", (result.free_variables() & block.trees.columns()).by_name(), {});
    }
    hand_over(block, nullptr);
    return output(result, block.trees);
  }

  /// Adds the clauses of the expression at `occurrence` to `block`, and gives what it returns.
  /// Loops within leading `let`s are a block of their own, to which these variables are constants.
  Term result_of(const Occurrence& occurrence, Block& block, bool in_loop) {
    check_stack();
    const Term& term = occurrence.term();
    if (term.is("Let")) {
      bind(term[0], Occurrence(occurrence, 2), block);
      block.trees = placed(block.trees, term);
      return result_of(Occurrence(occurrence, 1), block, in_loop);
    }
    if (term.is("Return") && (in_loop ? can_continue(term[1]) : block.variables.empty())) {
      add_clauses(Occurrence(occurrence, 1), block);
      return result_of(Occurrence(occurrence, 0), block, true);
    }
    return expression(occurrence);
  }

  Term quantifier(const Occurrence& occurrence) {
    const bool every = occurrence.term().is("Every");
    Block block{unit()};
    add_clauses(Occurrence(occurrence, 1), block);
    const Term condition = expression(Occurrence(occurrence, 0));
    add(block, "Filter", {}, {every ? call("not", condition) : condition});
    hand_over(block, nullptr);
    const Term& last = occurrence.term()[1];
    const Term witness = last.is("For") ? last[0] : Term::integer(1);
    const Term found = call("exists", output(witness, block.trees));
    return every ? call("not", found) : found;
  }

  void add_clauses(const Occurrence& occurrence, Block& block) {
    check_stack();
    const Term& clause = occurrence.term();
    if (clause.is("Start")) return;
    add_clauses(Occurrence(occurrence, clause.children().size() - 1), block);
    if (clause.is("For")) {
      loop(clause[0], Occurrence(occurrence, 1), block);
    } else if (clause.is("Bind")) {
      bind(clause[0], Occurrence(occurrence, 1), block);
    } else {
      std::vector<Term> dependents;
      for (size_t i = clause.statics().size(); i + 1 < clause.children().size(); ++i) {
        dependents.push_back(expression(Occurrence(occurrence, i)));
      }
      add(block, counterpart(clause), {clause.statics().begin(), clause.statics().end()},
          dependents);
      for (const Term& variable : clause.columns() - clause.inputs()[0].columns()) {
        declare(variable, block);
      }
    }
    block.trees = placed(block.trees, clause);
  }

  std::string_view counterpart(const Term& clause) const {
    if (clause.is("Where")) return "Filter";
    if (clause.is("OrderBy")) return "Sort";
    return clause.is("GroupBy") ? dialect_.grouping : clause.op().name;
  }

  void loop(const Term& variable, const Occurrence& items, Block& block) {
    const auto is_of_block = [&](const Term& read) {
      const auto owner = owners_.find(aliased(read));
      return owner != owners_.end() && owner->second == &block;
    };
    if (block.variables.empty() ||
        std::ranges::any_of(items.term().free_variables(), is_of_block) ||
        items.facts().constructs) {
      iterate(variable, items, block);
      return;
    }
    Block right{unit()};
    iterate(variable, items, right);
    block.trees = target_.make("Product", {}, {}, {block.trees, right.trees});
    hand_over(right, &block);
  }

  void iterate(const Term& variable, const Occurrence& items, Block& block) {
    check_stack();
    const Term& term = items.term();
    if (const Path path(items); path) {
      add(block, "Select", {}, {pattern_of(path, false, variable).pattern});
    } else if (is_filter(term) && items.facts().items.only(kinds::kNode)) {
      const Occurrence where(items, 1);
      const Occurrence each(where, 1);
      iterate(variable, Occurrence(each, 1), block);
      aliases_[term[0]] = variable;
      add(block, "Filter", {}, {expression(Occurrence(where, 0))});
      block.trees = placed(block.trees, term[1]);
      return;
    } else {
      const Term value = expression(items);
      const bool is_collection = value.is(dialect_.output) || value.is("Outside") ||
                                 items.facts().items.only(kinds::kNode);
      add(block, "Scan", {variable}, {is_collection ? value : outside(value)});
    }
    declare(variable, block);
  }

  void bind(const Term& variable, const Occurrence& value, Block& block) {
    const bool aggregates = is_call(value.term(), {"count", "sum", "avg", "min", "max"});
    const Occurrence argument = aggregates ? Occurrence(value, 1) : value;
    if (const Path path(argument); !path) {
      add(block, "Attach", {variable}, {expression(value)});
    } else if (aggregates) {
      aggregate(variable, value.term()[0], path, block);
    } else {
      add(block, dialect_.gather, {}, {pattern_of(path, true, variable).pattern});
    }
    declare(variable, block);
  }

  /// Translating the dependents may extend the block, so its trees are read only here.
  void add(Block& block, std::string_view op, std::vector<Term> statics,
           std::vector<Term> dependents) const {
    block.trees = target_.make(op, std::move(statics), std::move(dependents), {block.trees});
  }

  void declare(const Term& variable, Block& block) {
    block.variables.push_back(variable);
    owners_[variable] = &block;
    aliases_.erase(variable);
  }

  /// Ends a block. Its variables go to `heir`, or out of scope if that is null.
  void hand_over(const Block& block, Block* heir) {
    for (const Term& variable : block.variables) {
      owners_.erase(variable);
      if (heir != nullptr) declare(variable, *heir);
    }
  }

  Term aliased(const Term& term) const {
    const auto alias = aliases_.find(term);
    return alias != aliases_.end() ? alias->second : term;
  }
  Term placed(Term term, const Term& origin) const {
    places_.inherit(term, origin);
    return term;
  }
  Term unit() const { return target_.make("Unit", {}, {}, {}); }
  Term outside(const Term& term) const { return target_.make("Outside", {}, {}, {term}); }
  Term output(const Term& result, const Term& trees) const {
    return target_.make(dialect_.output, {}, {result}, {trees});
  }
  Term call(std::string_view function, const Term& argument) const {
    return target_.make("Call", {Term::word(function)}, {}, {argument});
  }

  SourceMap& places_;
  const Signature& target_;
  const Dialect& dialect_;
  NameSupply names_;
  std::unordered_map<Term, Block*> owners_;
  /// The variable of a `for` stands for the focus of the predicates in its input.
  std::unordered_map<Term, Term> aliases_;
};

}  // namespace

Term translate(const Plan& core, const Signature& target, const Dialect& dialect) {
  Inference inference(*core.signature);
  core::add_inference(inference);
  Analysis analysis(inference);
  return TreeTranslation(core, target, dialect).expression(Occurrence(analysis, core.root));
}

}  // namespace xqopt::pattern

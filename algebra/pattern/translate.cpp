#include <algorithm>

#include "algebra/core/core.h"
#include "algebra/core/core.sig.h"
#include "algebra/pattern/path.h"
#include "algebra/pattern/translation.h"
#include "algebra/pattern/trees.sig.h"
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
  return term.is(op::Call) && term.inputs().size() == 1 &&
         std::ranges::count(functions, term[op::Call.function].text()) > 0;
}

/// Whether clauses treat each tuple on its own, and so can continue those of an outer block.
bool can_continue(const Term& clauses) {
  const Term* clause = &clauses;
  while (clause->is_any(core::op::For, core::op::ForAt, core::op::Bind, core::op::Where)) {
    clause = &clause->inputs()[0];
  }
  return clause->is(core::op::Start);
}

/// `e[p]`, which is `for $dot in e where p return $dot`.
bool is_filter(const Term& term) {
  if (!term.is(core::op::Return) || !term[core::op::Return.clauses].is(core::op::Where)) {
    return false;
  }
  const Term& loop = term[core::op::Return.clauses][core::op::Where.before];
  return loop.is(core::op::For) && loop[core::op::For.name] == term[core::op::Return.result] &&
         loop.operand(param::before).is(core::op::Start);
}

class TreeTranslation {
 public:
  TreeTranslation(const Plan& core, const Dialect& dialect)
      : places_(*core.places), dialect_(dialect) {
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
    if (term.is_any(core::op::Return, op::Let)) return flwor(occurrence);
    if (term.is_any(core::op::Some, core::op::Every)) return quantifier(occurrence);
    if (is_call(term, {"count", "distinct-values"})) {
      const Occurrence argument(occurrence, occurrence.first_input());
      const Path path(argument);
      if (path && term[op::Call.function].text() == "distinct-values") return distinct_values(path);
      if (Block* owner = path ? owner_of(path) : nullptr) {
        const Term name = names_.fresh(path.name() + "_count");
        aggregate(name, term[op::Call.function], path, *owner);
        return name;
      }
    }
    if (term.is(op::Step)) return outside(with_operands(occurrence));
    if (term.is(op::DocOrder) && term.operand(param::input).is(op::Step)) {
      return outside(term.with_operand(
          param::input,
          placed(with_operands(Occurrence(occurrence, param::input)), term.operand(param::input))));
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
    Term branch = make(dialect_.node, std::move(statics), {}, {});
    for (const Path::Edge& edge : std::span(path.edges()).subspan(1)) {
      branch = op::Via(edge.axis, edge.test, {}, branch);
    }
    return {op::From(root, {branch}), label};
  }

  /// The block that binds the variable at the start of the path, if the path may become a pattern
  /// on its trees. That pattern is matched even if the path stands in a branch that is not taken,
  /// so it must not be able to fail: it has to start from nodes.
  Block* owner_of(const Path& path) const {
    const auto owner = owners_.find(aliased(path.root().term()));
    const bool is_safe = owner != owners_.end() && path.root().facts().items.only(kinds::kNode);
    return is_safe ? owner->second : nullptr;
  }

  Term nodes_of(const Path& path) {
    Block* owner = owner_of(path);
    const auto [pattern, label] = pattern_of(path, owner != nullptr);
    if (owner == nullptr) return output(label, op::Select(pattern, unit()));
    add(*owner, dialect_.gather, {}, {pattern});
    return label;
  }

  void aggregate(const Term& name, const Term& function, const Path& path, Block& block) {
    const PathPattern members = pattern_of(path, true);
    block.trees = dialect_.aggregate(name, function, members, block.trees);
  }

  Term distinct_values(const Path& path) {
    const auto [pattern, label] = pattern_of(path, false);
    Block block{unit()};
    add(block, op::Select, {}, {pattern});
    add(block, op::Distinct, {Term::word("content"), label}, {});
    return output(call("data", label), block.trees);
  }

  // Blocks.

  Term flwor(const Occurrence& occurrence) {
    Block block{unit()};
    const Term result = result_of(occurrence, block, false);
    if (result.is(op::Element) && block.trees.columns().size() > 1) {
      add(block, op::Project, (result.free_variables() & block.trees.columns()).by_name(), {});
    }
    hand_over(block, nullptr);
    return output(result, block.trees);
  }

  /// Adds the clauses of the expression at `occurrence` to `block`, and gives what it returns.
  /// Loops within leading `let`s are a block of their own, to which these variables are constants.
  Term result_of(const Occurrence& occurrence, Block& block, bool in_loop) {
    check_stack();
    const Term& term = occurrence.term();
    if (term.is(op::Let)) {
      bind(term[op::Let.name], Occurrence(occurrence, op::Let.value), block);
      block.trees = placed(block.trees, term);
      return result_of(Occurrence(occurrence, op::Let.body), block, in_loop);
    }
    if (term.is(core::op::Return) &&
        (in_loop ? can_continue(term[core::op::Return.clauses]) : block.variables.empty())) {
      add_clauses(Occurrence(occurrence, core::op::Return.clauses), block);
      return result_of(Occurrence(occurrence, core::op::Return.result), block, true);
    }
    return expression(occurrence);
  }

  Term quantifier(const Occurrence& occurrence) {
    const bool every = occurrence.term().is(core::op::Every);
    Block block{unit()};
    add_clauses(Occurrence(occurrence, param::clauses), block);
    const Term condition = expression(Occurrence(occurrence, param::condition));
    add(block, op::Filter, {}, {every ? call("not", condition) : condition});
    hand_over(block, nullptr);
    const Term& last = occurrence.term().operand(param::clauses);
    const Term witness = last.is(core::op::For) ? last[core::op::For.name] : Term::integer(1);
    const Term found = call("exists", output(witness, block.trees));
    return every ? call("not", found) : found;
  }

  void add_clauses(const Occurrence& occurrence, Block& block) {
    check_stack();
    const Term& clause = occurrence.term();
    if (clause.is(core::op::Start)) return;
    add_clauses(Occurrence(occurrence, clause.children().size() - 1), block);
    if (clause.is(core::op::For)) {
      loop(clause[core::op::For.name], Occurrence(occurrence, core::op::For.items), block);
    } else if (clause.is(core::op::Bind)) {
      bind(clause.operand(param::name), Occurrence(occurrence, core::op::Bind.value), block);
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

  TypedOperator counterpart(const Term& clause) const {
    if (clause.is(core::op::Where)) return op::Filter;
    if (clause.is(core::op::OrderBy)) return op::Sort;
    if (clause.is(core::op::ForAt)) return op::ForAt;
    if (clause.is(core::op::Count)) return op::Count;
    return dialect_.grouping;
  }

  /// A loop that starts from a variable of the block, or constructs, goes on in the block's trees.
  /// Any other is a nested block.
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
    add(block, op::Scan, {variable}, {output(variable, right.trees)});
    hand_over(right, &block);
  }

  void iterate(const Term& variable, const Occurrence& items, Block& block) {
    check_stack();
    const Term& term = items.term();
    if (const Path path(items); path) {
      add(block, op::Select, {}, {pattern_of(path, false, variable).pattern});
    } else if (is_filter(term) && items.facts().items.only(kinds::kNode)) {
      const Occurrence where(items, param::clauses);
      const Occurrence each(where, param::before);
      iterate(variable, Occurrence(each, param::items), block);
      aliases_[term.operand(param::result)] = variable;
      add(block, op::Filter, {}, {expression(Occurrence(where, param::condition))});
      block.trees = placed(block.trees, term.operand(param::clauses));
      return;
    } else {
      const Term value = expression(items);
      const bool is_collection = value.is(dialect_.output) || value.is(op::Outside) ||
                                 items.facts().items.only(kinds::kNode);
      add(block, op::Scan, {variable}, {is_collection ? value : outside(value)});
    }
    declare(variable, block);
  }

  void bind(const Term& variable, const Occurrence& value, Block& block) {
    const bool aggregates = is_call(value.term(), {"count", "sum", "avg", "min", "max"});
    const Occurrence argument = aggregates ? Occurrence(value, value.first_input()) : value;
    if (const Path path(argument); !path) {
      add(block, op::Attach, {variable}, {expression(value)});
    } else if (aggregates) {
      aggregate(variable, value.term()[op::Call.function], path, block);
    } else {
      add(block, dialect_.gather, {}, {pattern_of(path, true, variable).pattern});
    }
    declare(variable, block);
  }

  /// Translating the dependents may extend the block, so its trees are read only here.
  void add(Block& block, const TypedOperator& op, std::vector<Term> statics,
           std::vector<Term> dependents) const {
    block.trees = make(op, std::move(statics), std::move(dependents), {block.trees});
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
  Term unit() const { return op::Unit(); }
  Term outside(const Term& term) const { return op::Outside(term); }
  Term output(const Term& result, const Term& trees) const {
    return make(dialect_.output, {}, {result}, {trees});
  }
  Term call(std::string_view function, const Term& argument) const {
    return op::Call(Term::word(function), {argument});
  }

  SourceMap& places_;
  const Dialect& dialect_;
  NameSupply names_;
  std::unordered_map<Term, Block*> owners_;
  /// In `for $b in //book[year > 2000]`, the predicate is translated as a filter on `$b`. This maps
  /// its focus to `$b`.
  std::unordered_map<Term, Term> aliases_;
};

}  // namespace

Term translate(const Plan& core, const Dialect& dialect) {
  Inference inference;
  core::add_inference(inference);
  Analysis analysis(inference);
  return TreeTranslation(core, dialect).expression(Occurrence(analysis, core.root));
}

}  // namespace xqopt::pattern

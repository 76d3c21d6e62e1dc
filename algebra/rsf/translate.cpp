#include "algebra/core/core.sig.h"
#include "algebra/rsf/rsf.h"
#include "algebra/rsf/rsf.sig.h"
#include "algebra/term/scope.h"

// The compilation rules of Lukáš, section 3.3, applied to Core. There a predicate already is a
// FLWOR expression over `$dot`, which compiles to just what the thesis gives for predicates.

namespace xqopt::rsf {
namespace {

class Compilation {
 public:
  explicit Compilation(const Plan& core) {
    names_.reserve(core.root);
    for_each_subterm(core.root, [&](const Term& term) {
      if (term.is(op::Module)) add_globals(term);
      if (term.is_any(core::op::For, core::op::ForAt)) single_.insert(term.operand(param::name));
    });
  }

  /// `term` gives the operator, and `operands` are its own, already compiled.
  Term operator()(const Term& term, std::vector<Term> operands) {
    // The Core operators that RSF has under another name.
    static const OperatorTable<TypedOperator> kCounterparts = {
        {core::op::Where, op::Select},   {core::op::GroupBy, op::Partition},
        {core::op::Count, op::MapIndex}, {core::op::Return, op::MapToItem},
        {core::op::Some, op::MapSome},   {core::op::Every, op::MapEvery}};

    if (!term.is_apply()) return term;
    for (Term& operand : std::span(operands).subspan(term.statics().size())) {
      if (operand.is_variable() && !globals_.contains(operand)) {
        operand = op::TupleAccess(operand, op::IN());
      }
    }
    const auto at = [&](ParameterName name) { return operands[term.position(name)]; };
    if (term.is(core::op::Start)) return op::IN();
    if (term.is(core::op::For)) {
      return op::MapConcat(rows(at(param::name), at(param::items)), at(param::before));
    }
    if (term.is(core::op::ForAt)) {
      const Term numbered =
          op::MapIndex(at(param::position), rows(at(param::name), at(param::items)));
      return op::MapConcat(numbered, at(param::before));
    }
    if (term.is(core::op::Bind)) {
      return op::MapConcat(op::Tuple({at(param::name)}, {at(param::value)}), at(param::before));
    }
    if (term.is(op::Let)) {
      const Term bound = op::MapConcat(op::Tuple({at(param::name)}, {at(param::value)}), op::IN());
      return op::MapToItem(at(param::body), bound);
    }
    if (term.is(core::op::OrderBy)) {
      return order_by(Term::Span(operands).first(term.dependents().size()), at(param::before));
    }
    if (term.is(op::Step)) return step(term, at(param::input));
    if (term.is(op::DocOrder) && term[op::DocOrder.input].is(op::Step)) {
      const Term& sorted = term[op::DocOrder.input];
      return tree_join(sorted, steps_from_.at(sorted));
    }
    if (const TypedOperator* counterpart = kCounterparts.find(term)) {
      return with_operator(term, operator_of(*counterpart), std::move(operands));
    }
    return term.with_children(operands);
  }

 private:
  /// Global variables and parameters are no fields of any tuple: they stay plain variables.
  void add_globals(const Term& module) {
    for (const Term& declaration : module.dependents()) {
      for (const Term& operand : declaration.statics()) {
        if (operand.is_variable()) globals_.insert(operand);
      }
    }
  }

  static Term rows(const Term& name, const Term& items) {
    return op::MapFromItem(op::Tuple({name}, {op::IN_items()}), items);
  }
  static Term tree_join(const Term& step, const Term& input) {
    return op::TreeJoin(step[op::Step.axis], step[op::Step.test], input);
  }

  /// A TreeJoin sorts and a Step does not, so they agree only on a step from one node. Those are
  /// the only steps that a query leaves unsorted. Any other, in a hand-written plan, stays a Step.
  Term step(const Term& term, const Term& compiled_input) {
    steps_from_.emplace(term, compiled_input);
    const Term& input = term[op::Step.input];
    const bool from_focus = input.is(op::Context) || single_.contains(input);
    return from_focus ? tree_join(term, compiled_input)
                      : term.with_operand(op::Step.input, compiled_input);
  }

  Term order_by(Term::Span keys, const Term& input) {
    std::vector<Term> names;
    std::vector<Term> values;
    std::vector<Term> fields;
    for (const Term& key : keys) {
      names.push_back(names_.fresh("key"));
      values.push_back(key[op::Key.value]);
      fields.push_back(op::By(names.back(), key[op::Key.direction], key[op::Key.empty]));
    }
    return op::OrderBy(fields, op::MapConcat(op::Tuple(names, values), input));
  }

  NameSupply names_;
  std::unordered_set<Term> globals_;
  std::unordered_set<Term> single_;            // Bound by `for`, so one item.
  std::unordered_map<Term, Term> steps_from_;  // A Core step's compiled input.
};

}  // namespace

Term translate(const Plan& core, const Signature&) {
  Compilation compilation(core);
  return fold(core.root, std::ref(compilation), core.places.get());
}

}  // namespace xqopt::rsf

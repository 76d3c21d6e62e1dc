// One expression for each FLWOR: its `for` and `let` clauses are the inputs of one product, below
// the selection, the sort and the output. Nested expressions stay nested.
#include <algorithm>
#include <unordered_set>

#include "algebra/bsa/bsa.h"
#include "algebra/bsa/bsa.sig.h"
#include "algebra/bsa/implicit.h"
#include "algebra/facts/occurrence.h"
#include "algebra/facts/type_name.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::bsa {
namespace {

/// Scoping and list patterns take more than linear time in the inputs of one product, so a longer
/// run of clauses nests.
constexpr size_t kWidestProduct = 16;

Term untyped() { return Term::word("item"); }

bool is_expressible(Term clauses) {
  for (; !clauses.is(op::Start); clauses = clauses.inputs()[0]) {
    if (clauses.is_any(op::GroupBy, op::Count)) return false;
  }
  return true;
}

/// Whether an output only picks parts of what its variables hold.
bool picks_parts(const Term& output) {
  check_stack();
  if (output.is_variable() || output.is(op::Project)) return true;
  return (output.is_any(op::Path, op::Sequence, op::DocOrder)) &&
         std::ranges::all_of(output.inputs(), picks_parts);
}

/// Whether the output rebuilds the loop's own element from some of its parts, as in `for $a in //a
/// return <a>{$a/c}</a>`. BSA counts that as a projection.
bool narrows_element(const Term& output, Term input) {
  while (input.is_any(op::Select, op::Sort)) input = input.inputs()[0];
  if (!output.is(op::Element) || !input.is(op::In)) return false;
  const Term& sequence = input[op::In.sequence];
  return sequence.is(op::Path) &&
         sequence.statics().back().operand(param::test) == output.operand(param::name) &&
         std::ranges::all_of(output.inputs(), picks_parts);
}

Term output_of(const Term& output, const Term& input) {
  const bool projects = picks_parts(output) || narrows_element(output, input);
  return make(projects ? TypedOperator(op::Project) : TypedOperator(op::Reconstruct), {untyped()},
              {output}, {input});
}

Term product_of(std::vector<Term> inputs) {
  return inputs.size() == 1 ? inputs[0] : op::Product(inputs);
}

void add_input(std::vector<Term>& inputs, Term input) {
  if (inputs.size() == kWidestProduct) inputs = {product_of(inputs)};
  inputs.push_back(std::move(input));
}

/// Extends `start` by the axis and the test of `step`.
Term path_of(const Term& step, const Term& start) {
  const std::string& axis = step.operand(param::axis).text();
  const Term last = axis == "child"        ? op::Child(step.operand(param::test))
                    : axis == "descendant" ? op::Descendant(step.operand(param::test))
                    : axis == "attribute"
                        ? op::Attr(step.operand(param::test))
                        : op::Axis(step.operand(param::axis), step.operand(param::test));
  if (!start.is(op::Path)) return op::Path({last}, start);
  std::vector<Term> steps(start.statics().begin(), start.statics().end());
  steps.push_back(last);
  return op::Path(steps, start[op::Path.start]);
}

class Translation {
 public:
  explicit Translation(const Plan& core) : places_(*core.places) {
    std::unordered_set<Term> others;
    for_each_subterm(core.root, [&](const Term& term) {
      if (!term.is_apply()) return;
      for (const Term& name : term.statics()) {
        (term.is_any(op::For, op::ForAt) ? loop_variables_ : others).insert(name);
      }
    });
    for (const Term& name : others) loop_variables_.erase(name);
    names_.reserve(core.root);
  }

  Term operator()(const Term& term) {
    if (!term.is_apply()) return term;
    check_stack();
    if (const auto known = done_.find(term); known != done_.end()) return known->second;
    return done_[term] = placed(build(term), term);
  }

 private:
  Term placed(Term made, const Term& origin) {
    places_.inherit(made, origin);
    return made;
  }

  Term build(const Term& term) {
    if (term.is(op::Return)) {
      if (!is_expressible(term[op::Return.clauses])) {
        return op::Core(with_translated_operands(term));
      }
      return output_of((*this)(term[op::Return.result]),
                       product_of(inputs_of(term[op::Return.clauses])));
    }
    if (term.is_any(op::Some, op::Every)) {
      if (!is_expressible(term.operand(param::clauses))) {
        return op::Core(with_translated_operands(term));
      }
      return make(term.is(op::Some) ? TypedOperator(op::Exists) : TypedOperator(op::ForAll), {},
                  conjuncts_of(term.operand(param::condition)),
                  {product_of(inputs_of(term.operand(param::clauses)))});
    }
    if (term.is(op::Let)) return definitions(term);
    if (term.is(op::DocOrder) && term.operand(param::input).is(op::Step)) {
      return placed(path_of(term.operand(param::input),
                            (*this)(term.operand(param::input).operand(param::input))),
                    term.operand(param::input));
    }
    if (term.is(op::Step)) return step_from_each(term);
    if (term.is(op::Call) && term[op::Call.function].text() == "distinct-values" &&
        term.inputs().size() == 1) {
      return op::Distinct((*this)(term[op::Call.arguments][0]));
    }
    return with_translated_operands(term);
  }

  Term with_translated_operands(const Term& term) {
    std::vector<Term> children;
    for (const Term& child : term.children()) children.push_back((*this)(child));
    return placed(term.with_children(std::move(children)), term);
  }

  /// A Step does not sort, so it is a path only from a single node.
  Term step_from_each(const Term& step) {
    const Term start = (*this)(step.operand(param::input));
    if (start.is(op::Context) || loop_variables_.contains(start)) return path_of(step, start);
    const Term node = names_.fresh("node");
    return output_of(path_of(step, node), op::In(node, untyped(), start));
  }

  Term definitions(Term let) {
    std::vector<Term> inputs;
    for (; let.is(op::Let); let = let[op::Let.body]) {
      add_input(
          inputs,
          placed(op::Def(let.operand(param::name), untyped(), (*this)(let[op::Let.value])), let));
    }
    return output_of((*this)(let), product_of(std::move(inputs)));
  }

  std::vector<Term> conjuncts_of(const Term& condition) {
    const Term whole = (*this)(condition);
    if (!whole.is(op::And)) return {whole};
    return {whole.children().begin(), whole.children().end()};
  }

  std::vector<Term> inputs_of(const Term& clause) {
    if (clause.is(op::Start)) return {};
    check_stack();
    std::vector<Term> inputs = inputs_of(clause.inputs()[0]);
    if (clause.is(op::Where)) {
      return {placed(op::Select(conjuncts_of(clause[op::Where.condition]), product_of(inputs)),
                     clause)};
    }
    std::vector<Term> operands;
    for (const Term& operand : clause.dependents()) operands.push_back((*this)(operand));
    if (clause.is(op::OrderBy)) {
      return {placed(op::Sort(operands, product_of(inputs)), clause)};
    }
    std::vector<Term> statics(clause.statics().begin(), clause.statics().end());
    statics.push_back(untyped());
    const TypedOperator kind = clause.is(op::For)     ? TypedOperator(op::In)
                               : clause.is(op::ForAt) ? TypedOperator(op::InAt)
                                                      : TypedOperator(op::Def);
    add_input(inputs, placed(make(kind, std::move(statics), {}, std::move(operands)), clause));
    return inputs;
  }

  SourceMap& places_;
  NameSupply names_;
  std::unordered_set<Term> loop_variables_;
  std::unordered_map<Term, Term> done_;
};

/// Fills in the type components.
class Typing {
 public:
  explicit Typing(SourceMap& places) : places_(places) {}

  Term operator()(const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (!term.is_apply()) return term;
    check_stack();
    if (const Term* known = done_.find(term, occurrence.environment())) return *known;
    std::vector<Term> children;
    for (size_t i = 0; i < term.children().size(); ++i) {
      // A type component is the last static operand, and describes the operand after it.
      children.push_back(parameter_of(term, i).sort->name == "item-type"
                             ? Term::word(short_type_name(occurrence.child(i + 1).items.kinds))
                             : (*this)(Occurrence(occurrence, i)));
    }
    const Term typed = term.with_children(std::move(children));
    places_.inherit(typed, term);
    return done_.add(term, occurrence.environment(), typed);
  }

 private:
  SourceMap& places_;
  ContextTable<Term> done_;
};

}  // namespace

Term translate(const Plan& core, const Signature&) {
  Inference inference;
  add_inference(inference);
  Analysis analysis(inference);
  return Typing(*core.places)(Occurrence(analysis, Translation(core)(core.root)));
}

}  // namespace xqopt::bsa

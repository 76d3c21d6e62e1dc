// One expression for each FLWOR: its `for` and `let` clauses are the inputs of one product, below
// the selection, the sort and the output. Nested expressions stay nested.
#include <algorithm>
#include <unordered_set>

#include "algebra/bsa/bsa.h"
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
  for (; !clauses.is("Start"); clauses = clauses.inputs()[0]) {
    if (clauses.is("GroupBy") || clauses.is("Count")) return false;
  }
  return true;
}

/// Whether an output only picks parts of what its variables hold.
bool picks_parts(const Term& output) {
  check_stack();
  if (output.is_variable() || output.is("Project")) return true;
  return (output.is("Path") || output.is("Sequence") || output.is("DocOrder")) &&
         std::ranges::all_of(output.inputs(), picks_parts);
}

/// `<a>{$a/c}</a>` for each `a` element is still an `a`, with less in it.
bool narrows_element(const Term& output, Term input) {
  while (input.is("Select") || input.is("Sort")) input = input.inputs()[0];
  if (!output.is("Element") || !input.is("In")) return false;
  const Term& sequence = input.inputs()[0];
  return sequence.is("Path") && sequence.statics().back().operand("test") == output[0] &&
         std::ranges::all_of(output.inputs(), picks_parts);
}

Term output_of(const Term& output, const Term& input) {
  const bool projects = picks_parts(output) || narrows_element(output, input);
  return make(projects ? "Project" : "Reconstruct", {untyped()}, {output}, {input});
}

Term product_of(std::vector<Term> inputs) {
  return inputs.size() == 1 ? inputs[0] : make("Product", {}, {}, std::move(inputs));
}

void add_input(std::vector<Term>& inputs, Term input) {
  if (inputs.size() == kWidestProduct) inputs = {product_of(inputs)};
  inputs.push_back(std::move(input));
}

/// Extends `start` by the axis and the test of `step`.
Term path_of(const Term& step, const Term& start) {
  const std::string& axis = step[0].text();
  const Term last = axis == "child"        ? make("Child", {step[1]}, {}, {})
                    : axis == "descendant" ? make("Descendant", {step[1]}, {}, {})
                    : axis == "attribute"  ? make("Attr", {step[1]}, {}, {})
                                           : make("Axis", {step[0], step[1]}, {}, {});
  if (!start.is("Path")) return make("Path", {last}, {}, {start});
  std::vector<Term> steps(start.statics().begin(), start.statics().end());
  steps.push_back(last);
  return make("Path", std::move(steps), {}, {start.inputs()[0]});
}

class Translation {
 public:
  explicit Translation(const Plan& core) : places_(*core.places) {
    std::unordered_set<Term> others;
    for_each_subterm(core.root, [&](const Term& term) {
      if (!term.is_apply()) return;
      for (const Term& name : term.statics()) {
        (term.is("For") || term.is("ForAt") ? loop_variables_ : others).insert(name);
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
    if (term.is("Return")) {
      if (!is_expressible(term[1])) return make("Core", {}, {}, {with_translated_operands(term)});
      return output_of((*this)(term[0]), product_of(inputs_of(term[1])));
    }
    if (term.is("Some") || term.is("Every")) {
      if (!is_expressible(term[1])) return make("Core", {}, {}, {with_translated_operands(term)});
      return make(term.is("Some") ? "Exists" : "ForAll", {}, conjuncts_of(term[0]),
                  {product_of(inputs_of(term[1]))});
    }
    if (term.is("Let")) return definitions(term);
    if (term.is("DocOrder") && term[0].is("Step")) {
      return placed(path_of(term[0], (*this)(term[0][2])), term[0]);
    }
    if (term.is("Step")) return step_from_each(term);
    if (term.is("Call") && term[0].text() == "distinct-values" && term.inputs().size() == 1) {
      return make("Distinct", {}, {}, {(*this)(term[1])});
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
    const Term start = (*this)(step[2]);
    if (start.is("Context") || loop_variables_.contains(start)) return path_of(step, start);
    const Term node = names_.fresh("node");
    return output_of(path_of(step, node), make("In", {node, untyped()}, {}, {start}));
  }

  Term definitions(Term let) {
    std::vector<Term> inputs;
    for (; let.is("Let"); let = let[1]) {
      add_input(inputs, placed(make("Def", {let[0], untyped()}, {}, {(*this)(let[2])}), let));
    }
    return output_of((*this)(let), product_of(std::move(inputs)));
  }

  std::vector<Term> conjuncts_of(const Term& condition) {
    const Term whole = (*this)(condition);
    if (!whole.is("And")) return {whole};
    return {whole.children().begin(), whole.children().end()};
  }

  std::vector<Term> inputs_of(const Term& clause) {
    if (clause.is("Start")) return {};
    check_stack();
    std::vector<Term> inputs = inputs_of(clause.inputs()[0]);
    if (clause.is("Where")) {
      return {placed(make("Select", {}, conjuncts_of(clause[0]), {product_of(inputs)}), clause)};
    }
    std::vector<Term> operands;
    for (const Term& operand : clause.dependents()) operands.push_back((*this)(operand));
    if (clause.is("OrderBy")) {
      return {placed(make("Sort", {}, std::move(operands), {product_of(inputs)}), clause)};
    }
    std::vector<Term> statics(clause.statics().begin(), clause.statics().end());
    statics.push_back(untyped());
    const char* op = clause.is("For") ? "In" : clause.is("ForAt") ? "InAt" : "Def";
    add_input(inputs, placed(make(op, std::move(statics), {}, std::move(operands)), clause));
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

Term translate(const Plan& core, const Signature& target) {
  Inference inference(target);
  add_inference(inference);
  Analysis analysis(inference);
  return Typing(*core.places)(Occurrence(analysis, Translation(core)(core.root)));
}

}  // namespace xqopt::bsa

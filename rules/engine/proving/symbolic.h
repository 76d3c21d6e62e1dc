#pragma once

#include "algebra/kernel/primitives.h"
#include "rules/engine/proving/instance.h"

// Runs the operators' written meanings on unknown values. It is the interpreter of algebra/kernel
// over again, but a loop over a hole stays a comprehension, and both branches of an `if` are taken.

namespace xqopt::proof {

/// A value, and the condition under which an error is raised in its place.
struct Outcome {
  NormalForm value;
  Formula error;
};

/// Thrown where a term reads a variable that is not in scope.
struct UnboundVariable {
  Term name;
};

/// The `model` blocks by name. A model stands in for a primitive, or for the library's `fn:NAME`.
using Models = std::multimap<std::string, const kernel::Definition*, std::less<>>;

class Evaluator {
 public:
  Evaluator(NormalForms& forms, const kernel::Meanings& meanings, const Models& models,
            const Instance& instance)
      : forms_(forms),
        logic_(forms.logic),
        meanings_(meanings),
        models_(models),
        instance_(instance) {}

  Outcome evaluate(const SymbolicOperand& operand, const Surroundings& around);
  Outcome call(const kernel::Definition& function, std::vector<NormalForm> arguments,
               const Surroundings& around);
  /// That a function gives true, and no error, for all values of the variables `around`.
  Formulas claims_of(const kernel::Definition& function, std::vector<NormalForm> arguments,
                     const Surroundings& around);
  Formula has_kind(Formula item, const std::string& kind);

  /// Evaluations that construct are numbered from here on anew, so that the first of a hole on the
  /// right side makes the same nodes as its first on the left. With `any`, they stand for whichever
  /// evaluation that variable names.
  void restart_constructing(Formula any = nullptr);
  /// How often each hole or constructor has been evaluated since, by shared table and name.
  using Constructions = std::map<std::pair<uint64_t, std::string>, int>;
  Constructions constructions;

  bool reads_hidden_variable(const Sort& sort) const;

  /// One evaluation of a part of the left side.
  struct Visit {
    Surroundings around;
    Cells scope;
    Outcome outcome;
  };
  std::map<Path, std::vector<Visit>> visits;
  Formulas constants;  ///< What is known of the words and literals that were met.
  std::set<std::string> models_used;
  /// The parameters whose lists of columns some meaning has gone through in order.
  std::set<const Parameter*> ordered_lists;

  /// The variable in whose cell a scope says which member of a segment is meant.
  static Term index_name(const Operator& segment);
  /// The index that stands for all tables of a segment, joined as `nested-loops` joins them.
  static constexpr int kWholeSegment = -1;

 private:
  struct Frame;
  struct Argument {
    const kernel::Expression* expression = nullptr;
    Frame* frame = nullptr;
    std::optional<SymbolicOperand> input;
    Surroundings around;
    std::optional<Outcome> outcome;
  };
  struct Frame {
    std::vector<Argument> slots;
    const Cells& scope;
  };
  using Step = std::function<Outcome(const Member&, const Surroundings&)>;

  // symbolic.cpp: the kernel's expressions.
  Outcome evaluate(const kernel::Expression& expression, Frame& frame, const Surroundings& around);
  Outcome evaluate_operator(const SymbolicOperand& operand, const Surroundings& around);
  NormalForm operands_for(const SymbolicOperand& parent, int parameter, bool are_constants);
  Outcome evaluate_loop(const kernel::Expression& loop, Frame& frame, const Surroundings& around);
  /// The concatenation of `body`, which finds the loop's variables in the frame.
  Outcome run_loop(const kernel::Expression& loop, Frame& frame, const Surroundings& around,
                   const std::function<Outcome(const Surroundings&)>& body);
  Outcome evaluate_sort(const kernel::Expression& sort, Frame& frame, const Surroundings& around);
  /// For each comprehension, the numbers by which `order by` sorts it under its key.
  std::vector<Formulas> ranks_of(const NormalForm& sequence, const std::vector<NormalForm>& keys,
                                 const Surroundings& around);
  Outcome evaluate_row(const kernel::Expression& row, Frame& frame, const Surroundings& around);
  Outcome evaluate_apply(const kernel::Expression& apply, Frame& frame, const Surroundings& around);
  Outcome evaluate_call(const kernel::Expression& call, Frame& frame, const Surroundings& around);
  Outcome enter(const kernel::Definition& function, Frame& callee, const Surroundings& around);
  const Outcome& force(Argument& argument);
  /// The concatenation of `step` over the members.
  Outcome for_each(const Outcome& over, const Surroundings& around, const Step& step);
  /// The same for a value that has to be exactly one member.
  Outcome with_only(const Outcome& over, const Surroundings& around, const Step& step);
  /// The members of a list that is known here and now, such as a variadic parameter.
  std::vector<Member> known_list(const NormalForm& list);
  Outcome plain(Member member) const { return {NormalForms::one(std::move(member)), logic_.no}; }
  Outcome boolean(Formula value, Formula error) {
    return {NormalForms::one(logic_.boolean_item(value)), error};
  }

  // Each of these adds to `error` the case that the value is not of its kind.
  Formula as_item(const Outcome& outcome, const Surroundings& around, Formula& error);
  Formula as_boolean(const Outcome& outcome, const Surroundings& around, Formula& error);
  Formula as_integer(const Outcome& outcome, const Surroundings& around, Formula& error);

  // holes.cpp
  Outcome evaluate_hole(const Hole& hole, const SymbolicOperand& operand,
                        const Surroundings& around);
  Outcome evaluate_held(const Hole& hole, const SymbolicOperand& context, const Formulas& arguments,
                        const Surroundings& around, std::string& name);
  Formula constant(const Term& atom, const Cells& scope);
  Formulas segment_index(const Hole& hole, const Cells& scope);
  void enter_shared(const Term& term, const Surroundings& around);
  /// The number of this evaluation of something that constructs nodes.
  Formula construction(const std::string& maker, const Surroundings& around);
  std::set<std::string> makers_in(Formula value, size_t first) const;
  Outcome unknown_outcome(const std::string& name, const Surroundings& around);

  // claims.cpp
  /// Adds the clauses which say that the expression gives `value`, and no error.
  void claim(const kernel::Expression& expression, bool value, Frame& frame,
             const Surroundings& around, Formulas& clauses);

  // groupings.cpp
  NormalForm identical_groups(const NormalForm& records, const Surroundings& around);
  NormalForm led_groups(const NormalForm& records, bool are_runs, const Surroundings& around);
  NormalForm ties(const NormalForm& records, const Surroundings& around);

  // symbolic_primitives.cpp
  struct Call;
  Outcome call_structural(Call& call);
  Outcome call_on_rows(Call& call);
  Outcome project_unknown_row(Formula row, const NormalForm& names);
  Outcome call_scalar(Call& call);
  Outcome call_library(Call& call);
  Outcome apply_symbol(const std::string& name, const kernel::Primitive& primitive,
                       Formulas arguments, Formula error, const Surroundings& around);
  Formula are_equal(const NormalForm& left, const NormalForm& right, const Surroundings& around);
  Outcome nested_loops(const Outcome& start, const NormalForm& operands,
                       const Surroundings& around);
  Outcome in_document_order(const Outcome& nodes, const Surroundings& around);
  void ask_for_cases(Formula word) const;
  void define_as_anonymous(const std::string& name, Domain domain, const Formulas& arguments);
  std::optional<std::pair<Formula, Formula>> evident_truth(Formula items);

  NormalForms& forms_;
  Logic& logic_;
  const kernel::Meanings& meanings_;
  const Models& models_;
  const Instance& instance_;

  std::vector<const kernel::Definition*> active_;  // The functions that are being evaluated.
  std::map<Formula, int> unknown_words_;           // Those that can be tried one by one.
  std::map<std::string, int> segment_of_label_;
  std::map<std::pair<const Operator*, size_t>, std::string> column_names_;
  std::map<const Operator*, VariableSet> held_columns_;
  std::vector<std::string> constructed_;
  struct Sharing {
    uint64_t table = 0;      // The innermost table of a DAG that is being evaluated.
    size_t outer_loops = 0;  // How many loops stand around that.
    Formulas idle_loops;     // The variables of those loops in which it is not evaluated anew.
  } sharing_;
  Formula any_construction_ = nullptr;
  int unknown_outcomes_ = 0;
};

}  // namespace xqopt::proof

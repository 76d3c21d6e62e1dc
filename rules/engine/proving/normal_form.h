#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "algebra/term/signature.h"
#include "rules/engine/proving/theory.h"

// A sequence in normal form is a list of comprehensions. `for t in ?input where P(t): E(t)` is one:
//
//     for i:  if i ∈ ?input ∧ P(?input[i])  at place (i)  yield E(?input[i])
//
// Each assignment of the variables that meets the conditions gives one member, and the members
// stand in the lexicographic order of their places. A nested loop adds variables and lengthens the
// place, a concatenation puts the number of the part in front of it, and a sort puts its key there.

namespace xqopt::proof {

struct Comprehension;
using NormalForm = std::vector<Comprehension>;

/// The way from a term down to one of its parts: the number of the child at each step.
using Path = std::vector<size_t>;

/// Columns, fields or variables in scope, by name. A later one hides an earlier one.
using Cells = std::vector<std::pair<Term, NormalForm>>;

struct SymbolicOperand {
  Term term;
  Cells scope;
  std::optional<Path> path;  ///< Where it stands in the left side.
  const Parameter* parameter = nullptr;
};

struct NestedTuple {
  std::vector<NormalForm> fields;
};

/// An item, a row, an operand that is not evaluated yet, or an item that is known to be a tuple.
using Member = std::variant<Formula, Cells, SymbolicOperand, NestedTuple>;

struct Comprehension {
  Formulas variables;
  Formulas conditions;
  Formulas place;
  Member member;
};

/// The loops around an evaluation, and what is known to hold there.
struct Surroundings {
  Formulas variables;
  Formulas conditions;

  Surroundings within(const Comprehension& loop) const;
  Surroundings given(Formula condition) const;
};

/// Whether it gives exactly one member, under no condition.
inline bool is_plain(const Comprehension& loop) {
  return loop.variables.empty() && loop.conditions.empty();
}
inline bool is_one_plain(const NormalForm& value) {
  return value.size() == 1 && is_plain(value[0]);
}

const NormalForm* find_cell(const Cells& cells, const Term& name);
void set_cell(Cells& cells, const Term& name, NormalForm value);

/// Builds normal forms, and turns them into first-order terms where a function takes them whole.
class NormalForms {
 public:
  NormalForms(Logic& logic, Theory& theory) : logic(logic), theory(theory) {}

  Logic& logic;
  Theory& theory;

  static NormalForm one(Member member) { return {{{}, {}, {}, std::move(member)}}; }
  /// The items of a term of domain Seq. `label` names their index.
  NormalForm items_of(Formula sequence, const std::string& label);
  NormalForm concatenation(const std::vector<NormalForm>& parts);
  NormalForm choice(Formula condition, NormalForm then, NormalForm otherwise);
  /// The same comprehension with variables of its own, to loop over it.
  Comprehension apart(const Comprehension& loop);
  Comprehension substitute(const Comprehension& loop, const Renaming& renaming);
  NormalForm substitute(const NormalForm& sequence, const Renaming& renaming);

  Formula holds(const Comprehension& loop) { return logic.all(loop.conditions); }
  Formula has_member(const NormalForm& sequence);
  Formula is_before(const Comprehension& a, const Comprehension& b);

  // key_variables.cpp
  Formula key_variable(const std::string& column, Domain domain);
  static bool is_key_variable(Formula variable);
  /// Puts for each key variable what the conditions say that it is, if they do.
  Comprehension without_known_keys(Comprehension loop);

  /// The sequence as one term of domain Seq.
  Formula whole(const NormalForm& sequence, const Surroundings& around);
  /// A member as one term of domain Item. A row becomes a nested tuple.
  Formula item(const Member& member, const Surroundings& around);
  Formula count(const NormalForm& sequence, const Surroundings& around);
  /// For each comprehension, how many members stand before the one that its variables give.
  Formulas positions(const NormalForm& sequence, const Surroundings& around);

  /// The first member, if there is one. It has no variables.
  NormalForm first(const NormalForm& sequence);
  /// Where the first member of `part` stands in `whole`, which has the same but fewer conditions.
  Formulas first_place(const NormalForm& part, const NormalForm& whole);

  /// leaders.cpp: `groups` or `runs`. `keys` is `records` with the key of each as its member.
  NormalForm led_groups(const NormalForm& records, const NormalForm& keys, bool are_runs,
                        const Surroundings& around);

  // unfolding.cpp
  /// Whether a part of the term is a symbol that stands for comprehensions.
  bool has_summary(Formula term) const;
  /// The items of a term of domain Seq. For a count, a sequence that has so many members.
  std::optional<NormalForm> unfolded(Formula term);

  /// A call of whole() or count(), or a position as the count of the members before it. Two of them
  /// may be equal for a reason that the solver cannot see.
  struct Summary {
    Formula term;
    NormalForm sequence;
    Surroundings around;
    /// For a grouping, whose keys are `sequence`: each variable's value in a record's leader.
    Formulas leader;
    bool are_runs = false;
  };
  std::vector<Summary> summaries;

 private:
  struct Layout {
    Formula size;
    Formulas positions;
  };
  struct Abstraction {
    std::string symbol;
    bool is_new = false;
    Formulas arguments;
    Formulas parameters;  ///< One variable for each argument.
    NormalForm shape;     ///< The sequence with the parameters in place of the arguments.
  };
  /// What a symbol stands for, in terms of its parameters. For a position, the members before it.
  struct Unfolding {
    Formulas parameters;
    NormalForm sequence;
  };
  struct Split;

  Member substitute(const Member& member, const Renaming& renaming);
  std::optional<Split> split(const NormalForm& sequence);
  Formula generator_of(const NormalForm& sequence);
  Abstraction abstracted(const NormalForm& sequence, const std::string& kind);
  Formula whole_of_items(const NormalForm& sequence);
  NormalForm members_before(const Comprehension& loop, const NormalForm& sequence);
  Renaming first_assignment(const Comprehension& loop);
  Formula ordinal(Formula variable);
  Formula count_of(const NormalForm& sequence);
  Layout layout(const NormalForm& sequence);
  void define_layout(const Abstraction& skeleton, const Layout& made);
  Formula packed(const std::string& name, const Formulas& fields);

  std::map<std::string, Unfolding> unfoldings_;
  std::map<std::pair<std::string, std::vector<size_t>>, std::string> symbols_;
};

/// For people, a line for each comprehension.
std::string to_text(const NormalForm& sequence, const std::string& indent);

}  // namespace xqopt::proof

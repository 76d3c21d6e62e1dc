#pragma once

#include <unordered_map>

#include "algebra/kernel/meanings.h"
#include "algebra/term/variable_set.h"
#include "rules/engine/proving/normal_form.h"
#include "rules/engine/proving/sketch.h"

// The most general firing of one Case, as two ordinary terms. An unknown becomes an operator of its
// own, a hole, whose operands are the variables that it may read:
//
//     Select{?p}(?input)   becomes   Select{?p($input)}(?input[$input])
//
// `$input` stands for all the columns of `?input` that the rule cannot tell apart. So the builders
// of the rule language work on an instance as they do on a plan.

namespace xqopt::proof {

struct Hole {
  enum class Kind : uint8_t {
    Term,      ///< `[columns](operands)`
    Context,   ///< `[columns]{a term whose columns it binds, held term}(operands)`
    Segment,   ///< `(member)`: any number of terms like `member`.
    Constant,  ///< A word or a literal.
    Constants  ///< A list of them.
  };

  Kind kind = Kind::Term;
  std::string name;                   ///< Such as "?input".
  Sketch unknown;                     ///< Null for what a builder gives.
  const Operator* segment = nullptr;  ///< The Segment that it is part of.
  bool is_integer = false;            ///< A Constant that is a whole number.
  Term value;                         ///< For what `evaluate` builds: the term whose value it has.
  std::vector<Term> summands;         ///< ...and the sum of these.

  // What the guards say.
  bool may_construct = true;
  bool is_always_evaluated = false;  ///< These two are about the term that a Context holds.
  bool is_evaluated_at_most_once = false;
  std::set<size_t> unread;  ///< The numbers of the operands that it does not read.
};

/// A guard on a term's result, such as `at-most-one(?e)`.
struct Fact {
  std::string guard;  ///< "may-fail" is denied; any other names a function in guards.kernel.
  Term subject;
  std::optional<Path> path;  ///< Of the subject. A built term has none.
  std::vector<Term> arguments;
  std::vector<Path> after;  ///< For `may-fail`.
  /// In place of `guard`: one that calls itself, of which only an induction can say more.
  const Predicate* predicate = nullptr;
};

/// `left <= right`, or with `is_strict` `left < right`, if both are whole numbers.
struct Inequality {
  Term left;
  Term right;
  bool is_strict = false;
};

struct Instance {
  std::shared_ptr<Signature> signature;  ///< With the holes.
  Term left;
  Term right;
  std::unordered_map<const Operator*, Hole> holes;
  VariableSet outer;            ///< The variables that are bound around the firing.
  VariableSet representatives;  ///< The variables that stand for any number of columns.
  VariableSet unneeded;         ///< The columns that the rest of the plan does not read.
  VariableSet fresh;            ///< Those that the right side has made up.
  std::vector<Fact> facts;
  std::vector<Inequality> inequalities;
  std::set<std::string> ignored;  ///< Guards that say nothing to the prover.
  /// Each parameter into which the right side puts a list of variables that a builder has made,
  /// with the text of that call. The order of such a list is not known.
  std::vector<std::pair<const Parameter*, std::string>> built_lists;
  /// Each parameter, on either side, that takes a matched list of variables whose order cannot be
  /// told from that of another, since each of its columns is named or in another list too.
  std::vector<std::pair<const Parameter*, std::string>> covered_lists;

  const Hole* hole_of(const Term& term) const;
  /// The term as the rule would write it.
  std::string describe(const Term& term) const;
};

/// Thrown by a visitor that finds the left side to read a variable where it is not in scope, such
/// as a join's key that only one side has. No plan has such a term.
struct IllFormed {
  Term variable;
};

/// Calls `visit` for each way in which the named variables of the case can relate to its columns.
/// Throws an Obstacle or NeedsCases.
void for_each_instance(const Rule& rule, const Case& shape, const kernel::Meanings& meanings,
                       const std::function<void(const Instance&)>& visit);

bool has_columns(const Sort& sort, const Signature& signature);

}  // namespace xqopt::proof

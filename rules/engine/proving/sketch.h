#pragma once

#include <array>
#include <map>
#include <set>

#include "rules/engine/rewriting/rule.h"

// A rule's left side stands for many shapes of term: `A | B`, a class and a guard with `or` each
// offer a choice. A Case is one such shape, with unknowns where the rule leaves a term open.

namespace xqopt::proof {

struct SketchNode;
using Sketch = std::shared_ptr<const SketchNode>;
using Sketches = std::vector<Sketch>;

struct SketchNode {
  enum class Kind : uint8_t {
    Unknown,  ///< Any one term of `sort`.
    Segment,  ///< Any number of them, as neighbouring operands.
    Atom,
    Apply,
    Context,  ///< Any term of `sort` that holds `operands[0][0]`.
  };

  Kind kind = Kind::Unknown;
  int id = 0;  ///< Of an Unknown, a Segment or a Context.
  std::shared_ptr<const Sort> sort;
  Term atom;
  const Operator* op = nullptr;
  std::array<Sketches, 3> operands;  ///< By Group.
};

struct Bindings;

/// What a pattern variable stands for.
struct Binding {
  Sketches items;
  bool is_list = false;
  /// In place of `items`, for a variable that `let` or a predicate's call has given a built term.
  const Pattern* recipe = nullptr;
  std::shared_ptr<const Bindings> recipe_bindings;
};
struct Bindings : std::map<int, Binding> {};

/// A guard that does not shape the left side, and so is weighed once that is a term.
struct Premise {
  const Condition* condition;
  Bindings bindings;
  bool holds;  ///< False under `not`.
};

struct Case {
  Sketch left;
  Bindings bindings;
  std::vector<Premise> premises;
  /// What unknowns turned out to be. Only a Segment may have no item or several.
  std::map<int, Sketches> solved;
  std::map<int, std::string> names;  ///< The pattern variables of unknowns, such as "?input".
  std::set<int> variables;           ///< The unknowns of sort `items` that are variables...
  std::set<int> literals;            ///< ...or literals.
  std::set<std::string> ignored;     ///< The texts of guards that say nothing to the prover.
  bool is_bounded = false;           ///< Some list stands here with one of a few lengths.
  int unknowns = 0;

  /// The sketch that an unknown has turned out to be, or else itself.
  Sketch resolved(Sketch sketch) const;
  /// The same for each item, with solved segments spliced in. Unknowns stay, to keep their ids.
  Sketches spliced(const Sketches& items) const;
};

/// Lists that a meaning has to take apart are tried up to this length.
inline constexpr size_t kLongestList = 2;

/// Every shape of term on which the rule may fire is an instance of one of these. Throws an
/// Obstacle if there are too many.
std::vector<Case> cases_of(const Rule& rule, const Signature& signature);

/// The cases for each word, operator or length that this unknown may have.
std::vector<Case> split_case(const Case& whole, const Sketch& unknown, const Signature& signature);

}  // namespace xqopt::proof

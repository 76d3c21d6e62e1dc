#pragma once

#include <algorithm>

#include "rules/engine/proving/normal_form.h"

// Shows two normal forms equal, by guessing which member of one is which member of the other.
//
// The guess is a relation, such as "the same row of ?left and the same row of ?right". It is right
// if each member has a partner, partners stand in the same order, and partners are equal. Each of
// these is first order. A wrong guess costs time and nothing else.

namespace xqopt::proof {

/// A question to a solver, kept for whoever wants to repeat it.
struct Question {
  std::string claim;
  std::string script;
};

/// A normal form whose members are taken apart into what has to agree.
struct Side {
  NormalForm sequence;
  std::vector<Formulas> values;  ///< For each comprehension: its item, or one term a column.
};

/// Pairs the variables that range over the same thing. Nodes have one label whatever step reached
/// them, so they are paired only if both sides have equally many.
Renaming partners_by_label(const Formulas& from, const Formulas& to);

Formulas joined(Formulas first, const Formulas& second);

class Comparison {
 public:
  Comparison(NormalForms& forms, Formulas hypotheses)
      : forms_(forms), logic_(forms.logic), hypotheses_(std::move(hypotheses)) {}

  bool proves(Formula goal, const std::string& claim, Effort effort = Effort::Quick);
  void assume(Formula formula) {
    if (std::ranges::count(hypotheses_, formula) == 0) hypotheses_.push_back(formula);
  }

  /// Whether the sides are equal. `names` says what the first values are, which have to agree; any
  /// further values only help to guess.
  bool are_equal(const Side& left, const Side& right, const std::vector<std::string>& names,
                 bool is_ordered, Effort effort = Effort::Quick);

  /// Assumes what it can prove of the form "this summary on the left is that one on the right".
  /// Says whether there was any.
  bool identify(const std::vector<NormalForms::Summary>& left,
                const std::vector<NormalForms::Summary>& right);

  std::set<std::string> lemmas;
  std::vector<Question> answered;
  struct Failure {
    std::string claim;
    Formulas hypotheses;
    Formula goal = nullptr;
  };
  Failure stuck;  ///< The last one, or of a comparison the one that came furthest.

 private:
  enum class Pairing : uint8_t { InTurn, ByLoops, All };
  struct Guess {
    Pairing pairing;
    bool by_loops;
    bool by_values;
  };
  struct Link;
  struct Equation {
    Formula premise;
    Formula left;
    Formula right;
  };
  struct Obligation {
    Formula goal;
    std::string claim;
    std::vector<Equation> equations;  ///< If the goal is that partners are equal: for each link.
  };

  Side without_dead_parts(const Side& side);
  std::vector<Link> links_of(const Side& left, const Side& right, const Guess& guess);
  /// What has to hold for the guess to be right.
  std::vector<Obligation> obligations(const Side& left, const Side& right,
                                      const std::vector<Link>& links,
                                      const std::vector<std::string>& names, bool is_ordered);
  bool meets(const Obligation& obligation, Effort effort);
  bool identify(const NormalForms::Summary& left, const NormalForms::Summary& right);
  /// The formula that says so, or null if that is not shown.
  Formula leaders_agree(const NormalForms::Summary& left, const NormalForms::Summary& right,
                        Renaming partners, Formula premise);

  // descent.cpp
  bool descends(const Equation& equation, Effort effort);
  Side side_of_items(const NormalForm& sequence);

  NormalForms& forms_;
  Logic& logic_;
  Formulas hypotheses_;
  int depth_ = 0;  // Of the descent into values.
};

}  // namespace xqopt::proof

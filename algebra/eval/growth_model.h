#pragma once

#include <unordered_map>

#include "algebra/eval/conditions.h"
#include "algebra/eval/growth.h"

// The walk behind expected_growth(). Each number is a degree: 0 for a few, 1 for n, 2 for n².
namespace xqopt::eval {

/// What is expected of one value of a term.
struct Extent {
  int count = 0;         ///< Its items or rows.
  bool is_wide = false;  ///< A node of it has a good part of a document below it.
  int magnitude = 0;     ///< How large a number it is.
  int variety = 0;       ///< Of a variable: how many values it takes in the whole run.
  Term test;             ///< That of the step which reached the nodes, or the child of a parent.
  bool is_parent = false;

  Extent item() const { return {0, is_wide, magnitude, variety, test, is_parent}; }
  Extent either(const Extent& other) const;
};

/// How much of a value its consumer looks at.
enum class Demand : uint8_t { All, Count, Few };

class GrowthModel {
 public:
  /// Thrown when the plan, with the bodies of the functions that it calls, is too large.
  struct TooLarge {};

  /// Notes the work of evaluating the term n^`times` times.
  Extent visit(const Occurrence& at, int times, Demand demand = Demand::All);

  PlanGrowth worst;

 private:
  /// What a predicate does to a search among stored rows.
  struct Searching {
    bool is_keyed = false;
    bool is_selective = false;
    bool sorts = false;
  };

  Extent operand(const Occurrence& at, size_t index, int times, Demand demand = Demand::All) {
    return visit(Occurrence(at, index), times, demand);
  }
  Extent input(const Occurrence& at, size_t number, int times, Demand demand = Demand::All) {
    return operand(at, at.first_input() + number, times, demand);
  }
  /// Visits all dependents, and gives what holds of any.
  Extent dependents(const Occurrence& at, int times);
  void note(const Occurrence& at, int degree, bool has_log = false);
  /// How often an operator that keeps `term` evaluates it.
  int variety_of(const std::vector<Term>& anchors, int times) const;
  void bind(const Term& name, Extent value, int variety);

  // growth.cpp
  Extent items(const Occurrence& at, int times, Demand demand);
  Extent step(const Occurrence& at, std::string_view axis, const Term& test, const Extent& from,
              int times, Demand demand);
  Extent path(const Occurrence& at, int times, Demand demand);
  Extent slice(const Occurrence& at, int times, bool is_short, Demand demand);
  Extent call(const Occurrence& at, int times, Demand demand);
  Extent apply(const Occurrence& at, int times);
  Extent module(const Occurrence& at, int times);
  Extent any_operator(const Occurrence& at, int times);

  // growth_rows.cpp
  static Searching searching(Term::Span predicates, const SearchScope& scope);
  Extent flow(const Occurrence& at, int times, Demand demand);
  Extent kept(const Occurrence& at, int times, Demand demand);
  Extent selection(const Occurrence& at, int times, Demand demand);
  Extent binary_join(const Occurrence& at, int times);
  Extent nested_inputs(const Occurrence& at, int times);
  Extent pattern(const Occurrence& at, const Term& branch, Extent from, int times);
  void bind_clauses(const Occurrence& at, const std::unordered_map<size_t, Extent>& operands,
                    int times);

  std::unordered_map<Term, Extent> variables_;
  std::vector<const Occurrence*> modules_;
  std::vector<Term> open_functions_;
  size_t visits_ = 0;
};

}  // namespace xqopt::eval

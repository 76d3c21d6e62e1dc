#pragma once

#include "algebra/term/plan.h"
#include "algebra/term/scope.h"
#include "rules/engine/proving/instance.h"

// What the files that make an Instance share.

namespace xqopt::proof {

/// No term has this shape and meets the guards.
struct Impossible {};
/// The guards or the scoping have ruled out some columns, so the instance is made again.
struct MakeAgain {};
/// An argument of a guard that the prover cannot build.
struct Unbuilt {
  std::string what;
};

/// Steps through all combinations of the choices that a computation makes, by running it again.
class Choices {
 public:
  size_t choose(size_t among);
  void rewind() { next_ = 0; }
  /// False once all combinations have been tried.
  bool advance();

 private:
  std::vector<std::pair<size_t, size_t>> made_;  // The choice, and how many there were.
  size_t next_ = 0;
};

/// A term that a pattern variable or an expression gives, and where its items stand on the left.
struct Built {
  Term term;
  std::vector<std::optional<Path>> paths;
  std::string recipe;  ///< For a list that a builder has made.

  Term::Span items() const { return term.is_list() ? term.children() : Term::Span(&term, 1); }
};

class Instantiation {
 public:
  Instantiation(const Rule& rule, const Case& shape, const kernel::Meanings& meanings);

  /// Visits the instance for the next combination of choices, unless that is impossible.
  void visit_next(const std::function<void(const Instance&)>& visit);
  Choices choices;

 private:
  /// Where variables come from: the columns of a hole, the variables that a context binds, a list
  /// of binders, or the surroundings.
  struct Origin {
    int id;  ///< Of the unknown; negated for the bound variables of a context, 0 for outside.
    std::string name;
  };
  struct Column {
    Term name;
    std::set<int> origins;
    std::set<int> lists;  ///< The segments of variables that list it.
  };

  // instance.cpp: the left side.
  void make_once();
  void survey(const Sketch& sketch);
  void choose_named_variables();
  void add_representatives();
  std::vector<std::set<int>> origin_choices() const;
  std::vector<Term> columns_from(int origin) const;
  std::vector<Term> terms_for(const Sketch& sketch, const std::optional<Path>& path);
  Term term_for_context(const Sketch& context,
                        const std::function<std::optional<Path>(size_t)>& below);
  Term term_for_unknown(const Sketch& unknown, const Operator* segment);
  Term term_for_segment(const Sketch& unknown);
  const Operator& hole_operator(const std::string& key, Hole hole,
                                const std::shared_ptr<const Sort>& sort,
                                const std::shared_ptr<const Sort>& held = nullptr);
  void note_if_covered(const Sketch& list, const Parameter& parameter);
  void find_scopes(const Term& term, const VariableSet& scope,
                   std::map<const Operator*, VariableSet>& scopes) const;
  void give_operands();
  void check_scoping();
  Term pruned(const Term& term) const;
  std::string name_of(int unknown) const;
  /// Leaves out the columns that the variables stand for. A named variable cannot be left out.
  [[noreturn]] void rule_out(const VariableSet& variables);
  [[noreturn]] void rule_out(const Term& variable) { rule_out(VariableSet::of(variable)); }

  // builders.cpp: the terms that guards and the right side build.
  Built build(const Pattern& pattern, const Bindings& bindings);
  Built build(const Binding& binding);
  Built build_application(const Pattern& pattern, const Bindings& bindings);
  Built build_call(const Pattern& call, const Bindings& bindings);
  Built build_guide_figure(const Pattern& call, const std::vector<Built>& arguments);
  Built build_value_in(const Pattern& call, const Built& table, const Term& reader);
  Built build_value_of(const Pattern& call, const Built& subject);
  Term any_type_word(const Term& subject);
  Term renamed(Term term, const Built& from, const Built& to);
  Term constant(const std::string& key, Hole hole, const std::shared_ptr<const Sort>& sort);
  /// Makes each hole in `term` take `part` as an operand, since the rule counts or replaces it
  /// there.
  void expose(const Term& term, const Term& part);

  // premises.cpp: the guards.
  void weigh(const Premise& premise);
  Built build_items(const Pattern& pattern, const Bindings& bindings);
  bool weigh_scoping(std::string_view test, bool holds, const Premise& premise);
  bool weigh_membership(std::string_view test, bool holds, const Premise& premise);
  bool weigh_comparison(const Premise& premise);
  bool weigh_uses(const Pattern& uses, const Pattern& other, const Bindings& bindings);
  bool weigh_property(std::string_view test, bool holds, const Premise& premise);
  void forbid_reading(const Term& term, const VariableSet& variables, const Term& except = {});
  void keep_apart(const Pattern& pattern, const Bindings& bindings, const VariableSet& variables);
  void forbid_constructing(const Term& term);
  void require_subset(const Built& some, const Built& all);
  void mark_unneeded(const VariableSet& variables);

  const Rule& rule_;
  const Case& case_;
  const kernel::Meanings& meanings_;
  const std::shared_ptr<Signature> signature_;
  std::map<std::string, const Operator*> operators_;

  // What survey() finds.
  std::vector<Origin> origins_;
  Sketches named_;                       // The unknowns that are variables, binders first.
  std::vector<int> lists_;               // The segments that list variables.
  std::set<int> integers_;               // The unknowns that `plus` adds.
  std::set<std::string_view> summands_;  // The texts of all that it adds.
  bool lists_needed_ = false;

  // What holds for all tries with one combination of choices.
  VariableSet ruled_out_;
  std::map<const Operator*, std::vector<Term>> exposed_;

  // One try.
  Instance instance_;
  std::vector<Column> columns_;
  std::map<int, Term> variable_of_;
  std::map<int, std::optional<Path>> path_of_;
  std::map<const Operator*, std::vector<Term>> operands_of_;
  std::map<std::pair<const Pattern*, const Bindings*>, Built> recipes_;
  std::map<int, Term> fresh_of_;
  std::unordered_map<Term, Term> type_words_;
  NameSupply names_;

  /// The list that stands for `needed-columns()`.
  static constexpr int kNeeded = -1;
};

}  // namespace xqopt::proof

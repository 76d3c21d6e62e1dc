#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "algebra/facts/occurrence.h"
#include "rules/engine/checking/preparation.h"
#include "rules/engine/checking/random.h"
#include "rules/engine/checking/sharp_expressions.h"
#include "rules/engine/rewriting/optimizer.h"

namespace xqopt::check {

/// A whole plan, with the subterm at which to try a rule.
struct Instance {
  Term root;
  Term target;
  const Sample* only = nullptr;  ///< If the plan has a data guide, the input that it is of.
};

/// A subterm of some plan, for use in others.
struct Fragment {
  Term term;
  Kinds kinds = kinds::kAny;
  std::vector<std::pair<Term, ItemFacts>> free;  ///< Its free variables, as they were there.
};

/// A place in a plan of some query. To put a term into a context, the checker builds an operator
/// like `parent`, with the term as operand number `child`.
struct Hole {
  Term parent;
  size_t child = 0;
};

/// The parts from which instances are built. They are cut from the plans of generated queries, as
/// translated and at each stage of rewriting, so a new algebra needs no generator of its own.
class Corpus {
 public:
  /// Generates so many `queries`, and rewrites their plans with `rules`.
  Corpus(const RuleSet& rules, uint64_t seed, size_t queries);
  Corpus(const Corpus&) = delete;
  Corpus& operator=(const Corpus&) = delete;

  template <class Key, class Value>
  using Table = std::map<Key, std::vector<Value>>;

  const Preparation prepare;
  std::vector<Sample> samples;
  Table<const Operator*, Instance> occurrences;
  /// By the name of their sort. The first are from generated queries, the second from
  /// sharp_expressions(), and the third are by the parameter for which they stood.
  Table<std::string, Fragment> fragments;
  Table<std::pair<Theme, std::string>, Fragment> sharp_fragments;
  Table<const Parameter*, Fragment> operands;
  /// By the sort of the operand. Rare operators stand here nearly as often as common ones.
  Table<std::string, Hole> holes;
  std::unordered_set<Term> keys;  ///< The columns by which fragments pair or unite their inputs.
  Table<std::string, Hole> branches;  ///< The holes that a run may skip, as in an `If`.

  /// The translation of a `for` loop, such as `Return{...}(UnnestMap...)` in NAL. With another body
  /// and other tuples, it turns the columns of any tuples into items that can be compared. No term
  /// if the algebra has no such operator, as `rel` has not.
  Term loop;
  /// How the body of that loop reads `variable`: `$x` in NAL, `TupleAccess[$x](IN)` in RSF.
  Term read(const Term& variable) const;

  /// The translation of Core's `clauses`, without the operator that makes items of them. No term if
  /// the algebra has no such operator.
  Term translated_tuples(const Term& clauses, std::vector<Term> columns) const;
  const Signature& core() const { return *core_; }
  /// Whether a cell holds at most one item, as in an algebra whose plans are DAGs of tables.
  bool has_flat_tables() const { return signature_->is_dag(); }
  /// The sort of what translated_tuples() gives.
  std::string tuple_sort;

  /// Of the algebra's `specimens.plan`, if it has one. It has only fragments and holes.
  std::unique_ptr<const Corpus> specimens;

 private:
  Corpus(const Corpus& words, const Term& parts);
  std::unique_ptr<const Corpus> read_specimens() const;
  void add_query(const Plan& plan, const Optimizer& optimizer, const Sample* only, Random& random);
  void add_sharp(Theme theme, const Plan& plan);
  void harvest(const Term& root,
               const std::function<void(const Occurrence&, const Fragment&)>& take);

  Analysis analysis_;
  std::shared_ptr<const Signature> signature_;
  std::shared_ptr<const Signature> core_;
  Term reader_;
  std::unordered_set<Term> sharp_seen_;
  std::unordered_map<Term, int> seen_;
  Table<const Parameter*, Hole> holes_by_parameter_;
  std::vector<const Parameter*> parameters_;  // In order of first occurrence.
};

}  // namespace xqopt::check

#pragma once

#include <optional>

#include "algebra/eval/tuple_store.h"
#include "algebra/term/variable_set.h"
#include "runtime/physical/value_index.h"

// What all joins share: finding the right tuples that go with the left tuple in the frame.
namespace xqopt::eval {

/// The compiled operands of a join.
struct JoinPlan : Executable {
  /// A conjunct that compares something of the left tuple with something of the right one.
  struct Key {
    Comparison comparison;  ///< `left comparison right`
    const Expr* left;
    const Expr* right;
    const Expr* conjunct;
  };

  struct Side {
    Stream stream;
    VariableSet columns;
  };

  /// `predicate` is no term for a product.
  JoinPlan(Compiler& compiler, const Term& predicate, const Term& left_term,
           const Term& right_term);
  JoinPlan(Compiler& compiler, const Term& predicate, Side left_side, Side right_side);

  const Tuples* left = nullptr;
  const Tuples* right = nullptr;
  const StoreLayout* layout = nullptr;
  Columns left_columns;
  Columns all_columns;
  std::vector<const Expr*> conjuncts;
  std::optional<Key> key;
};

/// The conjunct that a join of sides with these columns would index, or null.
const Term* indexed_conjunct(Term::Span conjuncts, const VariableSet& left,
                             const VariableSet& right);

bool may_construct_nodes(const Term& root);

/// The right side of one evaluation of a join. It is evaluated and stored when first needed.
///
/// An index on the key is speculative: when a key raises an error or the index declines, the nested
/// loop decides. So a join raises no error that the nested loop would not.
class Partners {
 public:
  /// For weigh(), `weight` gives the items that a right tuple counts for, and cannot fail.
  Partners(const JoinPlan& plan, Frame& frame, const Expr* weight = nullptr)
      : plan_(plan), frame_(frame), weight_(weight), store_(*plan.layout) {}

  /// Binds each partner in turn, in the order of the right side. False if the sink stopped it.
  bool for_each(Sink sink);
  bool any();
  /// The total weight of the partners, if the index alone can tell.
  std::optional<uint64_t> weigh();
  /// Binds the right columns to the empty sequence.
  void bind_none() const { store_.restore_empty(frame_); }

  bool right_is_empty();
  /// Runs an inner join, and drops its error if the right side is empty: then it is the left's.
  bool dropping_left_errors(Sink join);

 private:
  enum class State : uint8_t { Unloaded, Loading, Loaded, Indexed };

  std::optional<Items> probe();
  void build_index();
  bool accepts(uint32_t row, const Expr* known_true) const;

  const JoinPlan& plan_;
  Frame& frame_;
  const Expr* weight_;
  TupleStore store_;
  State state_ = State::Unloaded;
  std::optional<ValueIndex> index_;
  Sequence scratch_;
};

/// Runs `work`, and says whether it ended without an error of the query. A limit is passed on.
template <typename Work>
bool succeeds(const Work& work) {
  try {
    work();
    return true;
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace xqopt::eval

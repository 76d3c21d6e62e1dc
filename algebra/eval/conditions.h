#pragma once

#include <optional>
#include <vector>

#include "algebra/term/variable_set.h"
#include "runtime/value/compare.h"

// What an index can make of a predicate. A search goes through stored rows, again and again with
// other values of the varying variables. In a join, those are the columns of the left side.
namespace xqopt::eval {

class Expr;

struct Condition {
  enum class Kind : uint8_t {
    Compare,    ///< A key, which reads the rows, against a probe, which does not.
    DeepEqual,  ///< Likewise.
    Distance,   ///< `abs(key - probe) <= limit`
    Not,
    Any,
    All,
    RowTest,    ///< It reads nothing that varies.
    ProbeTest,  ///< It does not read the rows.
    Other,
  };

  Kind kind = Kind::Other;
  const Term* term = nullptr;
  Comparison comparison{};  ///< `probe comparison key`
  bool key_is_first = false;
  std::vector<Condition> parts;

  // Once it is compiled.
  const Expr* test = nullptr;
  const Expr* key = nullptr;
  const Expr* probe = nullptr;
  const Expr* limit = nullptr;

  /// Whether an index finds its rows by a key.
  bool is_keyed() const;
  bool is_equality() const {
    return kind == Kind::Compare && comparison.relation == Relation::Equal;
  }
  /// `<` or the like.
  bool is_order() const;
  /// Whether it holds of few rows, as a rule. A negation or an order holds of many.
  bool is_selective() const;
};

/// The two parts of `abs(a - b) < limit`, `limit >= abs(a - b)` or the like.
struct DistanceTerms {
  static std::optional<DistanceTerms> of(const Term& comparison);

  const Term& difference;
  const Term& limit;
};

struct SearchScope {
  VariableSet rows;
  VariableSet varying;
  /// An index evaluates keys and probes that a loop would skip. In a function, such a call might be
  /// one that an earlier operand was to prevent, and recurse for ever.
  bool in_function = false;
  /// Whether `$x = 1 to $n` counts, although the index has to build the range.
  bool with_ranges = false;
};

SearchScope join_scope(const VariableSet& left, const VariableSet& right);
/// For an index that is kept while the `fixed` variables have the same values.
SearchScope lookup_scope(const Term& predicate, const VariableSet& rows, const VariableSet& fixed);
/// For operand number `operand` of a join, or of an operator that keeps an index. Else nothing.
std::optional<SearchScope> search_scope(const Term& term, size_t operand);

Condition classify(const Term& predicate, const SearchScope& scope);

/// The conjuncts of `predicate`, each once, in their order. They point into `predicate`.
std::vector<Condition> conjuncts_of(const Term& predicate, const SearchScope& scope);

/// The numbers of the conjuncts that a search uses, in the order in which they narrow it. None if
/// no conjunct is keyed.
std::vector<size_t> search_order(const std::vector<Condition>& conjuncts);

}  // namespace xqopt::eval

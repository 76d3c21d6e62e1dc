#pragma once

#include <memory>
#include <optional>

#include "algebra/eval/conditions.h"
#include "algebra/eval/executable.h"

// The indexes that answer conditions. Each is built at its first search. They are speculative:
// where a key or probe raises an error or a comparison could, they decline, and a loop decides.
namespace xqopt::eval {

/// Stored rows, numbered from 0.
class RowSet {
 public:
  RowSet() = default;
  RowSet(const RowSet&) = delete;
  RowSet& operator=(const RowSet&) = delete;
  virtual ~RowSet() = default;

  virtual uint32_t size() const = 0;
  virtual void bind(uint32_t row, Frame& frame) const = 0;

  /// If set, a bound row counts for the items of this, which cannot fail. Else for 1.
  const Expr* row_weight = nullptr;
};

/// Rows in ascending order, among them all that meet the condition.
struct Found {
  using Rows = std::span<const uint32_t>;

  static Found stored(Rows rows, bool exact) { return {rows, {}, exact}; }
  static Found computed(std::vector<uint32_t> rows, bool exact);
  /// Whether the rows lie in the index, so that their address names them.
  bool is_stored() const { return own == nullptr; }

  Rows rows;
  std::unique_ptr<std::vector<uint32_t>> own;
  bool exact = false;   ///< All of them meet it.
  uint64_t proven = 0;  ///< For a conjunction: a bit for each conjunct that all of them meet.
};

/// Each answer is nothing if the index declines.
class Finder {
 public:
  explicit Finder(const RowSet& rows) : rows_(rows) {}
  Finder(const Finder&) = delete;
  Finder& operator=(const Finder&) = delete;
  virtual ~Finder() = default;

  virtual std::optional<Found> find(Frame& frame) = 0;
  /// The total weight of the rows that meet the condition, if that needs no visit to them.
  virtual std::optional<uint64_t> weigh(Frame&) { return std::nullopt; }
  /// Whether there is such a row, likewise.
  virtual std::optional<bool> any(Frame& frame);

 protected:
  const RowSet& rows_;
};

/// For a Compare, DeepEqual or Distance.
std::unique_ptr<Finder> make_key_finder(const Condition& condition, const RowSet& rows);
/// For `not(key != probe)`, given the comparison.
std::unique_ptr<Finder> make_agreement_finder(const Condition& unequal, const RowSet& rows);
/// For the conjunction of two comparisons by order.
std::unique_ptr<Finder> make_band_finder(const Condition& first, const Condition& second,
                                         const RowSet& rows);
std::unique_ptr<Finder> make_test_finder(const Condition& condition, const RowSet& rows);
/// For the rows that `negated` does not find.
std::unique_ptr<Finder> make_complement_finder(std::unique_ptr<Finder> negated, const RowSet& rows);

/// Some conjunct must be keyed. The conditions and rows of each finder must outlast it.
std::unique_ptr<Finder> make_conjunction_finder(const std::vector<Condition>& conjuncts,
                                                const RowSet& rows);

}  // namespace xqopt::eval

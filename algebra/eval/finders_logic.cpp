// The finders for `and` and `or`.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "algebra/eval/finders.h"
#include "runtime/base/stack.h"
#include "runtime/physical/value_index.h"

namespace xqopt::eval {
namespace {

std::unique_ptr<Finder> make_finder(const Condition& condition, const RowSet& rows);

class DisjunctionFinder final : public Finder {
 public:
  DisjunctionFinder(const Condition& condition, const RowSet& rows) : Finder(rows) {
    for (const Condition& part : condition.parts) parts_.push_back(make_finder(part, rows));
  }

  std::optional<Found> find(Frame& frame) override {
    std::vector<uint32_t> rows;
    bool exact = true;
    for (const auto& part : parts_) {
      std::optional<Found> found = part->find(frame);
      if (!found) return found;
      if (found->exact && found->rows.size() == rows_.size()) {
        return Found{found->rows, std::move(found->own), true};
      }
      exact = exact && (found->exact || found->rows.empty());
      rows.insert(rows.end(), found->rows.begin(), found->rows.end());
    }
    order_rows(rows, rows_.size());
    return Found::computed(std::move(rows), exact);
  }
  std::optional<bool> any(Frame& frame) override {
    for (const auto& part : parts_) {
      if (const std::optional<bool> found = part->any(frame); found != false) return found;
    }
    return false;
  }

 private:
  std::vector<std::unique_ptr<Finder>> parts_;
};

/// Some rows of another set, numbered anew.
class RowSubset final : public RowSet {
 public:
  RowSubset(const RowSet& whole, Found::Rows rows) : whole_(whole), rows_(rows) {
    row_weight = whole.row_weight;
  }

  uint32_t size() const override { return static_cast<uint32_t>(rows_.size()); }
  void bind(uint32_t row, Frame& frame) const override { whole_.bind(rows_[row], frame); }
  std::vector<uint32_t> in_whole(Found::Rows rows) const {
    std::vector<uint32_t> numbers(rows.size());
    std::ranges::transform(rows, numbers.begin(), [&](uint32_t row) { return rows_[row]; });
    return numbers;
  }

 private:
  const RowSet& whole_;
  Found::Rows rows_;
};

/// Searches by the first conjunct. If that leaves many rows, they get an index of their own for the
/// other conjuncts. So `country = $c and name = $n` costs no more than its better key, in any
/// order.
class ConjunctionFinder final : public Finder {
 public:
  ConjunctionFinder(const std::vector<Condition>& conjuncts, std::vector<size_t> order,
                    uint64_t given, const RowSet& rows)
      : Finder(rows), conjuncts_(conjuncts), given_(given) {
    const Condition& first = conjuncts[order[0]];
    const bool is_band = order.size() > 1 && first.is_order() && conjuncts[order[1]].is_order();
    first_ =
        is_band ? make_band_finder(first, conjuncts[order[1]], rows) : make_finder(first, rows);
    first_bits_ = uint64_t{1} << order[0] | uint64_t{1} << order[is_band ? 1 : 0];
    later_.assign(order.begin() + (is_band ? 2 : 1), order.end());
  }

  std::optional<Found> find(Frame& frame) override {
    std::optional<Found> found = find_by_first(frame);
    if (later_.empty() || (found && found->rows.size() <= kFewRows)) return found;
    if (found && found->is_stored()) {
      Narrowed& narrowed = narrowed_to(*found);
      std::optional<Found> inner = narrowed.finder->find(frame);
      return inner ? narrowed.in_whole(*inner) : std::move(*found);
    }
    // These rows are not worth an index, as no other search will give them. Another key may be
    // better.
    if (found && !conjuncts_[later_[0]].is_selective()) return found;
    if (without_first_ == nullptr) {
      without_first_ = std::make_unique<ConjunctionFinder>(conjuncts_, later_, given_, rows_);
    }
    std::optional<Found> other = without_first_->find(frame);
    return !found || (other && other->rows.size() < found->rows.size()) ? std::move(other)
                                                                        : std::move(found);
  }
  std::optional<uint64_t> weigh(Frame& frame) override { return ask(&Finder::weigh, frame); }
  std::optional<bool> any(Frame& frame) override { return ask(&Finder::any, frame); }

 private:
  /// So few rows are tested sooner than they are indexed.
  static constexpr size_t kFewRows = 8;

  /// Rows that the first conjunct has given, with their own index.
  struct Narrowed {
    Narrowed(const RowSet& whole, Found::Rows some) : rows(whole, some) {}

    Found in_whole(const Found& inner) {
      Found found;
      if (inner.is_stored() && !inner.rows.empty()) {
        std::vector<uint32_t>& kept = renumbered[inner.rows.data()];
        if (kept.empty()) kept = rows.in_whole(inner.rows);
        found = Found::stored(kept, inner.exact);
      } else {
        found = Found::computed(rows.in_whole(inner.rows), inner.exact);
      }
      found.proven = inner.proven;
      return found;
    }

    RowSubset rows;
    std::unique_ptr<Finder> finder;
    std::unordered_map<const uint32_t*, std::vector<uint32_t>> renumbered;
  };

  bool covers_all(uint64_t bits) const {
    return conjuncts_.size() < 64 && bits == (uint64_t{1} << conjuncts_.size()) - 1;
  }
  std::optional<Found> find_by_first(Frame& frame) {
    std::optional<Found> found = first_->find(frame);
    if (!found) return found;
    found->proven = given_ | (found->exact ? first_bits_ : 0);
    found->exact = covers_all(found->proven);
    return found;
  }
  template <typename Answer>
  std::optional<Answer> ask(std::optional<Answer> (Finder::*question)(Frame&), Frame& frame) {
    uint64_t searched = given_ | first_bits_;
    for (const size_t conjunct : later_) searched |= uint64_t{1} << conjunct;
    if (!covers_all(searched)) return std::nullopt;
    if (later_.empty()) return (*first_.*question)(frame);
    const std::optional<Found> found = find_by_first(frame);
    if (found && found->rows.empty()) return Answer();
    if (!found || !found->is_stored() || found->rows.size() <= kFewRows) return std::nullopt;
    return (*narrowed_to(*found).finder.*question)(frame);
  }
  Narrowed& narrowed_to(const Found& found) {
    const auto [entry, is_new] =
        narrowed_.try_emplace({found.rows.data(), found.proven}, rows_, found.rows);
    Narrowed& narrowed = entry->second;
    if (is_new) {
      narrowed.finder =
          std::make_unique<ConjunctionFinder>(conjuncts_, later_, found.proven, narrowed.rows);
    }
    return narrowed;
  }

  const std::vector<Condition>& conjuncts_;
  uint64_t given_;  // The conjuncts that all of these rows are known to meet.
  std::unique_ptr<Finder> first_;
  uint64_t first_bits_;
  std::vector<size_t> later_;
  std::map<std::pair<const uint32_t*, uint64_t>, Narrowed> narrowed_;
  std::unique_ptr<ConjunctionFinder> without_first_;
};

std::unique_ptr<Finder> make_finder(const Condition& condition, const RowSet& rows) {
  check_stack();
  switch (condition.kind) {
    case Condition::Kind::Compare:
    case Condition::Kind::Distance:
    case Condition::Kind::DeepEqual: return make_key_finder(condition, rows);
    case Condition::Kind::Not:
      if (condition.is_selective()) return make_agreement_finder(condition.parts[0], rows);
      return make_complement_finder(make_finder(condition.parts[0], rows), rows);
    case Condition::Kind::Any: return std::make_unique<DisjunctionFinder>(condition, rows);
    case Condition::Kind::All: return make_conjunction_finder(condition.parts, rows);
    default: return make_test_finder(condition, rows);
  }
}

}  // namespace

std::unique_ptr<Finder> make_conjunction_finder(const std::vector<Condition>& conjuncts,
                                                const RowSet& rows) {
  return std::make_unique<ConjunctionFinder>(conjuncts, search_order(conjuncts), 0, rows);
}

}  // namespace xqopt::eval

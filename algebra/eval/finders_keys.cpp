// The finders that evaluate something for each row, and keep it.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "algebra/eval/finders.h"
#include "algebra/eval/speculation.h"
#include "runtime/physical/band_index.h"
#include "runtime/physical/value_index.h"
#include "runtime/serialize/deep_equal.h"
#include "runtime/value/cast.h"

namespace xqopt::eval {
namespace {

using RowList = std::vector<uint32_t>;

RowList all_rows(const RowSet& rows) {
  RowList all(rows.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// A finder that looks at each row once, before its first answer.
class BuiltFinder : public Finder {
 public:
  using Finder::Finder;

 protected:
  /// Takes note of the row that is bound.
  virtual void add(uint32_t row, uint32_t weight, Frame& frame) = 0;

  /// False after an error, and also while it is being built: a key may call the function in which
  /// the search stands.
  bool is_ready(Frame& frame) {
    if (std::exchange(is_started_, true)) return is_built_;
    is_built_ = succeeds([&] {
      for (uint32_t row = 0; row < rows_.size(); ++row) {
        rows_.bind(row, frame);
        add(row, rows_.row_weight != nullptr ? rows_.row_weight->count(frame) : 1, frame);
      }
    });
    return is_built_;
  }
  /// What `ask(probe)` gives, unless the index or the probe fails.
  template <typename Ask>
  auto with_probe(const Expr& probe, Frame& frame, const Ask& ask) {
    decltype(ask(Items())) answer;
    Sequence scratch;
    if (is_ready(frame)) succeeds([&] { answer = ask(probe.view(frame, scratch)); });
    return answer;
  }

 private:
  bool is_started_ = false;
  bool is_built_ = false;
};

class ComparisonFinder : public BuiltFinder {
 public:
  ComparisonFinder(const Condition& condition, Comparison comparison, const RowSet& rows)
      : BuiltFinder(rows), condition_(condition), index_(comparison) {}

  std::optional<Found> find(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) { return find_rows(probe); });
  }
  std::optional<uint64_t> weigh(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) { return index_.weigh(probe); });
  }
  std::optional<ValueIndex::Stretch> stretch(Frame& frame) {
    return with_probe(*condition_.probe, frame, [&](Items probe) { return index_.stretch(probe); });
  }

 protected:
  void add(uint32_t, uint32_t weight, Frame& frame) override { add_key(weight, frame); }
  /// Returns the number of its items.
  size_t add_key(uint32_t weight, Frame& frame) {
    const Items key = condition_.key->view(frame, scratch_);
    frame.run.tick(key.size());
    index_.add(key, weight);
    return key.size();
  }
  std::optional<Found> find_rows(Items probe) {
    const std::optional<ValueIndex::Rows> rows = index_.find(probe);
    if (!rows) return std::nullopt;
    if (rows->empty() || index_.keeps(*rows)) return Found::stored(*rows, true);
    return Found::computed({rows->begin(), rows->end()}, true);
  }

  const Condition& condition_;
  ValueIndex index_;

 private:
  Sequence scratch_;
};

/// No key differs from any probe: one of the two is empty, or else all are equal. With one item on
/// each side, that is an equality.
class AgreementFinder final : public ComparisonFinder {
 public:
  AgreementFinder(const Condition& unequal, const RowSet& rows)
      : ComparisonFinder(unequal, {unequal.comparison.kind, Relation::Equal}, rows),
        all_(all_rows(rows)) {}

  std::optional<Found> find(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) -> std::optional<Found> {
      if (probe.empty()) return Found::stored(all_, true);
      std::optional<Found> equal = find_rows(probe);
      if (!equal) return equal;
      equal->exact = is_equality(probe);
      if (keyless_.empty()) return equal;
      RowList both;
      std::ranges::merge(equal->rows, keyless_, std::back_inserter(both));
      return Found::computed(std::move(both), equal->exact);
    });
  }
  std::optional<uint64_t> weigh(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) -> std::optional<uint64_t> {
      if (probe.empty()) return total_weight_;
      const auto equal = is_equality(probe) ? index_.weigh(probe) : std::nullopt;
      return equal ? std::optional(*equal + keyless_weight_) : std::nullopt;
    });
  }
  std::optional<bool> any(Frame& frame) override {
    return is_ready(frame) && !keyless_.empty() ? true : Finder::any(frame);
  }

 private:
  void add(uint32_t row, uint32_t weight, Frame& frame) override {
    const size_t items = add_key(weight, frame);
    has_long_key_ |= items > 1;
    total_weight_ += weight;
    if (items > 0) return;
    keyless_.push_back(row);
    keyless_weight_ += weight;
  }
  bool is_equality(Items probe) const { return probe.size() == 1 && !has_long_key_; }

  RowList all_;
  RowList keyless_;
  uint64_t total_weight_ = 0;
  uint64_t keyless_weight_ = 0;
  bool has_long_key_ = false;
};

class DeepEqualFinder final : public BuiltFinder {
 public:
  DeepEqualFinder(const Condition& condition, const RowSet& rows)
      : BuiltFinder(rows), condition_(condition) {}

  std::optional<Found> find(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) {
      const Bucket& bucket = bucket_for(probe);
      return std::optional(Found::stored(bucket.rows, bucket.is_uniform));
    });
  }
  std::optional<uint64_t> weigh(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) {
      const Bucket& bucket = bucket_for(probe);
      return bucket.is_uniform ? std::optional(bucket.weight) : std::nullopt;
    });
  }

 private:
  /// The rows whose keys have one hash.
  struct Bucket {
    RowList rows;
    uint64_t weight = 0;
    Sequence first_key;
    bool is_uniform = true;  ///< What is equal to the first key is equal to all.
  };

  void add(uint32_t row, uint32_t weight, Frame& frame) override {
    Sequence scratch;
    const Items key = condition_.key->view(frame, scratch);
    frame.run.tick(key.size());
    Bucket& bucket = buckets_[deep_hash(key)];
    if (bucket.rows.empty()) bucket.first_key.assign(key);
    // Equality is not transitive among numbers of different types.
    const auto is_alike = [](Item a, Item b) {
      return a.type() == b.type() || !is_numeric(a.type());
    };
    bucket.is_uniform = bucket.is_uniform && deep_equal(key, bucket.first_key) &&
                        std::ranges::equal(key, bucket.first_key, is_alike);
    bucket.rows.push_back(row);
    bucket.weight += weight;
  }
  const Bucket& bucket_for(Items probe) const {
    const auto found = buckets_.find(deep_hash(probe));
    if (found == buckets_.end()) return none_;
    const Bucket& bucket = found->second;
    return !bucket.is_uniform || deep_equal(probe, bucket.first_key) ? bucket : none_;
  }

  const Condition& condition_;
  std::unordered_map<size_t, Bucket> buckets_;
  Bucket none_;
};

/// Gives the keys within a little more than the limit, so that no rounding loses one.
class DistanceFinder final : public BuiltFinder {
 public:
  DistanceFinder(const Condition& condition, const RowSet& rows)
      : BuiltFinder(rows), condition_(condition) {}

  std::optional<Found> find(Frame& frame) override {
    return with_probe(*condition_.probe, frame, [&](Items probe) -> std::optional<Found> {
      if (probe.empty()) return Found::stored({}, true);
      Sequence scratch;
      const double middle = number_of(probe);
      const double limit = number_of(condition_.limit->view(frame, scratch));
      const double reach = limit + (std::abs(middle) + std::abs(limit)) * 1e-6 + 1e-30;
      if (!std::isfinite(reach)) return std::nullopt;
      if (!std::exchange(is_sorted_, true)) std::ranges::sort(keys_);
      RowList rows;
      for (auto key = std::ranges::lower_bound(keys_, std::pair(middle - reach, uint32_t{0}));
           key != keys_.end() && key->first <= middle + reach; ++key) {
        rows.push_back(key->second);
      }
      order_rows(rows, rows_.size());
      return Found::computed(std::move(rows), false);
    });
  }

 private:
  /// An error for anything but one number.
  static double number_of(Items items) {
    if (items.size() != 1) raise("XPTY0004", "a distance needs one number");
    const Item value = atomize(items[0]);
    if (value.type() == Type::UntypedAtomic) return cast(value, Type::Double).as_double();
    if (!is_numeric(value.type())) raise("XPTY0004", "a distance needs a number");
    return to_double(value);
  }
  void add(uint32_t row, uint32_t, Frame& frame) override {
    Sequence scratch;
    const Items key = condition_.key->view(frame, scratch);
    if (key.empty()) return;
    if (const double number = number_of(key); !std::isnan(number)) keys_.emplace_back(number, row);
  }

  const Condition& condition_;
  std::vector<std::pair<double, uint32_t>> keys_;
  bool is_sorted_ = false;
};

class BandFinder final : public Finder {
 public:
  BandFinder(const Condition& first, const Condition& second, const RowSet& rows)
      : Finder(rows),
        first_(first, first.comparison, rows),
        second_(second, second.comparison, rows) {}

  std::optional<Found> find(Frame& frame) override {
    if (std::optional<Found> found = search(frame, SIZE_MAX)) return found;
    std::optional<Found> found = first_.find(frame);
    if (!found) found = second_.find(frame);
    if (found) found->exact = false;
    return found;
  }
  std::optional<bool> any(Frame& frame) override {
    const std::optional<Found> found = search(frame, 1);
    if (!found || !(found->exact || found->rows.empty())) return std::nullopt;
    return !found->rows.empty();
  }

 private:
  std::optional<Found> search(Frame& frame, size_t enough) {
    const auto one = first_.stretch(frame);
    if (one && one->first == one->last) return Found::stored({}, true);
    const auto other = one ? second_.stretch(frame) : std::nullopt;
    if (!other) return std::nullopt;
    if (other->first == other->last) return Found::stored({}, true);
    const BandIndex& index =
        indexes_
            .try_emplace({one->all.data(), other->all.data()}, one->all, other->all, rows_.size())
            .first->second;
    RowList rows = index.find(*one, *other, enough);
    order_rows(rows, rows_.size());
    return Found::computed(std::move(rows), one->exact && other->exact);
  }

  ComparisonFinder first_;
  ComparisonFinder second_;
  /// Untyped keys have one order as numbers and another as text, so there may be several.
  std::map<std::pair<const uint32_t*, const uint32_t*>, BandIndex> indexes_;
};

class RowTestFinder final : public BuiltFinder {
 public:
  RowTestFinder(const Expr& test, const RowSet& rows) : BuiltFinder(rows), test_(test) {}

  std::optional<Found> find(Frame& frame) override {
    return is_ready(frame) ? std::optional(Found::stored(passed_, true)) : std::nullopt;
  }
  std::optional<bool> any(Frame& frame) override {
    return is_ready(frame) ? std::optional(!passed_.empty()) : std::nullopt;
  }

 private:
  void add(uint32_t row, uint32_t, Frame& frame) override {
    if (test_.truth(frame)) passed_.push_back(row);
  }

  const Expr& test_;
  RowList passed_;
};

class ProbeTestFinder final : public Finder {
 public:
  ProbeTestFinder(const Expr& test, const RowSet& rows)
      : Finder(rows), test_(test), all_(all_rows(rows)) {}

  std::optional<Found> find(Frame& frame) override {
    const std::optional<bool> holds = any(frame);
    if (!holds) return std::nullopt;
    return Found::stored(*holds ? Found::Rows(all_) : Found::Rows(), true);
  }
  std::optional<bool> any(Frame& frame) override {
    std::optional<bool> holds;
    succeeds([&] { holds = !all_.empty() && test_.truth(frame); });
    return holds;
  }

 private:
  const Expr& test_;
  RowList all_;
};

class ComplementFinder final : public BuiltFinder {
 public:
  ComplementFinder(std::unique_ptr<Finder> negated, const RowSet& rows)
      : BuiltFinder(rows), negated_(std::move(negated)) {}

  std::optional<Found> find(Frame& frame) override {
    const std::optional<Found> excluded = negated_->find(frame);
    if (!excluded || !excluded->exact) return std::nullopt;
    frame.run.tick(rows_.size());
    RowList others;
    std::ranges::set_difference(all_rows(rows_), excluded->rows, std::back_inserter(others));
    return Found::computed(std::move(others), true);
  }
  std::optional<uint64_t> weigh(Frame& frame) override {
    const auto excluded = is_ready(frame) ? negated_->weigh(frame) : std::nullopt;
    return excluded ? std::optional(total_weight_ - *excluded) : std::nullopt;
  }

 private:
  void add(uint32_t, uint32_t weight, Frame&) override { total_weight_ += weight; }

  std::unique_ptr<Finder> negated_;
  uint64_t total_weight_ = 0;
};

}  // namespace

Found Found::computed(std::vector<uint32_t> rows, bool exact) {
  auto own = std::make_unique<RowList>(std::move(rows));
  const Rows all = *own;
  return {all, std::move(own), exact};
}

std::optional<bool> Finder::any(Frame& frame) {
  const auto weight = rows_.row_weight == nullptr ? weigh(frame) : std::nullopt;
  return weight ? std::optional(*weight > 0) : std::nullopt;
}

std::unique_ptr<Finder> make_key_finder(const Condition& condition, const RowSet& rows) {
  if (condition.kind == Condition::Kind::DeepEqual) {
    return std::make_unique<DeepEqualFinder>(condition, rows);
  }
  if (condition.kind == Condition::Kind::Distance) {
    return std::make_unique<DistanceFinder>(condition, rows);
  }
  if (condition.comparison.relation == Relation::NotEqual) {
    return make_complement_finder(make_agreement_finder(condition, rows), rows);
  }
  return std::make_unique<ComparisonFinder>(condition, condition.comparison, rows);
}

std::unique_ptr<Finder> make_agreement_finder(const Condition& unequal, const RowSet& rows) {
  return std::make_unique<AgreementFinder>(unequal, rows);
}

std::unique_ptr<Finder> make_band_finder(const Condition& first, const Condition& second,
                                         const RowSet& rows) {
  return std::make_unique<BandFinder>(first, second, rows);
}

std::unique_ptr<Finder> make_test_finder(const Condition& condition, const RowSet& rows) {
  if (condition.kind == Condition::Kind::RowTest) {
    return std::make_unique<RowTestFinder>(*condition.test, rows);
  }
  return std::make_unique<ProbeTestFinder>(*condition.test, rows);
}

std::unique_ptr<Finder> make_complement_finder(std::unique_ptr<Finder> negated,
                                               const RowSet& rows) {
  return std::make_unique<ComplementFinder>(std::move(negated), rows);
}

}  // namespace xqopt::eval

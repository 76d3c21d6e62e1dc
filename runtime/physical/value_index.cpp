#include "runtime/physical/value_index.h"

#include <cmath>

#include "runtime/physical/key_column.h"
#include "runtime/value/cast.h"

namespace xqopt {
namespace {

/// A node's identity, or a value's place among those of its type.
using Rank = std::pair<int64_t, int64_t>;

std::optional<Rank> rank_of(Item item) {
  switch (item.type()) {
    case Type::Node: return Rank(std::bit_cast<int64_t>(&item.document()), item.pre());
    case Type::Boolean: return Rank(item.as_boolean(), 0);
    case Type::YearMonthDuration: return Rank(item.as_duration().months, 0);
    case Type::DayTimeDuration: return Rank(item.as_duration().seconds, item.as_duration().nanos);
    case Type::DateTime:
    case Type::Date:
    case Type::Time: return Rank(item.as_moment().utc_seconds(), item.as_moment().nanos);
    default: return std::nullopt;
  }
}

/// Whether an integer or decimal is the only one that becomes its xs:double.
bool survives_as_double(Item number) {
  constexpr int64_t kBound = int64_t{1} << 53;
  return number.is_small_integer() && number.as_integer() > -kBound && number.as_integer() < kBound;
}

}  // namespace

void order_rows(std::vector<uint32_t>& rows, size_t count) {
  if (std::ranges::adjacent_find(rows, std::greater_equal()) == rows.end()) return;
  if (rows.size() < count / 256) {
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return;
  }
  std::vector<uint64_t> marks(count / 64 + 1);
  for (const uint32_t row : rows) marks[row / 64] |= uint64_t{1} << row % 64;
  rows.clear();
  for (uint32_t word = 0; word < marks.size(); ++word) {
    for (uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
      rows.push_back(word * 64 + std::countr_zero(bits));
    }
  }
}

/// Knows which keys a probe is compared with, and as what.
class ValueIndex::Columns {
 public:
  explicit Columns(Comparison comparison)
      : kind_(comparison.kind),
        orders_nodes_(kind_ == Comparison::Kind::Node && comparison.relation != Relation::Equal),
        texts_(comparison.relation),
        numbers_(comparison.relation),
        untyped_numbers_(comparison.relation),
        ranks_(comparison.relation) {}

  void add(Items key, uint32_t row) {
    if (!is_valid_operand(key)) seen_.unsupported = true;
    if (seen_.unsupported) return;
    for (const Item item : key) add_value(operand_value(item), row);
  }

  /// Calls `visit(column, search)` for each search that `probe` needs. False if it declines.
  template <typename Visit>
  bool search(Items probe, const Visit& visit) {
    if (probe.empty()) return true;
    if (seen_.unsupported || !is_valid_operand(probe)) return false;
    return std::ranges::all_of(probe, [&](Item item) {
      const Item value = operand_value(item);
      if (value.type() == Type::UntypedAtomic) return search_untyped(value, visit);
      if (is_textual(value.type())) return search_text(value, visit);
      return is_numeric(value.type()) ? search_number(value, visit) : search_rank(value, visit);
    });
  }

  /// What `ask(column, search)` gives, if `probe` needs at most one search: two may find one row.
  template <typename Answer, typename Ask>
  std::optional<Answer> search_once(Items probe, const Ask& ask) {
    std::optional<Answer> answer = Answer();
    size_t searches = 0;
    const bool answered = probe.size() <= 1 && search(probe, [&](auto& column, const auto& search) {
                            answer = ++searches == 1 ? ask(column, search) : std::nullopt;
                          });
    return answered ? answer : std::nullopt;
  }

 private:
  struct RankHash {
    size_t operator()(const Rank& rank) const {
      return rank.first * size_t{1'000'003} + rank.second;
    }
  };

  struct NumberHash {
    size_t operator()(double number) const {
      return std::bit_cast<uint64_t>(number + 0.0);
    }  // No -0.
  };

  using NumberColumn = KeyColumn<double, NumberHash>;
  using RankColumn = KeyColumn<Rank, RankHash>;
  using TextColumn = KeyColumn<std::string_view>;

  /// The kinds of values among the keys.
  struct Seen {
    bool untyped = false;
    bool string = false;        // Any other text.
    bool special_text = false;  // Of a type to which an untyped value does not cast unchanged.
    bool number = false;
    bool of_float = false;
    bool decimal = false;  // Integers too.
    bool merged = false;   // A decimal that shares its xs:double with others.
    bool unsupported = false;
    std::optional<Type> ranked;
    std::optional<Item> node;  // The first.
  };

  /// Ranks give the document order only within one tree.
  bool is_in_another_tree(Item node) const {
    if (!orders_nodes_ || !seen_.node) return false;
    const Document& document = seen_.node->document();
    return &node.document() != &document ||
           document.root(node.pre()) != document.root(seen_.node->pre());
  }

  bool is_valid_operand(Items items) const {
    if (kind_ != Comparison::Kind::General && items.size() > 1) return false;
    return std::ranges::all_of(items, [&](Item item) {
      return kind_ == Comparison::Kind::Node ? item.is_node() : !item.is_tuple();
    });
  }
  Item operand_value(Item item) const {
    if (kind_ == Comparison::Kind::Node) return item;
    const Item value = atomize(item);
    const bool as_string = kind_ == Comparison::Kind::Value && value.type() == Type::UntypedAtomic;
    return as_string ? value.retyped(Type::String) : value;
  }

  void add_value(Item value, uint32_t row) {
    const Type type = value.type();
    if (is_textual(type)) {
      (type == Type::UntypedAtomic ? seen_.untyped : seen_.string) = true;
      seen_.special_text |= type > Type::String;
      pending_texts_.emplace_back(value, row);
    } else if (is_numeric(type)) {
      seen_.number = true;
      seen_.of_float |= type == Type::Float;
      seen_.decimal |= is_decimal(type);
      seen_.merged |= is_decimal(type) && !survives_as_double(value);
      if (!is_nan(value)) numbers_.add(to_double(value), value, row);
    } else if (const auto rank = rank_of(value); rank && seen_.ranked.value_or(type) == type) {
      seen_.ranked = type;
      seen_.unsupported |= is_in_another_tree(value);
      if (type == Type::Node && !seen_.node) seen_.node = value;
      ranks_.add(*rank, value, row);
    } else {
      seen_.unsupported = true;
    }
  }

  // Whether text is compared as text or as numbers depends on the probes, so each form waits.
  TextColumn& texts() {
    if (texts_.empty()) {
      for (const auto& [value, row] : pending_texts_) texts_.add(value.text(), value, row);
    }
    return texts_;
  }
  bool cast_untyped_keys() {
    if (untyped_are_numbers_) return *untyped_are_numbers_;
    untyped_are_numbers_ = std::ranges::all_of(pending_texts_, [&](const auto& entry) {
      const std::optional<double> number = parse_double(entry.first.text());
      if (number && !std::isnan(*number)) untyped_numbers_.add(*number, entry.first, entry.second);
      return number.has_value();
    });
    return *untyped_are_numbers_;
  }

  template <typename Visit>
  bool search_untyped(Item value, const Visit& visit) {
    if (seen_.special_text) return false;
    if (!pending_texts_.empty()) visit(texts(), TextColumn::Search{value.text()});
    if (seen_.number) {
      const std::optional<double> number = parse_double(value.text());
      if (!number) return false;
      if (!std::isnan(*number)) visit(numbers_, NumberColumn::Search{*number});
    }
    if (seen_.ranked) {
      const std::optional<Item> typed = try_cast(value, *seen_.ranked);
      if (!typed) return false;
      visit(ranks_, RankColumn::Search{*rank_of(*typed)});
    }
    return true;
  }

  template <typename Visit>
  bool search_text(Item value, const Visit& visit) {
    if (seen_.number || seen_.ranked || (seen_.untyped && value.type() != Type::String)) {
      return false;
    }
    visit(texts(), TextColumn::Search{value.text()});
    return true;
  }

  template <typename Visit>
  bool search_number(const Item& value, const Visit& visit) {
    if (seen_.string || seen_.ranked || !cast_untyped_keys()) return false;
    // A decimal meets an xs:float at the precision of the float.
    const bool exact = is_decimal(value.type());
    if (exact ? seen_.of_float : value.type() == Type::Float && seen_.decimal) return false;
    if (is_nan(value)) return true;
    const double number = to_double(value);
    const bool doubt = exact && seen_.decimal && (seen_.merged || !survives_as_double(value));
    if (seen_.number) visit(numbers_, NumberColumn::Search{number, doubt ? &value : nullptr});
    if (seen_.untyped) visit(untyped_numbers_, NumberColumn::Search{number});
    return true;
  }

  template <typename Visit>
  bool search_rank(Item value, const Visit& visit) {
    const std::optional<Rank> rank = rank_of(value);
    if (!rank || !pending_texts_.empty() || seen_.number) return false;
    if (seen_.ranked.value_or(value.type()) != value.type() || is_in_another_tree(value)) {
      return false;
    }
    visit(ranks_, RankColumn::Search{*rank});
    return true;
  }

  Comparison::Kind kind_;
  bool orders_nodes_;
  Seen seen_;
  std::vector<std::pair<Item, uint32_t>> pending_texts_;
  std::optional<bool> untyped_are_numbers_;
  TextColumn texts_;
  NumberColumn numbers_;
  NumberColumn untyped_numbers_;
  RankColumn ranks_;
};

bool ValueIndex::supports(Comparison comparison) {
  return comparison.relation != Relation::NotEqual;
}

ValueIndex::ValueIndex(Comparison comparison) : columns_(std::make_unique<Columns>(comparison)) {}

ValueIndex::~ValueIndex() = default;

void ValueIndex::add(Items key, uint32_t weight) {
  columns_->add(key, static_cast<uint32_t>(weights_.size()));
  weights_.push_back(weight);
}

std::optional<ValueIndex::Rows> ValueIndex::find(Items probe) {
  const auto stored = [](auto& column, const auto& search) { return column.stored_rows(search); };
  if (const auto rows = columns_->search_once<Rows>(probe, stored)) return rows;
  found_.clear();
  const bool answered = columns_->search(probe, [&](auto& column, const auto& search) {
    column.collect(search, found_);
    if (found_.size() > 2 * weights_.size()) order_rows(found_, weights_.size());
  });
  if (!answered) return std::nullopt;
  order_rows(found_, weights_.size());
  return found_;
}

std::optional<ValueIndex::Stretch> ValueIndex::stretch(Items probe) {
  return columns_->search_once<Stretch>(probe, [](auto& column, const auto& search) {
    const auto range = column.possible_matches(search);
    if (!range) return std::optional<Stretch>();
    return std::optional(
        Stretch{column.rows(), range->first, range->second, search.doubt == nullptr});
  });
}

std::optional<uint64_t> ValueIndex::weigh(Items probe) {
  const auto summed = [&](auto& column, const auto& search) {
    return column.weigh(search, weights_);
  };
  if (const auto total = columns_->search_once<uint64_t>(probe, summed)) return total;
  const std::optional<Rows> rows = find(probe);
  if (!rows) return std::nullopt;
  uint64_t total = 0;
  for (const uint32_t row : *rows) total += weights_[row];
  return total;
}

}  // namespace xqopt

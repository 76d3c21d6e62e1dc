#include "runtime/value/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/document/order.h"
#include "runtime/value/calendar.h"
#include "runtime/value/cast.h"
#include "runtime/value/decimal.h"

namespace xqopt {
namespace {

/// The order of two values that are unequal and yet not ordered, as with NaN.
constexpr int kUnordered = 2;

template <typename T>
int order_of(const T& left, const T& right) {
  if (left == right) return 0;
  if (left < right) return -1;
  return left > right ? 1 : kUnordered;
}

int order_numbers(Item left, Item right) {
  if (is_decimal(left.type()) && is_decimal(right.type())) return compare_decimals(left, right);
  if (left.type() == Type::Double || right.type() == Type::Double) {
    return order_of(to_double(left), to_double(right));
  }
  return order_of(static_cast<float>(to_double(left)), static_cast<float>(to_double(right)));
}

/// -1, 0, 1 or kUnordered, for values that are comparable().
int order_values(Item left, Item right) {
  const Type type = left.type();
  if (is_textual(type) || is_binary(type)) return order_of(left.text().compare(right.text()), 0);
  if (is_numeric(type)) return order_numbers(left, right);
  if (type == Type::Boolean) return order_of(left.as_boolean(), right.as_boolean());
  if (is_moment(type)) {
    return order_of(total_nanos(left.as_moment()), total_nanos(right.as_moment()));
  }
  if (is_duration(type)) {
    const Duration a = left.as_duration();
    const Duration b = right.as_duration();
    return a.months != b.months ? order_of(a.months, b.months)
                                : order_of(total_nanos(a), total_nanos(b));
  }
  return left.as_qname().expanded() == right.as_qname().expanded() ? 0 : kUnordered;
}

[[noreturn]] void refuse_comparison(Item left, Item right) {
  const bool only_equality = comparable(left.type(), right.type(), false);
  raise("XPTY0004",
        fmt::format("{} cannot be {} {}", describe(left),
                    only_equality ? "ordered against" : "compared with", describe(right)));
}

/// What an untyped value becomes in a general comparison with a value of type `other`.
Item cast_for_comparison(Item untyped, Type other) {
  if (is_numeric(other)) {
    if (const auto number = parse_double(untyped.text())) return Item::of_double(*number);
    other = Type::Double;
  }
  return is_string(other) ? untyped : cast(untyped, other);
}

Item node_operand(Items operand) {
  if (operand.size() > 1 || !operand[0].is_node()) {
    raise("XPTY0004", fmt::format("a node comparison needs one node, not {}", describe(operand)));
  }
  return operand[0];
}

bool is_plain_text(Item value) { return value.type() <= Type::String; }

/// `=` on long sequences of strings and untyped values, in linear time.
bool share_text(Items left, Items right) {
  std::unordered_set<std::string_view> texts(right.size());
  for (const Item value : right) texts.insert(value.text());
  return std::ranges::any_of(left, [&](Item value) { return texts.contains(value.text()); });
}

size_t mix_bits(uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
  return bits ^ bits >> 29;
}

}  // namespace

std::optional<Comparison> Comparison::parse(std::string_view symbol) {
  constexpr std::array<std::array<std::string_view, 6>, 3> kSymbols{{
      {"=", "!=", "<", "<=", ">", ">="},
      {"eq", "ne", "lt", "le", "gt", "ge"},
      {"is", "", "<<", "", ">>", ""},
  }};
  for (size_t kind = 0; kind < kSymbols.size() && !symbol.empty(); ++kind) {
    const auto* found = std::ranges::find(kSymbols[kind], symbol);
    if (found == kSymbols[kind].end()) continue;
    return Comparison{static_cast<Kind>(kind),
                      static_cast<Relation>(found - kSymbols[kind].begin())};
  }
  return std::nullopt;
}

bool comparable(Type left, Type right, bool ordered) {
  if (is_textual(left)) return is_textual(right);
  if (is_numeric(left)) return is_numeric(right);
  if (!ordered) return left == right ? left > Type::Tuple : is_duration(left) && is_duration(right);
  return left == right && (left == Type::Boolean || is_binary(left) ||
                           between(left, Type::YearMonthDuration, Type::Time));
}

bool compare_other_values(Relation relation, Item left, Item right) {
  if (!comparable(left.type(), right.type(), relation > Relation::NotEqual)) {
    refuse_comparison(left, right);
  }
  const int order = order_values(left, right);
  return order == kUnordered ? relation == Relation::NotEqual : holds(relation, order, 0);
}

bool compare_other_general(Relation relation, Item left, Item right) {
  if (right.type() == Type::UntypedAtomic) {
    right = cast_for_comparison(right, left.type());
  } else {
    left = cast_for_comparison(left, right.type());
  }
  if (is_numeric(left.type())) return holds(relation, to_double(left), to_double(right));
  return compare_values(relation, left, right);
}

bool compare_general_sequences(Relation relation, Items left, Items right) {
  if (left.empty() || right.empty()) return false;
  if (left.size() == 1) {
    const Item value = atomize(left[0]);
    return std::ranges::any_of(
        right, [&](Item item) { return compare_general(relation, value, atomize(item)); });
  }
  Sequence others;
  atomize(right, others);
  Sequence values;
  constexpr size_t kWorthHashing = 16;
  if (relation == Relation::Equal && std::min(left.size(), right.size()) >= kWorthHashing) {
    atomize(left, values);
    left = values;
    if (std::ranges::all_of(values, is_plain_text) && std::ranges::all_of(others, is_plain_text)) {
      return share_text(values, others);
    }
  }
  for (const Item item : left) {
    const Item value = atomize(item);
    for (const Item other : others) {
      if (compare_general(relation, value, other)) return true;
    }
  }
  return false;
}

std::optional<bool> compare(Comparison comparison, Items left, Items right) {
  const Relation relation = comparison.relation;
  if (comparison.kind == Comparison::Kind::General) return compare_general(relation, left, right);
  if (left.empty() || right.empty()) return std::nullopt;
  if (comparison.kind == Comparison::Kind::Value) {
    const char* role = "an operand of a value comparison";
    return compare_values(relation, *atomize_optional(left, role), *atomize_optional(right, role));
  }
  const Item a = node_operand(left);
  const Item b = node_operand(right);
  if (relation == Relation::Equal) return a.identical(b);
  return relation == Relation::Less ? precedes(a, b) : precedes(b, a);
}

bool same_value(Item left, Item right) {
  if (is_textual(left.type())) return is_textual(right.type()) && left.text() == right.text();
  if (is_nan(left)) return is_nan(right);
  return comparable(left.type(), right.type(), false) && order_values(left, right) == 0;
}

size_t hash_value(Item value, bool floats_occur) {
  const Type type = value.type();
  if (is_textual(type) || is_binary(type)) return std::hash<std::string_view>()(value.text());
  if (is_numeric(type)) {
    const double exact = to_double(value);
    const double number = floats_occur ? static_cast<float>(exact) : exact;
    return number == 0 || is_nan(value) ? 0 : mix_bits(std::bit_cast<uint64_t>(number));
  }
  if (is_moment(type)) return mix_bits(static_cast<uint64_t>(total_nanos(value.as_moment())));
  if (is_duration(type)) {
    const Duration duration = value.as_duration();
    return mix_bits(static_cast<uint64_t>(total_nanos(duration) + duration.months));
  }
  if (type == Type::QName) return mix_bits(value.as_qname().expanded().id());
  return mix_bits(value.as_boolean() ? 2 : 1);
}

void unify_sort_keys(std::span<Item> keys) {
  const Item* first = nullptr;
  Type widest = Type::Decimal;
  for (const Item& key : keys) {
    if (key.is_tuple()) continue;
    if (first == nullptr) {
      first = &key;
    } else if (!comparable(first->type(), key.type(), true)) {
      refuse_comparison(*first, key);
    }
    if (is_floating(key.type())) widest = std::min(widest, key.type());
  }
  if (widest == Type::Decimal) return;
  for (Item& key : keys) {
    if (!key.is_tuple()) key = cast(key, widest);
  }
}

int compare_sort_keys(Item left, Item right, bool empty_greatest) {
  if (is_textual(left.type()) && is_textual(right.type())) return left.text().compare(right.text());
  if (left.is_small_integer() && right.is_small_integer()) {
    return order_of(left.as_integer(), right.as_integer());
  }
  const auto rank = [](Item key) { return key.is_tuple() ? 2 : int{is_nan(key)}; };
  const int difference = rank(left) - rank(right);
  if (difference != 0 || rank(left) != 0) return empty_greatest ? difference : -difference;
  return order_values(left, right);
}

}  // namespace xqopt

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/cast.h"
#include "runtime/value/compare.h"

namespace xqopt::builtin {
namespace {

Item untyped_as_double(Item value) {
  return value.type() == Type::UntypedAtomic ? cast(value, Type::Double) : value;
}

[[noreturn]] void refuse_aggregate(const char* verb, Item first, Item other) {
  raise("FORG0006", first.identical(other) ? fmt::format("cannot {} {}", verb, describe(first))
                                           : fmt::format("cannot {} {} and {}", verb,
                                                         describe(first), describe(other)));
}

Item add_up(Items values) {
  const Item first = untyped_as_double(values[0]);
  const bool numeric = is_numeric(first.type());
  if (!numeric && !between(first.type(), Type::YearMonthDuration, Type::DayTimeDuration)) {
    refuse_aggregate("add up", first, first);
  }
  Item total = first;
  for (const Item item : values.subspan(1)) {
    const Item value = untyped_as_double(item);
    if (numeric ? !is_numeric(value.type()) : value.type() != first.type()) {
      refuse_aggregate("add up", first, value);
    }
    total = calculate(Arithmetic::Add, total, value);
  }
  return total;
}

void fn_sum(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty()) return out.push_back(add_up(arguments[0]));
  if (arguments.size() > 1) return out.append(arguments[1]);
  out.push_back(Item::integer(0));
}

void fn_avg(Arguments arguments, DynamicContext&, Sequence& out) {
  const Items values = arguments[0];
  if (values.empty()) return;
  out.push_back(calculate(Arithmetic::Divide, add_up(values), count_item(values.size())));
}

template <Relation kBetter>
void fn_extreme(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 1, context);
  if (arguments[0].empty()) return;
  bool has_string = false;
  Sequence values;
  for (const Item item : arguments[0]) {
    values.push_back(untyped_as_double(item));
    const Type type = values.back().type();
    if (!comparable(values[0].type(), type, true)) {
      refuse_aggregate("order", values[0], values.back());
    }
    has_string = has_string || is_string(type);
  }
  unify_sort_keys(values);
  Item best = values[0];
  for (const Item value : values) {
    if (is_nan(value) || compare_values(kBetter, value, best)) best = value;
  }
  out.push_back(has_string && best.type() == Type::AnyUri ? best.retyped(Type::String) : best);
}

void fn_count(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(count_item(arguments[0].size()));
}

void fn_distinct_values(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 1, context);
  const Items values = arguments[0];
  const bool floats_occur = std::ranges::find(values, Type::Float, &Item::type) != values.end();
  // Open addressing. A slot holds the index of a kept value plus one, and the top of its hash.
  struct Slot {
    uint32_t number = 0;
    uint32_t check = 0;
  };
  std::vector<Slot> slots(std::bit_ceil(values.size() * 3 / 2 + 1));
  const size_t mask = slots.size() - 1;
  for (uint32_t index = 0; index < values.size(); ++index) {
    const uint64_t hash = hash_value(values[index], floats_occur);
    const auto check = static_cast<uint32_t>(hash >> 32);
    const auto holds_other = [&](const Slot& slot) {
      return slot.number != 0 &&
             (slot.check != check || !same_value(values[slot.number - 1], values[index]));
    };
    size_t place = hash & mask;
    while (holds_other(slots[place])) place = (place + 1) & mask;
    if (slots[place].number != 0) continue;
    slots[place] = {index + 1, check};
    out.push_back(values[index]);
  }
}

constexpr Definition kAggregateFunctions[] = {
    {"count", "item()*", "xs:integer", kTotal, fn_count},
    {"sum", "xs:anyAtomicType*", "xs:anyAtomicType", kMayFail, fn_sum},
    {"sum", "xs:anyAtomicType* xs:anyAtomicType?", "xs:anyAtomicType?", kMayFail, fn_sum},
    {"avg", "xs:anyAtomicType*", "xs:anyAtomicType?", kMayFail, fn_avg},
    {"min", "xs:anyAtomicType*", "xs:anyAtomicType?", kCollation, fn_extreme<Relation::Less>},
    {"max", "xs:anyAtomicType*", "xs:anyAtomicType?", kCollation, fn_extreme<Relation::Greater>},
    {"distinct-values", "xs:anyAtomicType*", "xs:anyAtomicType*", kTotal | kCollation,
     fn_distinct_values},
};

}  // namespace

Definitions aggregate_functions() { return kAggregateFunctions; }

}  // namespace xqopt::builtin

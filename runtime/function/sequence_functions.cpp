#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/serialize/deep_equal.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/compare.h"

namespace xqopt::builtin {
namespace {

template <bool kValue>
void fn_constant(Arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(kValue));
}

template <bool kWanted>
void fn_truth(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(effective_boolean_value(arguments[0]) == kWanted));
}

template <bool kWanted>
void fn_emptiness(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(arguments[0].empty() == kWanted));
}

void fn_data(Arguments arguments, DynamicContext&, Sequence& out) { atomize(arguments[0], out); }

void fn_unordered(Arguments arguments, DynamicContext&, Sequence& out) { out.append(arguments[0]); }

void fn_head(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty()) out.push_back(arguments[0][0]);
}

void fn_tail(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty()) out.append(arguments[0].subspan(1));
}

void fn_reverse(Arguments arguments, DynamicContext&, Sequence& out) {
  out.append(arguments[0]);
  std::reverse(out.end() - arguments[0].size(), out.end());
}

/// The offset from 0 of a position argument, or nothing if no item stands there.
std::optional<size_t> offset_in(Items items, Items position) {
  const int64_t number = position.empty() ? 0 : clamped_integer(position[0]);
  if (number < 1 || number > std::ssize(items)) return std::nullopt;
  return number - 1;
}

void fn_insert_before(Arguments arguments, DynamicContext&, Sequence& out) {
  const Items items = arguments[0];
  const size_t offset =
      std::clamp<int64_t>(clamped_integer(arguments[1][0]), 1, std::ssize(items) + 1) - 1;
  out.append(items.first(offset));
  out.append(arguments[2]);
  out.append(items.subspan(offset));
}

void fn_remove(Arguments arguments, DynamicContext&, Sequence& out) {
  const Items items = arguments[0];
  const std::optional<size_t> offset = offset_in(items, arguments[1]);
  out.append(items.first(offset.value_or(items.size())));
  if (offset) out.append(items.subspan(*offset + 1));
}

void fn_subsequence(Arguments arguments, DynamicContext&, Sequence& out) {
  const Window window = select_window(arguments, arguments[0].size());
  out.append(arguments[0].subspan(window.begin, window.end - window.begin));
}

void fn_index_of(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 2, context);
  const Item wanted = arguments[1][0];
  if (is_nan(wanted)) return;
  for (size_t i = 0; i < arguments[0].size(); ++i) {
    if (same_value(arguments[0][i], wanted)) out.push_back(count_item(i + 1));
  }
}

void fn_deep_equal(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 2, context);
  out.push_back(Item::boolean(deep_equal(arguments[0], arguments[1])));
}

[[noreturn]] void refuse_count(const char* code, const char* function, Items items) {
  raise(code, fmt::format("{}() was given {}", function, describe(items)));
}

void fn_zero_or_one(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].size() > 1) refuse_count("FORG0003", "zero-or-one", arguments[0]);
  out.append(arguments[0]);
}

void fn_one_or_more(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) refuse_count("FORG0004", "one-or-more", arguments[0]);
  out.append(arguments[0]);
}

void fn_exactly_one(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].size() != 1) refuse_count("FORG0005", "exactly-one", arguments[0]);
  out.append(arguments[0]);
}

void op_to(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty() || arguments[1].empty()) return;
  const Item first = arguments[0][0];
  const int64_t distance = clamped_integer(calculate(Arithmetic::Subtract, arguments[1][0], first));
  if (distance < 0) return;
  out.reserve(out.size() + static_cast<size_t>(distance) + 1);
  for (int64_t i = 0; i <= distance; ++i) {
    out.push_back(calculate(Arithmetic::Add, first, Item::integer(i)));
  }
}

void op_predicate(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(predicate_holds(arguments[0], clamped_integer(arguments[1][0]))));
}

void op_item_at(Arguments arguments, DynamicContext&, Sequence& out) {
  if (const auto offset = offset_in(arguments[0], arguments[1])) {
    out.push_back(arguments[0][*offset]);
  }
}

void op_last_item(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty()) out.push_back(arguments[0].back());
}

void op_switch_match(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(deep_equal(arguments[0], arguments[1])));
}

void op_nodes(Arguments arguments, DynamicContext&, Sequence& out) {
  for (const Item item : arguments[0]) {
    if (item.is_node()) continue;
    raise("XPTY0019", fmt::format("the left side of '/' must be nodes, not {}", describe(item)));
  }
  out.append(arguments[0]);
}

constexpr Definition kSequenceFunctions[] = {
    {"true", "", "xs:boolean", kTotal, fn_constant<true>},
    {"false", "", "xs:boolean", kTotal, fn_constant<false>},
    {"boolean", "item()*", "xs:boolean", kMayFail, fn_truth<true>},
    {"not", "item()*", "xs:boolean", kMayFail, fn_truth<false>},
    {"empty", "item()*", "xs:boolean", kTotal, fn_emptiness<true>},
    {"exists", "item()*", "xs:boolean", kTotal, fn_emptiness<false>},
    {"data", "item()*", "xs:anyAtomicType*", kTotal | kDefaultsToContext, fn_data},
    {"unordered", "item()*", "item()*", kTotal, fn_unordered},
    {"head", "item()*", "item()?", kTotal, fn_head},
    {"tail", "item()*", "item()*", kTotal, fn_tail},
    {"reverse", "item()*", "item()*", kTotal, fn_reverse},
    {"insert-before", "item()* xs:integer item()*", "item()*", kTotal, fn_insert_before},
    {"remove", "item()* xs:integer", "item()*", kTotal, fn_remove},
    {"subsequence", "item()* xs:double", "item()*", kTotal, fn_subsequence},
    {"subsequence", "item()* xs:double xs:double", "item()*", kTotal, fn_subsequence},
    {"index-of", "xs:anyAtomicType* xs:anyAtomicType", "xs:integer*", kTotal | kCollation,
     fn_index_of},
    {"deep-equal", "item()* item()*", "xs:boolean", kTotal | kCollation, fn_deep_equal},
    {"zero-or-one", "item()*", "item()?", kMayFail, fn_zero_or_one},
    {"one-or-more", "item()*", "item()+", kMayFail, fn_one_or_more},
    {"exactly-one", "item()*", "item()", kMayFail, fn_exactly_one},
    {"op:to", "xs:integer? xs:integer?", "xs:integer*", kTotal, op_to},
    {"op:predicate", "item()* xs:integer", "xs:boolean", kMayFail, op_predicate},
    {"op:item-at", "item()* xs:integer?", "item()?", kTotal, op_item_at},
    {"op:last-item", "item()*", "item()?", kTotal, op_last_item},
    {"op:switch-match", "xs:anyAtomicType? xs:anyAtomicType?", "xs:boolean", kTotal,
     op_switch_match},
    {"op:nodes", "item()*", "node()*", kMayFail, op_nodes},
};

}  // namespace

Window select_window(Arguments arguments, size_t size) {
  const double first = round_half_up(arguments[1][0].as_double());
  const double past =
      arguments.size() > 2 ? first + round_half_up(arguments[2][0].as_double()) : INFINITY;
  if (!(first < past)) return {0, 0};  // Also for NaN.
  const auto offset = [&](double position) {
    return static_cast<size_t>(std::clamp(position - 1, 0.0, static_cast<double>(size)));
  };
  return {offset(first), offset(past)};
}

Definitions sequence_functions() { return kSequenceFunctions; }

}  // namespace xqopt::builtin

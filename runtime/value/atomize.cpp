#include "runtime/value/atomize.h"

#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/value/binary.h"
#include "runtime/value/calendar.h"
#include "runtime/value/cast.h"
#include "runtime/value/characters.h"
#include "runtime/value/compare.h"
#include "runtime/value/decimal.h"
#include "runtime/value/floating.h"
#include "runtime/value/heap.h"

namespace xqopt {

void refuse_tuple() { raise("XPTY0004", "a nested tuple stands where an XQuery value is needed"); }

void refuse_many(Items items, const char* role) {
  raise("XPTY0004", fmt::format("{} must be a single item, but is {}", role, describe(items)));
}

void atomize(Items items, Sequence& out) {
  out.reserve(out.size() + items.size());
  for (const Item item : items) out.push_back(atomize(item));
}

bool effective_boolean_value_of_other(Items items) {
  const Item item = items[0];
  if (item.is_tuple()) refuse_tuple();
  if (items.size() == 1) {
    if (is_textual(item.type())) return !item.text().empty();
    if (is_decimal(item.type())) return item.is_big() || item.unscaled() != 0;
    if (is_floating(item.type())) return item.as_double() != 0 && !is_nan(item);
  }
  raise("FORG0006", fmt::format("{} is neither true nor false", describe(items)));
}

bool predicate_holds(Items value, int64_t position) {
  if (value.size() == 1 && is_numeric(value[0].type())) {
    return compare_values(Relation::Equal, value[0], Item::integer(position));
  }
  return effective_boolean_value(value);
}

void append_string_value(std::string& text, Item item) {
  const Type type = item.type();
  if (is_decimal(type)) return append_decimal(text, item);
  if (is_floating(type)) return append_floating(text, item);
  if (is_moment(type)) return append_moment(text, item);
  if (is_duration(type)) return append_duration(text, item);
  if (is_binary(type)) return append_binary(text, item);
  text += string_value(item);
}

std::string_view string_value(Item item) {
  if (item.is_node()) return item.document().string_value(item.pre());
  if (is_textual(item.type())) return item.text();
  if (item.type() == Type::Boolean) return item.as_boolean() ? "true" : "false";
  if (item.type() == Type::QName) return item.as_qname().lexical();
  if (item.is_tuple()) refuse_tuple();
  std::string text;
  append_string_value(text, item);
  return Heap::current().copy(text);
}

std::string_view join_string_values(Items items, std::string_view separator) {
  if (items.size() == 1) return string_value(items[0]);
  Heap& heap = Heap::current();
  std::string text;
  for (const Item& item : items) {
    if (&item != items.data()) text += separator;
    append_string_value(text, item);
    heap.check_room(text.size());
  }
  return heap.copy(text);
}

std::string describe(Item item) {
  if (item.is_tuple()) return "a nested tuple";
  if (item.is_node()) {
    const NodeKind kind = node_kind(item);
    if (const Name name = node_name(item)) {
      return fmt::format("{} {}", kind_name(kind), name.lexical());
    }
    return fmt::format("a {} node", kind == NodeKind::Document ? "document" : kind_name(kind));
  }
  constexpr size_t kLongestQuote = 60;
  const std::string_view text = string_value(item);
  size_t length = 0;
  while (length < text.size() && length < kLongestQuote) next_character(text, length);
  return fmt::format("{0} {1}{2}{3}{1}", type_name(item.type()),
                     is_textual(item.type()) ? "\"" : "", text.substr(0, length),
                     length < text.size() ? "..." : "");
}

std::string describe(Items items) {
  if (items.size() == 1) return describe(items[0]);
  return items.empty() ? "an empty sequence" : fmt::format("a sequence of {} items", items.size());
}

}  // namespace xqopt

#pragma once

#include <optional>
#include <string>

#include "runtime/document/document.h"
#include "runtime/value/sequence.h"

// What every operator asks of its operands. A nested tuple is refused with XPTY0004.
namespace xqopt {

[[noreturn]] void refuse_tuple();

/// The typed value of a node; an atomic value as it is.
inline Item atomize(Item item) {
  if (item.is_atomic()) return item;
  if (item.is_tuple()) refuse_tuple();
  return item.document().typed_value(item.pre());
}

/// Appends the typed values. `items` must not lie in `out`.
void atomize(Items items, Sequence& out);

[[noreturn]] void refuse_many(Items items, const char* role);

/// The typed value of at most one item. More is XPTY0004, and `role` names the place in the
/// message: "an operand of +".
inline std::optional<Item> atomize_optional(Items items, const char* role) {
  if (items.empty()) return std::nullopt;
  if (items.size() > 1) refuse_many(items, role);
  return atomize(items[0]);
}

bool effective_boolean_value_of_other(Items items);

inline bool effective_boolean_value(Items items) {
  if (items.empty()) return false;
  if (items[0].is_node()) return true;
  if (items.size() == 1 && items[0].type() == Type::Boolean) return items[0].as_boolean();
  return effective_boolean_value_of_other(items);
}

/// Whether a predicate with this value keeps the item at `position`, counted from 1.
bool predicate_holds(Items value, int64_t position);

/// fn:string. The text lies in the item's own storage or the current heap.
std::string_view string_value(Item item);
void append_string_value(std::string& text, Item item);

/// The string values, joined by `separator`, in lasting storage as for string_value().
std::string_view join_string_values(Items items, std::string_view separator = " ");

/// For messages: `xs:integer 5`, `element a`, `a sequence of 3 items`, `an empty sequence`.
std::string describe(Item item);
std::string describe(Items items);

}  // namespace xqopt

#pragma once

#include "runtime/function/library.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"

// What the files that define built-in functions share.
namespace xqopt::builtin {

enum Trait : unsigned {
  kMayFail = 0,
  kTotal = 1 << 0,
  kOpensInput = 1 << 1,
  kVariadic = 1 << 2,
  kDefaultsToContext = 1 << 3,
  kDefaultsToContextString = 1 << 4,
  /// There is a second form with a collation as one more argument, for which the body must call
  /// check_collation(). That form is never total.
  kCollation = 1 << 5,
};

/// One row of a table of functions. Parameter types are separated by spaces.
struct Definition {
  std::string_view name;
  std::string_view parameters;
  std::string_view result;
  unsigned traits;
  Builtin::Body body;
};
using Definitions = std::span<const Definition>;

Definitions aggregate_functions();
Definitions context_functions();
Definitions math_functions();
Definitions node_functions();
Definitions number_functions();
Definitions pattern_functions();
Definitions qname_functions();
Definitions sequence_functions();
Definitions string_functions();
Definitions time_functions();
Definitions tree_functions();
Definitions unicode_functions();
Definitions uri_functions();

/// Raises FOCH0002 if there is an argument at `index` and it is not the codepoint collation.
void check_collation(Arguments arguments, size_t index, const DynamicContext& context);

/// An argument of type xs:string?, where the empty sequence counts as "".
inline std::string_view text_of(Items argument) {
  return argument.empty() ? "" : argument[0].text();
}

/// The body of a function that maps one item to one item, and the empty sequence to itself.
template <Item (*kMap)(Item)>
void map_optional(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty()) out.push_back(kMap(arguments[0][0]));
}

/// The body of a function from xs:string? to a new xs:string.
template <std::string (*kMap)(std::string_view)>
void map_text(Arguments arguments, DynamicContext&, Sequence& out) {
  const std::string_view text = text_of(arguments[0]);
  const std::string mapped = kMap(text);
  out.push_back(mapped == text ? Item::string(text) : new_string(mapped));
}

inline Item count_item(size_t count) { return Item::integer(static_cast<int64_t>(count)); }

/// An xs:integer used as a position; one that is too large for that lies past every end.
inline int64_t clamped_integer(Item integer) {
  if (!integer.is_big()) return integer.as_integer();
  return integer.text()[0] == '-' ? INT64_MIN : INT64_MAX;
}

/// fn:round
double round_half_up(double value);

/// The offsets from 0 that substring and subsequence select by their second and third arguments.
struct Window {
  size_t begin;
  size_t end;
};
Window select_window(Arguments arguments, size_t size);

}  // namespace xqopt::builtin

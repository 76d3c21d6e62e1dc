#pragma once

#include <optional>

#include "runtime/value/sequence.h"

namespace xqopt {

/// `cast as` for one atomic value. A string cast to xs:QName knows only the predeclared prefixes;
/// the function op:cast-qname takes others.
Item cast(Item value, Type target);

/// Nothing where cast() would raise an error. No exception is thrown on the way.
std::optional<Item> try_cast(Item value, Type target);

/// `cast as` on an operand, which is atomized; `optional` is the `?` after the type.
void cast(Items operand, Type target, bool optional, Sequence& out);
bool castable(Items operand, Type target, bool optional);

/// The xs:double that the text stands for, with white space around it allowed.
std::optional<double> parse_double(std::string_view text);

double decimal_to_double(Item number);

/// Promotes a number of any type.
inline double to_double(Item number) {
  if (is_floating(number.type())) return number.as_double();
  if (number.is_small_integer()) return static_cast<double>(number.as_integer());
  return decimal_to_double(number);
}

}  // namespace xqopt

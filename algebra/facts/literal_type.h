#pragma once

#include "algebra/term/term.h"
#include "runtime/value/type.h"

namespace xqopt {

/// xs:string, xs:integer, xs:decimal or xs:double, by the literal's spelling.
inline Type literal_type(const Term& literal) {
  if (literal.kind() == Term::Kind::String) return Type::String;
  if (literal.text().find_first_of("eEN") != std::string::npos) return Type::Double;
  return literal.text().find('.') == std::string::npos ? Type::Integer : Type::Decimal;
}

}  // namespace xqopt

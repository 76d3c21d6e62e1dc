#pragma once

#include <string_view>

#include "runtime/base/source.h"

// Recognizes XQuery 3 and XQuery Update in a query that has failed, so that it is refused by the
// feature's name. Each function gives that name, or nothing.

namespace xqopt::xquery {

/// For a syntax error at the token `found`, after the token `previous`.
std::string_view unsupported_syntax(std::string_view previous, const SourceRange& found,
                                    bool operand_expected);

/// For an unknown function, named as written but without `fn:`.
std::string_view unsupported_function(std::string_view name);

}  // namespace xqopt::xquery

#pragma once

#include <string_view>
#include <vector>

#include "algebra/facts/facts.h"

namespace xqopt {

/// The narrowest type that covers these kinds of item: `doc`, `ele`, `att`, `text`, `node`,
/// `untyped`, `str`, `bool`, `int`, `num`, `atomic` or `item`. With no kinds it is `item`.
std::string_view short_type_name(Kinds kinds);

/// All names that it gives.
std::vector<std::string> short_type_names();

}  // namespace xqopt

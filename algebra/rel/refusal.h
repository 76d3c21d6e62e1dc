#pragma once

#include <string>
#include <string_view>

#include "runtime/base/error.h"

namespace xqopt::rel {

/// What a back end cannot do exactly. It says nothing of the query's meaning, so it is never
/// dropped as a dynamic error may be.
class Refusal : public Error {
 public:
  explicit Refusal(std::string message) : Error("", std::move(message)) {}
};

/// `back_end` is its name for messages: "SQLite", "q".
[[noreturn]] inline void refuse(std::string_view back_end, std::string_view what) {
  throw Refusal("the " + std::string(back_end) + " back end cannot express " + std::string(what));
}

}  // namespace xqopt::rel

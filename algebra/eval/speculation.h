#pragma once

#include "runtime/base/error.h"

namespace xqopt::eval {

/// Runs `work`, and says whether it ended without an error of the query. A limit is passed on.
template <typename Work>
bool succeeds(const Work& work) {
  try {
    work();
    return true;
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace xqopt::eval

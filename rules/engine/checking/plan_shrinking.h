#pragma once

#include "algebra/term/signature.h"

namespace xqopt::check {

/// The smallest closed plan that was found on the way down with `fails` true throughout.
Term shrink_plan(Term root, const Signature& signature,
                 const std::function<bool(const Term&)>& fails);

}  // namespace xqopt::check

#include "algebra/core/core.h"

namespace xqopt::core {

Term translate(const Plan& core, const Signature&) { return core.root; }

}  // namespace xqopt::core

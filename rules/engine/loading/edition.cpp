#include "rules/engine/loading/edition.h"

namespace xqopt {

int current_edition() { return XQOPT_RULES_EDITION; }

}  // namespace xqopt

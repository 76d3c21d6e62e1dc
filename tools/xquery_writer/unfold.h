#pragma once

#include "algebra/term/term.h"

namespace xqopt::writer {

/// A Core plan with each operator that XQuery lacks, such as Lookup, replaced by what it means.
Term without_indexes(const Term& plan);

}  // namespace xqopt::writer

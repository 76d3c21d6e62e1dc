#pragma once

#include <boost/container/small_vector.hpp>

#include "algebra/term/term.h"

namespace xqopt {

/// The operands of a term that is about to be made. There are mostly few, and then this needs no
/// allocation.
using FewTerms = boost::container::small_vector<Term, 4>;

inline Term::Span span_of(const FewTerms& terms) { return {terms.data(), terms.size()}; }

}  // namespace xqopt

#pragma once

#include "runtime/serialize/serialization.h"

namespace xqopt {

/// The methods xml, xhtml, html and text with all their parameters. serializer.h has the fast way
/// for the default ones.
std::string write_markup(Items items, const Serialization& how);

}  // namespace xqopt

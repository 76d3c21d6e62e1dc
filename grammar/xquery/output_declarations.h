#pragma once

#include "algebra/term/plan.h"
#include "runtime/serialize/serialization.h"

namespace xqopt {

inline constexpr std::string_view kSerializationNamespace =
    "http://www.w3.org/2010/xslt-xquery-serialization";
inline constexpr std::string_view kSaxonNamespace = "http://saxon.sf.net/";

/// How the plan's prolog says to write the result: by `declare option output:NAME "VALUE"`, or by
/// Saxon's `declare option saxon:output "NAME=VALUE"`.
Serialization declared_serialization(const Plan& plan);

}  // namespace xqopt

#include "tools/xquery_writer/xquery_writer.h"

#include <fmt/core.h>

#include "algebra/bsa/bsa.h"
#include "algebra/registry.h"
#include "algebra/term/scope.h"
#include "runtime/base/error.h"
#include "tools/xquery_writer/unfold.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt {

std::string to_xquery(const Plan& plan) {
  constexpr uint32_t kLargestWrittenPlan = 200'000;
  const std::string& algebra = plan.signature->name;
  if (algebra != "bsa" && algebra != "core") {
    throw Error(
        "", fmt::format("a {} plan cannot be written as XQuery; use -a bsa or -a core", algebra));
  }
  if (plan.root.size() > kLargestWrittenPlan) {
    throw LimitError(
        fmt::format("the plan has more than {} operators, and is too large to write "
                    "as XQuery",
                    kLargestWrittenPlan));
  }
  const Term core = algebra == "bsa" ? bsa::to_core(plan).root : expand_definitions(plan.root);
  Analysis analysis(inference_of("core"));
  return writer::Writer(*plan.places)
      .query(Occurrence(analysis, rename_apart(writer::without_indexes(core))));
}

}  // namespace xqopt

#include "algebra/pattern/translation.h"
#include "algebra/tax/tax.h"

// A required edge would drop or repeat a tree, so a path that no `for` loops over never joins the
// pattern of a selection. It is matched by a copy-and-paste or an aggregation of its own.

namespace xqopt::tax {
namespace {

Term aggregate_matches(const Signature& tax, const Term& name, const Term& function,
                       const pattern::PathPattern& path, const Term& trees) {
  return tax.make("Aggregate", {name, function, path.label}, {path.pattern}, {trees});
}

}  // namespace

Term translate(const Plan& core, const Signature& target) {
  return pattern::translate(core, target,
                            {.output = "Return",
                             .grouping = "Group",
                             .gather = "CopyPaste",
                             .annotates_edges = false,
                             .aggregate = aggregate_matches});
}

}  // namespace xqopt::tax

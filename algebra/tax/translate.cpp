#include "algebra/pattern/translation.h"
#include "algebra/tax/tax.h"
#include "algebra/tax/tax.sig.h"

// A required edge would drop or repeat a tree, so a path that no `for` loops over never joins the
// pattern of a selection. It is matched by a copy-and-paste or an aggregation of its own.

namespace xqopt::tax {
namespace {

Term aggregate_matches(const Term& name, const Term& function, const pattern::PathPattern& path,
                       const Term& trees) {
  return op::Aggregate(name, function, path.label, path.pattern, trees);
}

}  // namespace

Term translate(const Plan& core, const Signature&) {
  return pattern::translate(core, {.output = op::Return,
                                   .grouping = op::Group,
                                   .gather = op::CopyPaste,
                                   .node = op::Node,
                                   .annotates_edges = false,
                                   .aggregate = aggregate_matches});
}

}  // namespace xqopt::tax

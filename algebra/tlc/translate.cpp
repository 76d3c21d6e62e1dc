#include "algebra/pattern/translation.h"
#include "algebra/tlc/tlc.h"
#include "algebra/tlc/tlc.sig.h"

// A `for` path ends in a `-` edge and every other path in a `*` edge, which neither drops nor
// repeats a tree.

namespace xqopt::tlc {
namespace {

Term aggregate_class(const Term& name, const Term& function, const pattern::PathPattern& path,
                     const Term& trees) {
  return op::Aggregate(name, function, path.label, op::Select(path.pattern, trees));
}

}  // namespace

Term translate(const Plan& core, const Signature&) {
  return pattern::translate(core, {.output = op::Construct,
                                   .grouping = op::GroupBy,
                                   .gather = op::Select,
                                   .node = op::Node,
                                   .annotates_edges = true,
                                   .aggregate = aggregate_class});
}

}  // namespace xqopt::tlc

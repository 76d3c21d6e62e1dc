#include "algebra/pattern/translation.h"
#include "algebra/tlc/tlc.h"

// A `for` path ends in a `-` edge and every other path in a `*` edge, which neither drops nor
// repeats a tree.

namespace xqopt::tlc {
namespace {

Term aggregate_class(const Signature& tlc, const Term& name, const Term& function,
                     const pattern::PathPattern& path, const Term& trees) {
  return tlc.make("Aggregate", {name, function, path.label}, {},
                  {tlc.make("Select", {}, {path.pattern}, {trees})});
}

}  // namespace

Term translate(const Plan& core, const Signature& target) {
  return pattern::translate(core, target,
                            {.output = "Construct",
                             .grouping = "GroupBy",
                             .gather = "Select",
                             .annotates_edges = true,
                             .aggregate = aggregate_class});
}

}  // namespace xqopt::tlc

#include "algebra/core/core.h"
#include "algebra/facts/tuple_facts.h"

namespace xqopt::core {

void add_inference(Inference& inference) {
  inference.add("Start", infer::singleton);
  inference.add("For", infer::unnest_map);
  inference.add("ForAt", infer::numbered_unnest_map);
  inference.add("Bind", infer::map);
  inference.add("Where", infer::select);
  inference.add("OrderBy", infer::sort);
  inference.add("GroupBy", infer::group_by);
  inference.add("Count", infer::number);
  inference.add("Return", infer::to_items);
  inference.add("Some", infer::quantifier);
  inference.add("Every", infer::quantifier);
}

}  // namespace xqopt::core

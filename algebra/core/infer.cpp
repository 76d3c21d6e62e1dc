#include "algebra/core/core.h"
#include "algebra/core/core.sig.h"
#include "algebra/facts/tuple_facts.h"

namespace xqopt::core {

void add_inference(Inference& inference) {
  inference.add(op::Start, infer::singleton);
  inference.add(op::For, infer::unnest_map);
  inference.add(op::ForAt, infer::numbered_unnest_map);
  inference.add(op::Bind, infer::map);
  inference.add(op::Where, infer::select);
  inference.add(op::OrderBy, infer::sort);
  inference.add(op::GroupBy, infer::group_by);
  inference.add(op::Count, infer::number);
  inference.add(op::Return, infer::to_items);
  inference.add(op::Some, infer::quantifier);
  inference.add(op::Every, infer::quantifier);
}

}  // namespace xqopt::core

#include "rules/check/preparation.h"

#include "algebra/guide/operators.h"

namespace xqopt::check {

Preparation preparation_for(const std::shared_ptr<const Signature>& signature) {
  if (!guided::takes_guides({signature})) return {};
  return [](const Plan& plan, const Sample& sample) {
    return guided::with_own_guides(plan, sample.context());
  };
}

}  // namespace xqopt::check

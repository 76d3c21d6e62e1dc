#include "algebra/facts/scalar_facts.h"
#include "algebra/guide/guide.sig.h"
#include "algebra/guide/operators.h"

namespace xqopt::guided {

void add_inference(Inference& inference) {
  inference.add(op::Guided, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand(param::body).items;
    facts.may_fail = true;
  });
  inference.add(op::GuideStep, [](const Occurrence& occurrence, Facts& facts) {
    facts.items =
        infer::step(occurrence.term()[op::GuideStep.axis], occurrence.term()[op::GuideStep.test],
                    occurrence.operand(op::GuideStep.input).items, facts);
    facts.items.count.least = 0;
  });
}

}  // namespace xqopt::guided

#include "algebra/facts/scalar_facts.h"
#include "algebra/guide/operators.h"

namespace xqopt::guided {

void add_inference(Inference& inference) {
  inference.add("Guided", [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand("body").items;
    facts.may_fail = true;
  });
  inference.add("GuideStep", [](const Occurrence& occurrence, Facts& facts) {
    facts.items = infer::step(occurrence.term()[0], occurrence.term()[1],
                              occurrence.operand("input").items, facts);
    facts.items.count.least = 0;
  });
}

}  // namespace xqopt::guided

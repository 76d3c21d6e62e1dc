#include "algebra/facts/scalar_facts.h"
#include "algebra/guide/operators.h"

namespace xqopt::guided {

void add_inference(Inference& inference) {
  inference.add("Guided", [](const Place& place, Facts& facts) {
    facts.items = place.operand("body").items;
    facts.may_fail = true;
  });
  inference.add("GuideStep", [](const Place& place, Facts& facts) {
    facts.items =
        infer::step(place.term()[0], place.term()[1], place.operand("input").items, facts);
    facts.items.count.least = 0;
  });
}

}  // namespace xqopt::guided

#include "rules/engine/checking/edge_inputs.h"

#include "rules/engine/checking/documents.h"

namespace xqopt::check {

const Sample& EdgeInput::sample(size_t number) {
  const auto [place, is_new] = samples_.try_emplace(number);
  if (is_new) place->second = edge_sample(hints_, pool_, random_);
  return place->second;
}

EdgeInput& EdgeInputs::operator[](uint64_t key) {
  const size_t number = key % count_;
  return inputs_.try_emplace(number, hints_, Random(seed_, number)).first->second;
}

}  // namespace xqopt::check

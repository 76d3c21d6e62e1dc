#include "rules/engine/ordering/misjudgment.h"

#include <cmath>
#include <utility>

namespace xqopt::ordering {
namespace {

constexpr double kLargestError = 30;

thread_local constinit const Misjudgment* current_misjudgment = nullptr;

}  // namespace

Misjudgment::Misjudgment(uint64_t seed)
    : seed_(seed), outer_(std::exchange(current_misjudgment, this)) {}

Misjudgment::~Misjudgment() { current_misjudgment = outer_; }

double Misjudgment::error(const std::string& name) const {
  const size_t hash = std::hash<std::string>()(std::to_string(seed_) + name);
  return std::pow(kLargestError, static_cast<double>(hash % 2001) / 1000 - 1);
}

std::optional<JoinGraph> Misjudgment::of(const JoinGraph& graph) {
  if (current_misjudgment == nullptr) return std::nullopt;
  JoinGraph wrong = graph;
  for (size_t input = 0; input < num_vertices(wrong); ++input) {
    wrong[input].rows *= current_misjudgment->error(wrong[input].name);
  }
  for (const auto edge : boost::make_iterator_range(edges(wrong))) {
    const auto [one, other] =
        std::minmax(wrong[source(edge, wrong)].name, wrong[target(edge, wrong)].name);
    double& selectivity = wrong[edge].selectivity;
    selectivity = std::min(1.0, selectivity * current_misjudgment->error(one + other));
  }
  return wrong;
}

}  // namespace xqopt::ordering

#include "rules/engine/rewriting/planning.h"

#include <set>

#include "algebra/registry.h"
#include "rules/engine/ordering/join_graph.h"

namespace xqopt {
namespace {

thread_local Planning* current_planning = nullptr;

std::multiset<std::string> input_names(const ordering::JoinGraph& graph) {
  std::multiset<std::string> names;
  for (size_t i = 0; i < num_vertices(graph); ++i) names.insert(graph[i].name);
  return names;
}

}  // namespace

Planning::Planning(cost::CostModel& own_model, const Signature& own_signature)
    : model(own_model), signature(own_signature), outer_(std::exchange(current_planning, this)) {}

Planning::~Planning() { current_planning = outer_; }

Planning& Planning::current() { return *current_planning; }

Term Planning::with_planning(const Occurrence& match, const std::function<Term()>& work) {
  if (current_planning != nullptr) return work();
  cost::Statistics no_documents;
  cost::CostModel model(no_documents);
  const auto signature = algebra_with(match.analysis().inference()).signature();
  const Planning planning(model, *signature);
  return work();
}

void Planning::report(ordering::JoinChoice choice) const {
  if (choices == nullptr) return;
  std::erase_if(*choices, [&](const auto& earlier) {
    return input_names(earlier->graph) == input_names(choice.graph);
  });
  choices->push_back(std::make_shared<const ordering::JoinChoice>(std::move(choice)));
}

}  // namespace xqopt

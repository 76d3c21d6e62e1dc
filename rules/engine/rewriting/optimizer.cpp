#include "rules/engine/rewriting/optimizer.h"

#include <algorithm>

#include "algebra/registry.h"
#include "rules/engine/rewriting/planning.h"
#include "rules/engine/rewriting/rewriting.h"

namespace xqopt {
namespace {

std::vector<std::pair<std::string, int>> tally(std::span<const Rule* const> log) {
  std::vector<const Rule*> rules;
  std::vector<std::pair<std::string, int>> counts;
  for (const Rule* rule : log) {
    const size_t position = std::ranges::find(rules, rule) - rules.begin();
    if (position == rules.size()) counts.emplace_back(rules.emplace_back(rule)->name, 0);
    ++counts[position].second;
  }
  return counts;
}

}  // namespace

Optimizer::Optimizer(RuleSet rules) : rules_(std::move(rules)) {
  for (const Phase& phase : rules_.phases) {
    indexes_.push_back(std::make_shared<const RuleIndex>(phase.rules));
  }
}

Optimization Optimizer::optimize(const Plan& given, const RewriteOptions& options) const {
  const Plan plan{rules_.signature, given.root, given.places};
  Rewriting rewriting(plan, inference_of(plan.signature->name), options);
  Optimization result{{{"translated", plan}}};
  cost::Statistics no_documents;
  cost::CostModel model(options.statistics != nullptr ? *options.statistics : no_documents,
                        rules_.costs);
  Planning planning(model, *plan.signature);
  planning.choices = &result.joins;
  const auto run_phase = [&](size_t number) {
    const Phase& phase = rules_.phases[number];
    if (phase.rules.empty() || phase.searches) return;
    const size_t before = rewriting.log().size();
    planning.is_final = phase.is_final;
    rewriting.begin_phase(phase, *indexes_[number]);
    const Term root =
        (rewriting.is_dag() ? rewrite_dag : rewrite_tree)(rewriting, result.plan().root);
    if (root == result.plan().root) return;
    result.stages.push_back(
        {phase.name, plan.with_root(root), tally(std::span(rewriting.log()).subspan(before))});
  };
  LoopWatch watch;
  for (size_t round = 0; round == 0 || result.firings < rewriting.log().size(); ++round) {
    result.firings = rewriting.log().size();
    if (round > 0) watch.see(result.plan().root, rewriting.log());
    for (size_t p = 0; p < rules_.phases.size(); ++p) {
      const Phase& phase = rules_.phases[p];
      if (!phase.is_final && (round == 0 || phase.to_fixpoint)) run_phase(p);
    }
  }
  for (size_t p = 0; p < rules_.phases.size(); ++p) {
    if (rules_.phases[p].is_final) run_phase(p);
  }
  result.firings = rewriting.log().size();
  if (rewriting.stopped()) result.stop = Optimization::Stop::AsAsked;
  result.statistics = rewriting.statistics();
  return result;
}

}  // namespace xqopt

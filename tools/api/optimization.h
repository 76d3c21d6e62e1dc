#pragma once

#include "tools/api/bench.h"
#include "tools/api/parts/analyze.h"
#include "tools/api/parts/input.h"

namespace xqopt::api {

struct Optimization::State {
  /// Within Bench::call(): rewrites the input.
  State(Bench& owner, parts::Translated translated, const OptimizeOptions& given);
  /// For a way that a search has found.
  State(Bench& owner, parts::Translated translated, OptimizeOptions given, xqopt::Optimization done,
        std::vector<xqopt::Firing> made)
      : bench(&owner),
        input(std::move(translated)),
        options(std::move(given)),
        optimization(std::move(done)),
        firings_(std::move(made)) {}

  /// Rewrites once more, unless they were kept.
  const std::vector<xqopt::Firing>& firings() const;
  std::vector<xqopt::Stage> steps() const;
  std::vector<xqopt::Stage> stages(bool each_firing) const {
    return each_firing ? steps() : optimization.stages;
  }

  Bench* bench;
  parts::Translated input;
  OptimizeOptions options;
  xqopt::Optimization optimization;
  std::vector<parts::StageAnalysis> analyses;

 private:
  mutable std::optional<std::vector<xqopt::Firing>> firings_;
};

/// Within Bench::call().
StageRun public_run(Bench& bench, const parts::StageAnalysis& analysis);

}  // namespace xqopt::api

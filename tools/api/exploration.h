#pragma once

#include "rules/engine/searching/search.h"
#include "tools/api/optimization.h"

namespace xqopt::api {

struct Exploration::State {
  struct Measured {
    parts::StageAnalysis analysis;
    std::optional<bool> agrees;
  };

  /// The steps that lead to a plan of the space.
  std::vector<std::string> derivation(size_t plan) const;

  Bench* bench;
  parts::Translated input;
  ExploreOptions options;
  search::Space space;
  std::vector<size_t> by_cost;          ///< Places in `space.plans`.
  std::vector<size_t> ranks;            ///< For each of `space.plans`, from 1.
  std::map<size_t, Measured> measured;  ///< By the place in `space.plans`.
  std::string differences;
};

}  // namespace xqopt::api

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "algebra/eval/evaluate.h"

namespace xqopt::qt3 {

using Runnable = std::function<Sequence(DynamicContext& context)>;

/// A way to run a Core plan.
struct Configuration {
  std::string name;  ///< "core", "nal", "nal+rules"
  bool rewrites = false;
  std::function<Runnable(const Plan& core)> compile;
};

struct ConfigurationChoice {
  std::vector<std::string> algebras;
  std::vector<std::string> rules;
  bool no_rules = false;
  bool only_rules = false;
  bool through_xquery = false;  ///< Run each plan as the XQuery that is written for it.
  bool reference = false;       ///< Run each plan by its operators' written meanings.
};

/// Core, followed by what is chosen.
std::vector<Configuration> make_configurations(const ConfigurationChoice& choice);

}  // namespace xqopt::qt3

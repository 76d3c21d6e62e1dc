#include "tools/qt3/configurations.h"

#include "algebra/core/core.h"
#include "runtime/base/error.h"

namespace xqopt::qt3 {

std::vector<Configuration> make_configurations(const ConfigurationChoice& choice) {
  for (const std::string& name : choice.algebras) {
    if (name != "core" && name != "all") throw Error("", "unknown algebra '" + name + "'");
  }
  Evaluators evaluators;
  core::add_evaluators(evaluators);
  return {{"core", false, [=](const Plan& plan) { return CompiledPlan(plan, evaluators); }}};
}

}  // namespace xqopt::qt3

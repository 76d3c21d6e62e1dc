#include "tools/qt3/configurations.h"

#include <algorithm>

#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"
#include "tools/xquery_writer/xquery_writer.h"

namespace xqopt::qt3 {

std::vector<Configuration> make_configurations(const ConfigurationChoice& choice) {
  const auto is_chosen = [&](std::string_view name) {
    return std::ranges::find(choice.algebras, name) != choice.algebras.end();
  };
  for (const std::string& name : choice.algebras) {
    if (name != "all") find_algebra(name);
  }
  const std::vector<std::string> rules =
      choice.rules.empty() ? std::vector<std::string>{"default"} : choice.rules;
  std::vector<Configuration> configurations{
      {"core", false, [](const Plan& core) { return compile(core); }}};
  const bool written = choice.through_xquery;
  const std::string suffix = written ? "+xquery" : "";
  const auto runnable = [written](const Plan& plan) {
    if (!written) return compile(plan);
    return compile(read_query(make_source("<written>", to_xquery(plan)), {.strict = true}));
  };
  for (const Algebra& algebra : algebras()) {
    if (!is_chosen(algebra.name) && !is_chosen("all")) continue;
    const std::string name(algebra.name);
    if (!choice.only_rules && (name != "core" || written)) {
      configurations.push_back({name + suffix, false, [&algebra, runnable](const Plan& core) {
                                  return runnable(translate(core, algebra));
                                }});
    }
    if (choice.no_rules) continue;
    const auto optimizer = std::make_shared<const Optimizer>(load_rules(name, rules));
    configurations.push_back(
        {name + "+rules" + suffix, true, [&algebra, optimizer, runnable](const Plan& core) {
           return runnable(optimizer->optimize(translate(core, algebra)).plan());
         }});
  }
  return configurations;
}

}  // namespace xqopt::qt3

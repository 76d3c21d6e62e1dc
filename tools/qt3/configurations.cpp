#include "tools/qt3/configurations.h"

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "tools/xquery_writer/xquery_writer.h"

namespace xqopt::qt3 {

namespace {

Runnable tuned(const Plan& plan) {
  return [compiled = compile(plan)](DynamicContext& context) { return compiled.run(context); };
}

}  // namespace

std::vector<Configuration> make_configurations(const ConfigurationChoice& choice) {
  const auto is_named = [&](std::string_view name) {
    return std::ranges::count(choice.algebras, name) > 0;
  };
  std::vector<const Algebra*> chosen;
  for (const Algebra& algebra : algebras()) {
    if (is_named(algebra.name) || is_named("all")) chosen.push_back(&algebra);
  }
  for (const std::string& name : choice.algebras) {
    if (name != "all" && std::ranges::count(chosen, &find_algebra(name)) == 0) {
      chosen.push_back(&find_algebra(name));
    }
  }
  const std::vector<std::string> rules =
      choice.rules.empty() ? std::vector<std::string>{"default"} : choice.rules;
  std::vector<Configuration> configurations{{"core", false, tuned}};
  const bool written = choice.through_xquery;
  const std::string suffix = written ? "+xquery" : choice.reference ? "+reference" : "";
  const auto runnable = [written, reference = choice.reference](const Plan& plan) {
    if (written) {
      return tuned(read_query(make_source("<written>", to_xquery(plan)), {.strict = true}));
    }
    if (!reference) return tuned(plan);
    return Runnable([plan](DynamicContext& context) {
      return kernel::Interpreter(kernel::meanings_of(plan.signature->name), context).run(plan);
    });
  };
  for (const Algebra* each : chosen) {
    const Algebra& algebra = *each;
    const std::string name(algebra.name);
    if (!choice.only_rules && (name != "core" || !suffix.empty())) {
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

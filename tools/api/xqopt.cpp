#include "xqopt/xqopt.h"

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"
#include "tools/api/bench.h"

namespace xqopt::api {
namespace {

/// Where the plans that this thread parses live.
Bench& bench_of_thread() {
  static thread_local const auto bench = std::make_shared<Bench>(Listener(), SIZE_MAX);
  return *bench;
}

/// A plan is made before rewrite() loads its rules, so a rule file that declared operators for the
/// plan declares them again. Gives the plan those that the rules match, where they mean the same.
xqopt::Plan adopt_operators(const xqopt::Plan& plan, const RuleSet& rules) {
  const auto meaning = [](const xqopt::Term& term) {
    return canonical_form(expand_definitions(term));
  };
  const auto adopt = [&](const xqopt::Term& term) {
    if (!term.is_apply() || !term.op().expand) return term;
    const Operator* other =
        rules.signature->find_of(term.op().is_users, term.op().name, term.op().sort->name);
    if (other == nullptr || other == &term.op() ||
        other->declaration() != term.op().declaration()) {
      return term;
    }
    const xqopt::Term adopted =
        with_operator(term, *other, {term.children().begin(), term.children().end()});
    return meaning(adopted) == meaning(term) ? adopted : term;
  };
  return plan.with_root(transform(plan.root, adopt, plan.places.get()));
}

}  // namespace

std::string Plan::algebra() const { return state_->plan.signature->name; }

std::string Plan::text() const {
  return state_->bench->call([&] { return to_text(state_->plan); });
}

bool Plan::same_as(const Plan& other) const {
  const Plan own = state_->bench->adopt(other);
  return state_->bench->call(
      [&] { return canonical_form(state_->plan.root) == canonical_form(own.state_->plan.root); });
}

std::vector<std::string> algebras() {
  std::vector<std::string> names;
  for (const Algebra& algebra : xqopt::algebras()) names.emplace_back(algebra.name);
  return names;
}

Plan parse(const std::string& query, const std::string& name) {
  Bench& bench = bench_of_thread();
  return bench.call([&] {
    const SourcePtr source = make_source(name, query);
    return bench.publish(read_query(source), source);
  });
}

Plan parse_plan(const std::string& text, const std::string& name) {
  Bench& bench = bench_of_thread();
  return bench.call([&] {
    const SourcePtr source = make_source(name, text);
    return bench.publish(load_plan(source, xqopt::algebras().front().name), source);
  });
}

Plan translate(const Plan& core, const std::string& algebra) {
  const Plan::State& state = core.state();
  return state.bench->call([&] {
    if (core.algebra() != "core") throw xqopt::Error("", "only a Core plan can be translated");
    return state.bench->publish(in_algebra(state.plan, algebra, ""), state.source);
  });
}

std::vector<Stage> rewrite(const Plan& plan, const std::vector<std::string>& rules) {
  const Plan::State& state = plan.state();
  return state.bench->call([&] {
    const Optimizer optimizer(load_rules(plan.algebra(), rules));
    return state.bench->publish(
        optimizer.optimize(adopt_operators(state.plan, optimizer.rules())).stages, state.source);
  });
}

std::string render(const std::vector<Stage>& stages, const std::string& format) {
  return (stages.empty() ? Workbench() : Workbench::of(stages.front().plan)).render(stages, format);
}

std::string run(const Plan& plan, const RunOptions& options) {
  Context context{.variables = {options.variables.begin(), options.variables.end()},
                  .load_dtd = options.load_dtd};
  if (!options.context_file.empty()) context.file = options.context_file;
  if (!options.context_xml.empty()) context.xml = options.context_xml;
  return Workbench::of(plan).run(plan, context).xml;
}

}  // namespace xqopt::api

#include "xqopt/xqopt.h"

#include <mutex>
#include <optional>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/stack.h"
#include "runtime/serialize/serializer.h"
#include "tools/api/run_context.h"
#include "tools/render/picture.h"

namespace xqopt::api {

struct Plan::State {
  xqopt::Plan plan;
  SourcePtr source;
};

namespace {

/// Terms share one table, so only one call at a time may make, copy or free them.
std::mutex& term_lock() {
  static auto* const lock = new std::mutex;
  return *lock;
}

[[noreturn]] void publish(const xqopt::Error& cause) {
  Error error(cause.report());
  error.code = cause.code();
  error.is_limit = dynamic_cast<const LimitError*>(&cause) != nullptr;
  if (cause.range()) {
    error.file = cause.range().source->name;
    error.line = cause.range().line();
    error.column = cause.range().column();
  }
  throw Error(error);
}

/// Runs `work` alone, on a stack that deep input cannot overflow.
template <class Work>
auto guarded(const Work& work) {
  std::optional<decltype(work())> result;
  try {
    const std::lock_guard turn(term_lock());
    run_on_large_stack([&] { result.emplace(work()); });
  } catch (const xqopt::Error& error) {
    publish(error);
  }
  return std::move(*result);
}

/// Call it last in guarded(): freeing the result takes the lock.
Plan wrap(xqopt::Plan plan, SourcePtr source) {
  const auto free = [](const Plan::State* state) {
    const std::lock_guard turn(term_lock());
    delete state;
  };
  return Plan({new Plan::State{std::move(plan), std::move(source)}, free});
}

/// A plan is made before rewrite() loads its rules, so a rule file that declared operators for the
/// plan declares them again. Gives the plan those that the rules match, where they mean the same.
xqopt::Plan adopt_operators(const xqopt::Plan& plan, const RuleSet& rules) {
  const auto meaning = [](const Term& term) { return canonical_form(expand_definitions(term)); };
  const auto adopt = [&](const Term& term) {
    if (!term.is_apply() || !term.op().expand) return term;
    const Operator* other = rules.signature->find(term.op().name, term.op().sort->name);
    if (other == nullptr || other == &term.op() ||
        other->declaration() != term.op().declaration()) {
      return term;
    }
    const Term adopted =
        with_operator(term, *other, {term.children().begin(), term.children().end()});
    return meaning(adopted) == meaning(term) ? adopted : term;
  };
  return plan.with_root(transform(plan.root, adopt, plan.places.get()));
}

}  // namespace

std::string Plan::algebra() const { return state_->plan.signature->name; }

std::string Plan::text() const {
  return guarded([&] { return to_text(state_->plan); });
}

bool Plan::same_as(const Plan& other) const {
  return guarded(
      [&] { return canonical_form(state_->plan.root) == canonical_form(other.state_->plan.root); });
}

std::vector<std::string> algebras() {
  std::vector<std::string> names;
  for (const Algebra& algebra : xqopt::algebras()) names.emplace_back(algebra.name);
  return names;
}

Plan parse(const std::string& query, const std::string& name) {
  return guarded([&] {
    const SourcePtr source = make_source(name, query);
    return wrap(read_query(source), source);
  });
}

Plan parse_plan(const std::string& text, const std::string& name) {
  return guarded([&] {
    const SourcePtr source = make_source(name, text);
    return wrap(load_plan(source, xqopt::algebras().front().name), source);
  });
}

Plan translate(const Plan& core, const std::string& algebra) {
  return guarded([&] {
    if (core.algebra() != "core") throw xqopt::Error("", "only a Core plan can be translated");
    return wrap(in_algebra(core.state().plan, algebra, ""), core.state().source);
  });
}

std::vector<Stage> rewrite(const Plan& plan, const std::vector<std::string>& rules) {
  return guarded([&] {
    const Optimizer optimizer(load_rules(plan.algebra(), rules));
    const Optimization optimization =
        optimizer.optimize(adopt_operators(plan.state().plan, optimizer.rules()));
    std::vector<Stage> stages;
    stages.reserve(optimization.stages.size());
    for (const xqopt::Stage& stage : optimization.stages) {
      stages.push_back({stage.title, wrap(stage.plan, plan.state().source), stage.rules});
    }
    return stages;
  });
}

std::string render(const std::vector<Stage>& stages, const std::string& format) {
  return guarded([&] {
    const auto known = xqopt::render::find_format(format);
    if (!known) throw xqopt::Error("", "unknown picture format '" + format + "'");
    std::vector<xqopt::Stage> own;
    for (const Stage& stage : stages) {
      own.push_back({stage.title, stage.plan.state().plan, stage.rules});
    }
    return xqopt::render::draw(xqopt::render::stage_panels(own), *known);
  });
}

std::string run(const Plan& plan, const RunOptions& options) {
  return guarded([&] {
    Heap heap;
    const Heap::Scope scope(heap);
    DynamicContext context = context_for(*plan.state().source, options.load_dtd);
    for (const auto& [label, value] : options.variables) add_to_variable(context, label, value);
    DocumentPtr document;
    if (!options.context_file.empty()) {
      context.set_context_document(options.context_file);
    } else if (!options.context_xml.empty()) {
      document = parse_document(options.context_xml, "", context.xml_options);
      context.context_item = document->node(0);
    }
    return serialize(compile(plan.state().plan).run(context));
  });
}

}  // namespace xqopt::api

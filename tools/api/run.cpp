// What a Workbench does with one plan.

#include "tools/api/bench.h"
#include "tools/api/parts/emit.h"
#include "tools/api/parts/engine.h"
#include "tools/api/parts/execution.h"

namespace xqopt::api {
namespace {

template <class Find>
std::optional<std::string> algebra_needed_by(const Find& find, const std::string& name) {
  try {
    const std::string_view algebra = find(name).algebra;
    return algebra.empty() ? std::nullopt : std::optional(std::string(algebra));
  } catch (const xqopt::Error& error) {
    throw public_error(error, false);
  }
}

}  // namespace

std::vector<std::string> emit_formats() {
  std::vector<std::string> formats;
  for (const parts::Emitter& emitter : parts::emitters()) formats.emplace_back(emitter.format);
  return formats;
}

std::optional<std::string> algebra_of_format(const std::string& format) {
  return algebra_needed_by(parts::find_emitter, format);
}

std::optional<std::string> algebra_of_engine(const std::string& engine) {
  return algebra_needed_by(parts::find_engine, engine);
}

Result Workbench::run(const Plan& plan, const Context& context, const Execution& execution) const {
  const Plan own = bench_->adopt(plan);
  const Plan::State& state = own.state();
  return bench_->call(
      [&] { return parts::execute({state.plan, state.plan, *state.source, context, execution}); });
}

std::string Workbench::emit(const Plan& plan, const std::string& format,
                            const EmitOptions& options) const {
  const Plan own = bench_->adopt(plan);
  return bench_->call([&] {
    const xqopt::Optimization alone{.stages = {{"plan", own.state().plan}}};
    return parts::find_emitter(format).emit({alone, nullptr, *own.state().source, options});
  });
}

std::string Workbench::render(const std::vector<Stage>& stages, const std::string& format) const {
  std::vector<Plan> plans;
  for (const Stage& stage : stages) plans.push_back(bench_->adopt(stage.plan));
  return bench_->call([&] {
    std::vector<xqopt::Stage> own;
    for (size_t i = 0; i < stages.size(); ++i) {
      own.push_back({stages[i].title, plans[i].state().plan, stages[i].rules});
    }
    return parts::draw(render::stage_panels(own), format);
  });
}

}  // namespace xqopt::api

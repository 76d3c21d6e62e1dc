// An optimization as measurements, text, pictures and a page.

#include "tools/api/optimization.h"
#include "tools/api/parts/blame.h"
#include "tools/api/parts/early_inputs.h"
#include "tools/api/parts/emit.h"
#include "tools/render/join_graph.h"

namespace xqopt::api {
namespace {

std::vector<render::Panel> measured_panels(const Optimization::State& state, bool steps) {
  std::vector<render::Panel> panels = render::stage_panels(state.stages(steps));
  for (render::Panel& panel : panels) {
    for (const parts::StageAnalysis& analysis : state.analyses) {
      if (analysis.measurement.plan.root != panel.plan) continue;
      render::PlanNotes run = analysis.notes();
      panel.captions.push_back(run.summary + (run.gain.empty() ? "" : ", gain " + run.gain));
      panel.notes = std::move(run.notes);
      break;
    }
  }
  if (state.analyses.empty() && panels.back().plan == state.optimization.plan().root) {
    parts::mark_blame(state.optimization.plan(), panels.back().notes);
  }
  return panels;
}

}  // namespace

StageRun public_run(Bench& bench, const parts::StageAnalysis& analysis) {
  const parts::Measurement& measured = analysis.measurement;
  StageRun run{.title = analysis.title,
               .milliseconds = measured.milliseconds,
               .stopped = measured.outcome.gave_up,
               .items = measured.outcome.items.size(),
               .intermediate_rows = measured.intermediate_rows(),
               .gain = analysis.gain,
               .cost = analysis.cost};
  if (measured.outcome.error) run.error = public_error(*measured.outcome.error, run.stopped);
  for (const parts::OperatorRow& row : analysis.rows) {
    if (!row.profile || !row.estimate) continue;
    run.operators.push_back({bench.publish(row.term, measured.plan), row.text, row.depth,
                             row.profile->rows, row.profile->calls, row.estimate->rows,
                             static_cast<double>(row.profile->nanoseconds) / 1e6,
                             row.own_milliseconds, row.estimate->calls, row.estimate->own_cost,
                             std::string(row.profile->method)});
  }
  return run;
}

Optimization Optimization::analyzed(const Context& context, const AnalyzeOptions& options) const {
  return state_->bench->call([&] {
    State measured = *state_;
    parts::Testbed testbed(*measured.input.source, context, options.time_limit,
                           measured.input.early->documents_for(context));
    parts::check_variables(measured.input.plan, testbed.context());
    measured.analyses = parts::analyze(testbed, measured.optimization.stages,
                                       options.time_limit_for_earlier, measured.input.rules.costs);
    if (!options.time_limit_for_earlier) measured.analyses.back().measurement.raise_error();
    return Optimization(state_->bench->keep(std::move(measured)));
  });
}

std::vector<StageRun> Optimization::analysis() const {
  return state_->bench->call([&] {
    std::vector<StageRun> runs;
    for (const parts::StageAnalysis& analysis : state_->analyses) {
      runs.push_back(public_run(*state_->bench, analysis));
    }
    return runs;
  });
}

std::string Optimization::analysis_text() const {
  if (state_->analyses.empty()) return "";
  return state_->bench->call([&] { return parts::analysis_text(state_->analyses); });
}

std::string Optimization::emit(const std::string& format, const EmitOptions& options,
                               bool steps) const {
  return state_->bench->call([&] {
    const std::vector<xqopt::Stage> stages = state_->stages(steps);
    const std::string text = parts::find_emitter(format).emit(
        {state_->optimization, steps ? &stages : nullptr, *state_->input.source, options});
    const bool is_measured = format == "json" && !state_->analyses.empty();
    return is_measured ? parts::with_analysis(text, state_->analyses) : text;
  });
}

std::vector<TitledFile> Optimization::emit_each(const std::string& format,
                                                const EmitOptions& options, bool steps) const {
  return state_->bench->call([&] {
    const parts::Emitter& emitter = parts::find_emitter(format);
    std::vector<TitledFile> files;
    for (const xqopt::Stage& stage : state_->stages(steps)) {
      files.push_back(
          {stage.title,
           emitter.emit({{.stages = {stage}}, nullptr, *state_->input.source, options})});
    }
    return files;
  });
}

std::string Optimization::render(const std::string& format, bool steps) const {
  return state_->bench->call([&] { return parts::draw(measured_panels(*state_, steps), format); });
}

std::vector<TitledFile> Optimization::render_each(const std::string& format, bool steps) const {
  return state_->bench->call(
      [&] { return parts::draw_each(measured_panels(*state_, steps), format); });
}

std::string Optimization::join_graph(const std::string& format) const {
  return state_->bench->call([&] {
    const std::optional<render::Format> known = render::find_format(format);
    if (!known) throw xqopt::Error("", "unknown picture format '" + format + "'");
    return render::draw(render::join_graph(state_->optimization.joins), *known);
  });
}

std::string Optimization::page() const {
  return state_->bench->call([&] {
    render::History history{state_->input.plan, state_->firings()};
    for (const parts::StageAnalysis& run : state_->analyses) history.runs.push_back(run.notes());
    return render::to_page(state_->input.source, {&history, 1});
  });
}

}  // namespace xqopt::api

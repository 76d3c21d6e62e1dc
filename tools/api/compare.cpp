#include <fmt/core.h>

#include "algebra/guide/operators.h"
#include "rules/engine/loading/plan_loader.h"
#include "tools/api/optimization.h"
#include "tools/api/parts/column.h"
#include "tools/api/parts/emit.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {

struct Comparison::State {
  Bench* bench;
  SourcePtr source;
  bool with_notes = false;
  std::vector<std::shared_ptr<const Optimization::State>> optimizations;
  std::vector<parts::Column> columns;  ///< One for each of these.
  std::optional<Error> core_error;
  std::string differences;
};

namespace {

void add_column(Comparison::State& state, const xqopt::Plan& core, const RuleSet& rules,
                const CompareOptions& options) {
  const std::string& name = rules.signature->name;
  parts::show_progress("rewriting in " + name);
  try {
    parts::Translated input{
        state.source, core,
        in_algebra(core, name, state.source->name, parts::translation_options(options)), rules};
    const std::vector<xqopt::Stage> translation = parts::translation_steps(input, options);
    if (guided::takes_guides(input.plan)) {
      input.plan = parts::with_chosen_guides(input.plan, *state.source, options);
    }
    const auto& done = state.optimizations.emplace_back(
        state.bench->keep(Optimization::State(*state.bench, std::move(input), options)));
    state.columns.push_back(
        {name, done->optimization.plan(), parts::figures_of(done->optimization, translation)});
    if (options.on_optimized) options.on_optimized(Optimization(done));
  } catch (xqopt::Error& error) {
    error.add_note(fmt::format("in algebra {}; -a can leave it out", name));
    throw;
  }
}

/// Runs each final plan, and Core as translated for the reference.
void run_columns(Comparison::State& state, const xqopt::Plan& core, const CompareOptions& options) {
  parts::Testbed testbed(*state.source, options.context, options.time_limit);
  parts::check_variables(core, testbed.context());
  for (size_t i = 0; i < state.columns.size(); ++i) {
    state.columns[i].run =
        parts::analyze(testbed, state.optimizations[i]->optimization.stages.back());
  }
  const check::Outcome reference = testbed.run(core);
  const check::Runner reference_runner(core, UINT64_MAX);
  if (reference.error) state.core_error = public_error(*reference.error, reference.gave_up);
  for (parts::Column& column : state.columns) {
    if (column.run->measurement.outcome.gave_up || !reference.has_result()) continue;
    const check::Comparison comparison = check::compare(
        reference_runner, reference, check::Runner(column.plan, UINT64_MAX), testbed.context());
    column.difference = comparison.difference;
    if (comparison) state.differences += comparison.describe("core", column.algebra);
  }
}

}  // namespace

Comparison Workbench::compare(const Input& input, const CompareOptions& options) const {
  return bench_->call([&] {
    const std::vector<const Algebra*> compared = parts::listed_algebras(options.algebras);
    const std::vector<RuleSet> rule_sets = parts::RuleChoice(options).load_for_each(compared);
    Comparison::State state{bench_.get(), parts::source_of(input), options.analyze};
    const xqopt::Plan core = parts::read_core(state.source, options.strict);
    for (const RuleSet& rules : rule_sets) add_column(state, core, rules, options);
    if (options.analyze || options.context.has_document()) run_columns(state, core, options);
    return Comparison(bench_->keep(std::move(state)));
  });
}

std::optional<Error> Comparison::core_error() const { return state_->core_error; }
std::string Comparison::differences() const { return state_->differences; }

std::vector<ComparedAlgebra> Comparison::algebras() const {
  return state_->bench->call([&] {
    std::vector<ComparedAlgebra> all;
    for (const parts::Column& column : state_->columns) {
      ComparedAlgebra each{column.algebra, Optimization(state_->optimizations[all.size()])};
      for (const auto& figure : column.figures) each.figures.emplace_back(figure.key, figure.value);
      if (column.run) each.run = public_run(*state_->bench, *column.run);
      if (column.difference) each.equals_core = column.difference == check::Difference::None;
      all.push_back(std::move(each));
    }
    return all;
  });
}

std::string Comparison::emit(const std::string& format) const {
  return state_->bench->call([&] { return parts::comparison_text(state_->columns, format); });
}

std::vector<TitledFile> Comparison::emit_each(const std::string& format) const {
  return state_->bench->call([&] {
    std::vector<TitledFile> files;
    for (const parts::Column& column : state_->columns) {
      files.push_back({column.algebra, parts::comparison_text({column}, format)});
    }
    return files;
  });
}

std::string Comparison::render(const std::string& format) const {
  return state_->bench->call(
      [&] { return parts::draw(comparison_panels(state_->columns, state_->with_notes), format); });
}

std::vector<TitledFile> Comparison::render_each(const std::string& format) const {
  return state_->bench->call([&] {
    return parts::draw_each(comparison_panels(state_->columns, state_->with_notes), format);
  });
}

std::string Comparison::page() const {
  return state_->bench->call([&] {
    std::vector<render::History> histories;
    for (const parts::Column& column : state_->columns) {
      const Optimization::State& rewritten = *state_->optimizations[histories.size()];
      histories.push_back({rewritten.optimization.stages.front().plan, rewritten.firings()});
      if (column.run) histories.back().runs.push_back(column.run->notes());
    }
    return render::to_page(state_->source, histories, comparison_table(state_->columns));
  });
}

}  // namespace xqopt::api

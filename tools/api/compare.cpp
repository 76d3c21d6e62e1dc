#include <fmt/format.h>

#include <algorithm>

#include "algebra/guide/operators.h"
#include "rules/engine/loading/plan_loader.h"
#include "tools/api/optimization.h"
#include "tools/api/parts/column.h"
#include "tools/api/parts/early_inputs.h"
#include "tools/api/parts/emit.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/listening.h"
#include "tools/api/parts/workload.h"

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

void add_column(Comparison::State& state, const std::string& title, parts::Translated input,
                const CompareOptions& options) {
  parts::show_progress("rewriting " + title);
  const std::vector<xqopt::Stage> translation = parts::translation_steps(input, options);
  if (guided::takes_guides(input.plan)) {
    input.plan = parts::with_chosen_guides(input.plan, *input.source, options);
  }
  // The columns of one input share the documents that their joins are ordered for.
  if (!state.optimizations.empty() && state.optimizations.back()->input.source == input.source) {
    input.early = state.optimizations.back()->input.early;
  }
  const auto& done = state.optimizations.emplace_back(
      state.bench->keep(Optimization::State(*state.bench, std::move(input), options)));
  const xqopt::Plan& plan = done->optimization.plan();
  const bool is_taken = std::ranges::count(state.columns, title, &parts::Column::title) > 0;
  state.columns.push_back(
      {.title = is_taken ? fmt::format("{} ({})", title, state.columns.size() + 1) : title,
       .algebra = plan.signature->name,
       .plan = plan,
       .figures = parts::figures_of(done->optimization, translation),
       .is_against_core = options.others.empty()});
  if (options.on_optimized) options.on_optimized(Optimization(done));
}

/// Gives the plan with which the results are compared.
xqopt::Plan add_algebras(Comparison::State& state, const CompareOptions& options) {
  const std::vector<const Algebra*> compared = parts::listed_algebras(options.algebras);
  const std::vector<RuleSet> rule_sets = parts::RuleChoice(options).load_for_each(compared);
  const xqopt::Plan core = parts::read_core(state.source, options.strict);
  for (const RuleSet& rules : rule_sets) {
    const std::string& name = rules.signature->name;
    try {
      const xqopt::Plan plan =
          in_algebra(core, name, state.source->name, parts::translation_options(options));
      add_column(state, name, {state.source, core, plan, rules}, options);
    } catch (xqopt::Error& error) {
      error.add_note(fmt::format("in algebra {}; -a can leave it out", name));
      throw;
    }
  }
  return core;
}

/// The same, with a column for each input, algebra and rule set.
xqopt::Plan add_variants(Comparison::State& state, const CompareOptions& options) {
  std::vector<SourcePtr> sources = {state.source};
  for (const Input& other : options.others) {
    sources.push_back(parts::source_of(other, options.strict));
  }
  std::vector<RuleOptions> sets = {options};
  for (const RuleSetChoice& set : options.against) {
    sets.push_back(parts::with_rule_set(options, set));
  }
  const bool names_rules = !options.rules.empty() || !options.rule_texts.empty() ||
                           !options.disable.empty() || sets.size() > 1;
  for (const SourcePtr& source : sources) {
    for (size_t i = 0; i < std::max<size_t>(options.algebras.size(), 1); ++i) {
      std::optional<std::string> algebra;
      if (!options.algebras.empty()) algebra = options.algebras[i];
      for (const RuleOptions& set : sets) {
        CompareOptions own = options;
        static_cast<RuleOptions&>(own) = set;
        own.algebra = algebra;
        own.no_rules = own.no_rules || (is_plan(*source) && !names_rules);
        parts::Translated input = parts::translate_input(source, parts::RuleChoice(own));
        algebra = input.plan.signature->designation();
        std::vector<std::string> title;
        if (sources.size() > 1) title.push_back(source->name);
        if (options.algebras.size() > 1) title.push_back(input.plan.signature->name);
        if (sets.size() > 1) title.push_back(parts::rule_set_name(set));
        add_column(state, fmt::format("{}", fmt::join(title, ": ")), std::move(input), own);
      }
    }
  }
  const parts::Translated& first = state.optimizations[0]->input;
  return sources.size() > 1 ? state.columns[0].plan : first.core.value_or(first.plan);
}

void run_columns(Comparison::State& state, const xqopt::Plan& judge,
                 const CompareOptions& options) {
  parts::Testbed testbed(*state.source, options.context, options.time_limit,
                         state.optimizations[0]->input.early->documents_for(options.context));
  parts::check_variables(judge, testbed.context());
  for (size_t i = 0; i < state.columns.size(); ++i) {
    const Optimization::State& done = *state.optimizations[i];
    state.columns[i].run =
        parts::analyze(testbed, done.optimization.stages.back(), {}, done.input.rules.costs);
  }
  const check::Outcome reference = testbed.run(judge);
  const check::Runner reference_runner(judge, UINT64_MAX);
  if (reference.error) state.core_error = public_error(*reference.error, reference.gave_up);
  const std::string judge_title = options.others.empty() ? "core" : state.columns[0].title;
  for (parts::Column& column : state.columns) {
    if (column.run->measurement.outcome.gave_up || !reference.has_result()) continue;
    const check::Comparison comparison = check::compare(
        reference_runner, reference, check::Runner(column.plan, UINT64_MAX), testbed.context());
    column.difference = comparison.difference;
    if (comparison) state.differences += comparison.describe(judge_title, column.title);
  }
}

}  // namespace

Comparison Workbench::compare(const Input& input, const CompareOptions& options) const {
  return bench_->call([&] {
    Comparison::State state{bench_.get(), parts::source_of(input, options.strict), options.analyze};
    const bool compares_algebras = options.others.empty() && options.against.empty();
    const xqopt::Plan judge = (compares_algebras ? add_algebras : add_variants)(state, options);
    if (options.analyze || options.context.has_document()) run_columns(state, judge, options);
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
      each.title = column.title;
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
      files.push_back({column.title, parts::comparison_text({column}, format)});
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
      histories.push_back(
          {rewritten.optimization.stages.front().plan, rewritten.firings(), {}, column.title});
      if (column.run) histories.back().runs.push_back(column.run->notes());
    }
    return render::to_page(state_->source, histories, comparison_table(state_->columns));
  });
}

}  // namespace xqopt::api

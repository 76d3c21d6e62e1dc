#include "algebra/cost/sampler.h"

#include <algorithm>

#include "algebra/cost/scaling.h"
#include "algebra/guide/flow.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::cost {
namespace {

/// A probe that takes more steps is tried again with fewer rows.
constexpr uint64_t kStepsOfProbe = 250'000;
/// Where there are no rows to leave out, as in a scan of the document, it may take this many...
constexpr uint64_t kStepsOfScan = 30'000'000;
/// ...or this many, if it has loops of its own, which may be quadratic.
constexpr uint64_t kStepsOfBlock = 3'000'000;
constexpr size_t kMostPairs = 4 * Sampler::kRows;
/// Past this, all samples are dropped, and those that are needed again are made again.
constexpr size_t kMostCells = 2'000'000;

/// Leaves out most rows of the longest sample. False if each has only one.
bool thin_longest(Probe& probe, size_t factor) {
  SamplePtr* longest = &probe.surroundings;
  for (auto& [term, sample] : probe.inputs) {
    if (sample->size > (*longest)->size) longest = &sample;
  }
  if ((*longest)->size <= 1) return false;
  *longest = thinned(*longest, ((*longest)->size + factor - 1) / factor);
  return true;
}

bool has_too_many_pairs(const Probe& probe) {
  if (guided::flow_clause(probe.term) != "yields") return false;
  double pairs = 1;
  for (const auto& [term, sample] : probe.inputs) {
    if (flows_from(probe.term, term)) pairs *= static_cast<double>(sample->size);
  }
  return pairs > kMostPairs;
}

bool can_be_thinned(const Probe& probe) {
  return probe.surroundings->size > 1 || std::ranges::any_of(probe.inputs, [](const auto& input) {
           return input.second->size > 1;
         });
}

}  // namespace

bool Sampler::holds_block(const Term& term) {
  if (term.children().empty()) return false;
  if (prober_.gives_rows(term)) return true;
  if (const auto known = holds_block_.find(term); known != holds_block_.end()) return known->second;
  check_stack();
  const bool holds =
      std::ranges::any_of(term.children(), [&](const Term& child) { return holds_block(child); });
  return holds_block_[term] = holds;
}

SamplePtr Sampler::surroundings(const Term& term, const Scope* scope) {
  std::vector<SamplePtr> parts;
  for (const Scope* binder : binders_of(term, scope)) {
    if (binder->kind == Scope::Kind::Unknown) return nullptr;
    const Term name = binder->kind == Scope::Kind::Value ? *binder->names.begin() : Term();
    if (!name && !prober_.gives_rows(binder->source)) return nullptr;
    SamplePtr part = sample(binder->source, binder->outer, name);
    if (!part) return nullptr;
    parts.insert(parts.begin(), std::move(part));  // A later column hides an earlier one.
  }
  return std::make_shared<const Sample>(side_by_side(parts));
}

bool Sampler::is_in_loop(const Term& term, const Scope* scope) {
  return std::ranges::any_of(binders_of(term, scope), [&](const Scope* binder) {
    if (binder->kind == Scope::Kind::Value) return is_in_loop(binder->source, binder->outer);
    if (binder->kind == Scope::Kind::Unknown || !prober_.gives_rows(binder->source)) return true;
    const SamplePtr rows = sample(binder->source, binder->outer);
    return !rows || rows->size > 1;
  });
}

/// An input that reads a sibling or the variable of a loop is left to run.
bool Sampler::find_inputs(const Term& term, const Scope* scope, Probe& probe) {
  for (const Term& input : term.inputs()) {
    if (sort_name(input) == sorts::kItems) continue;
    if (bound_in(term, &input - term.children().data()).intersects(input.free_variables())) {
      continue;
    }
    if (!prober_.gives_rows(input)) {
      if (!find_inputs(input, scope, probe)) return false;
    } else if (!is_in_loop(input, scope)) {
      SamplePtr rows = sample(input, scope);
      if (!rows) return false;
      probe.inputs.emplace_back(input, std::move(rows));
    }
  }
  return true;
}

void Sampler::find_known_inputs(const Term& term, const Scope* scope, Probe& probe) {
  check_stack();
  for (const Term& input : term.inputs()) {
    if (!prober_.gives_rows(input)) continue;
    const auto known = samples_.find({input, narrowed(scope, input)});
    if (known != samples_.end() && known->second && !is_in_loop(input, scope)) {
      probe.inputs.emplace_back(input, known->second);
    } else if (input.inputs().size() == 1) {
      find_known_inputs(input, scope, probe);
    }
  }
}

bool Sampler::has_long_input(const Term& term, const Scope* scope) {
  Probe probe;
  return !find_inputs(term, scope, probe) ||
         std::ranges::any_of(probe.inputs,
                             [](const auto& input) { return input.second->size != 1; });
}

std::optional<Sampler::Answer> Sampler::ask(const Term& term, const Scope* scope,
                                            const Request& request) {
  check_stack();
  if (sort_name(term) != sorts::kItems && !prober_.gives_rows(term)) return std::nullopt;
  Probe probe{.term = term,
              .module = module_of(scope),
              .rows_kept = request.keeps_rows ? kRows : 0,
              .value_name = request.value_name,
              .is_profiled = request.is_profiled,
              .runs_inputs = request.runs_inputs};
  if (request.runs_inputs) {
    if (request.sample_rows < kRows) find_known_inputs(term, scope, probe);
  } else if (!request.value_name && !find_inputs(term, scope, probe)) {
    // A variable needs its whole value, and so takes no sample of its inputs.
    return std::nullopt;
  }
  probe.surroundings = surroundings(term, scope);
  if (!probe.surroundings) return std::nullopt;

  probe.surroundings = thinned(probe.surroundings, request.sample_rows);
  for (auto& [input, rows] : probe.inputs) rows = thinned(rows, request.sample_rows);
  while (has_too_many_pairs(probe)) thin_longest(probe, 2);
  const auto is_block = [&](const Term& operand) {
    return holds_block(operand) &&
           std::ranges::count(probe.inputs, operand, &std::pair<Term, SamplePtr>::first) == 0;
  };
  for (;;) {
    probe.steps = can_be_thinned(probe) || request.runs_inputs     ? kStepsOfProbe
                  : std::ranges::any_of(term.children(), is_block) ? kStepsOfBlock
                                                                   : kStepsOfScan;
    ProbeResult result = prober_.run(probe, context_);
    if (result.end == ProbeResult::End::Failed) return std::nullopt;
    if (result.end == ProbeResult::End::Done) {
      Answer answer{{scaled_rows(probe, result, is_dag_), {}, scaled_profile(probe, result)}};
      for (const auto& [input, rows] : probe.inputs) {
        answer.observation.sampled_inputs.push_back(input);
      }
      if (request.keeps_rows) {
        answer.sample = next_sample(probe, std::move(result.kept), answer.observation.rows);
      }
      return answer;
    }
    if (constexpr size_t kFactor = 8; !thin_longest(probe, kFactor)) return std::nullopt;
  }
}

void Sampler::remember(const Placed& placed, const SamplePtr& sample) {
  if (cells_ > kMostCells) {
    std::erase_if(samples_, [](const auto& entry) { return entry.second != nullptr; });
    cells_ = 0;
  }
  if (samples_.emplace(placed, sample).second && sample) cells_ += sample->cells.size();
}

SamplePtr Sampler::sample(const Term& term, const Scope* scope, const Term& value_name) {
  scope = narrowed(scope, term);
  // One value may go by several names.
  const Placed placed(value_name ? Term::list({term, value_name}) : term, scope);
  if (const auto known = samples_.find(placed); known != samples_.end()) return known->second;
  const auto answer = ask(term, scope, {.keeps_rows = true, .value_name = value_name});
  const SamplePtr made = answer ? answer->sample : nullptr;
  remember(placed, made);
  return made;
}

std::optional<Observation> Sampler::observe(const Term& term, const Scope* scope) {
  const Placed placed(term, narrowed(scope, term));
  const auto known = samples_.find(placed);
  if (known != samples_.end() && !known->second) return std::nullopt;
  const bool keeps_rows = known == samples_.end() && prober_.gives_rows(term);
  auto answer = ask(term, placed.second, {.keeps_rows = keeps_rows, .is_profiled = true});
  if (keeps_rows) remember(placed, answer ? answer->sample : nullptr);
  return answer ? std::optional(std::move(answer->observation)) : std::nullopt;
}

std::optional<double> Sampler::rows(const Term& term, const Scope* scope, size_t sample_rows) {
  const Placed placed(term, narrowed(scope, term));
  if (const auto known = rows_.find(placed); known != rows_.end()) return known->second;
  Request request{.sample_rows = sample_rows,
                  .keeps_rows = sample_rows >= kRows && prober_.gives_rows(term),
                  .runs_inputs = prober_.gives_rows(term)};
  std::optional<Answer> answer = ask(term, placed.second, request);
  if (!answer && std::exchange(request.runs_inputs, false)) {
    answer = ask(term, placed.second, request);
  }
  if (request.keeps_rows) remember(placed, answer ? answer->sample : nullptr);
  return rows_[placed] = answer ? std::optional(answer->observation.rows) : std::nullopt;
}

}  // namespace xqopt::cost

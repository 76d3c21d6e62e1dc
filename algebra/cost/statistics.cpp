#include "algebra/cost/statistics.h"

#include <algorithm>
#include <unordered_set>

#include "algebra/core/scalar.sig.h"
#include "algebra/cost/guess.h"
#include "algebra/cost/sampler.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/stack.h"

namespace xqopt::cost {

/// Walks a plan from its root. An operator with many rows to work on is sampled together with its
/// dependents. Around those, and where there are no samples, figures follow from those of the
/// operands.
class Statistics::Estimator {
 public:
  Estimator(const Signature& signature, DynamicContext* context) : is_dag_(signature.is_dag()) {
    if (context != nullptr) sampler_.emplace(signature, *context);
  }

  Forecasts forecast(const Occurrence& occurrence);
  double guessed_rows(const Occurrence& occurrence) {
    return node(occurrence, scopes_.of(occurrence)).rows;
  }
  std::optional<double> sampled_rows(const Occurrence& occurrence, size_t sample_rows) {
    if (!sampler_) return std::nullopt;
    return sampler_->rows(occurrence.term(), scopes_.of(occurrence), sample_rows);
  }

 private:
  /// One evaluation of a term.
  struct Node {
    Term term;
    size_t number = 0;  ///< Greater than those of its operands.
    double rows = 1;
    std::vector<std::pair<const Node*, double>> operands;  ///< Each with its calls.
    Forecasts sampled_operands;
  };

  const Node& node(const Occurrence& occurrence, const Scope* scope);
  bool is_sampled_whole(const Term& term, const Scope* scope);
  std::optional<Node> sampled(const Occurrence& occurrence, const Scope* scope);
  void add_inputs(const Occurrence& occurrence, const Scope* scope, const std::vector<Term>& inputs,
                  Node& own);
  Node guessed(const Occurrence& occurrence, const Scope* scope);

  bool is_dag_;
  Scopes scopes_;
  std::optional<Sampler> sampler_;
  std::unordered_map<Placed, Node, PlacedHash> nodes_;
};

namespace {

bool reads_loop_variable(const Term& term, const Scope* scope) {
  return std::ranges::any_of(binders_of(term, scope), [](const Scope* binder) {
    return binder->kind != Scope::Kind::Value || reads_loop_variable(binder->source, binder->outer);
  });
}

}  // namespace

/// Otherwise the term holds a block that runs once, and to sample the term would be to run that.
bool Statistics::Estimator::is_sampled_whole(const Term& term, const Scope* scope) {
  if (term.is(op::Module)) return false;
  const auto runs_block = [&](const Term& operand) {
    const bool is_input = &operand >= term.inputs().data();
    return (!is_input || sort_name(operand) == sorts::kItems) && sampler_->holds_block(operand);
  };
  return std::ranges::none_of(term.children(), runs_block) || sampler_->is_in_loop(term, scope) ||
         sampler_->has_long_input(term, scope);
}

void Statistics::Estimator::add_inputs(const Occurrence& occurrence, const Scope* scope,
                                       const std::vector<Term>& inputs, Node& own) {
  const Term& term = occurrence.term();
  for (size_t i = occurrence.first_input(); i < term.children().size(); ++i) {
    if (std::ranges::count(inputs, term[i]) > 0) {
      own.operands.emplace_back(&node(Occurrence(occurrence, i), scope), 1);
    } else if (sort_name(term[i]) != sorts::kItems) {
      add_inputs(Occurrence(occurrence, i), scope, inputs, own);
    }
  }
}

auto Statistics::Estimator::sampled(const Occurrence& occurrence, const Scope* scope)
    -> std::optional<Node> {
  const Term& term = occurrence.term();
  if (!sampler_) return std::nullopt;
  // Inputs come first, so that one run gives both their figures and their samples.
  for (size_t i = occurrence.first_input(); i < term.children().size(); ++i) {
    if (sort_name(term[i]) != sorts::kItems && term[i].free_variables().empty()) {
      node(Occurrence(occurrence, i), scope);
    }
  }
  if (!is_sampled_whole(term, scope)) return std::nullopt;
  std::optional<Observation> seen = sampler_->observe(term, scope);
  if (!seen) return std::nullopt;
  Node own{.rows = seen->rows, .sampled_operands = std::move(seen->operands)};
  add_inputs(occurrence, scope, seen->sampled_inputs, own);
  return own;
}

auto Statistics::Estimator::guessed(const Occurrence& occurrence, const Scope* scope) -> Node {
  const Term& term = occurrence.term();
  if (!term.is_apply()) {
    const std::vector<const Scope*> binder = binders_of(term, scope);
    if (binder.empty() || binder[0]->kind != Scope::Kind::Value) return {};
    // An external variable stands for `Module{External[$x]}($x)`, which only a sample can open.
    if (binder[0]->source.is(op::Module)) return {};
    return {.rows =
                node(Occurrence(occurrence.analysis(), binder[0]->source), binder[0]->outer).rows};
  }
  std::vector<const Node*> operands(term.children().size());
  std::vector<double> rows(term.children().size(), 1);
  for (size_t i = term.statics().size(); i < rows.size(); ++i) {
    if (term[i].is(op::Function)) continue;  // Nothing tells how often its body runs.
    operands[i] = &node(Occurrence(occurrence, i), scopes_.inside(term, i, scope));
    rows[i] = operands[i]->rows;
  }
  Node own{.rows = guess_rows(occurrence, rows, reads_loop_variable(term, scope))};
  const std::vector<double> calls = guess_calls(term, rows, own.rows);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (operands[i] != nullptr && term[i].is_apply()) {
      own.operands.emplace_back(operands[i], calls[i]);
    }
  }
  return own;
}

auto Statistics::Estimator::node(const Occurrence& occurrence, const Scope* scope) -> const Node& {
  const Term& term = occurrence.term();
  const Placed placed(term, narrowed(scope, term));
  if (const auto known = nodes_.find(placed); known != nodes_.end()) return known->second;
  check_stack();
  poll_interrupt();
  std::optional<Node> own = term.is_apply() ? sampled(occurrence, placed.second) : std::nullopt;
  if (!own) own = guessed(occurrence, placed.second);
  own->term = term;
  own->number = nodes_.size();
  return nodes_.emplace(placed, std::move(*own)).first->second;
}

Forecasts Statistics::Estimator::forecast(const Occurrence& occurrence) {
  Forecasts all;
  const auto add = [&](const Term& term, double calls, double rows) {
    Forecast& sum = all[term];
    sum = {std::min(sum.calls + calls, kLargestFigure), std::min(sum.rows + rows, kLargestFigure)};
  };
  // An operator is taken after all its parents, once its calls are known.
  const auto is_later = [](const Node* a, const Node* b) { return a->number > b->number; };
  std::map<const Node*, double, decltype(is_later)> pending;
  pending[&node(occurrence, scopes_.of(occurrence))] = 1;
  while (!pending.empty()) {
    auto [own, calls] = *pending.begin();
    pending.erase(pending.begin());
    const bool is_shared_table =
        is_dag_ && sort_name(own->term) != sorts::kItems && own->term.free_variables().empty();
    calls = std::min(calls, is_shared_table ? 1 : kLargestFigure);
    add(own->term, calls, calls * own->rows);
    for (const auto& [term, each] : own->sampled_operands) {
      add(term, calls * each.calls, calls * each.rows);
    }
    const bool keeps_operands = own->term.is_apply() && own->term.op().has_trait("keeps");
    for (const auto& [operand, each] : own->operands) {
      const bool is_kept = keeps_operands && operand->term.free_variables().empty();
      pending[operand] += is_kept ? std::min(calls * each, 1.0) : calls * each;
    }
  }
  return all;
}

Statistics::Statistics() = default;
Statistics::Statistics(DynamicContext& context) : open_([&context] { return &context; }) {}
Statistics::Statistics(std::function<DynamicContext*()> open) : open_(std::move(open)) {}
Statistics::~Statistics() = default;

Statistics::Estimator& Statistics::estimator(const Signature& signature) {
  if (DynamicContext* given = open_ ? std::exchange(open_, nullptr)() : nullptr) {
    // Samples share the documents with the run, but must not write its trace.
    if (!given->cache) given->cache = std::make_shared<DocumentCache>();
    context_ = std::make_unique<DynamicContext>(*given);
    context_->trace = nullptr;
  }
  std::unique_ptr<Estimator>& own = estimators_[signature.designation()];
  if (!own) own = std::make_unique<Estimator>(signature, context_.get());
  return *own;
}

Forecasts Statistics::forecast(const Signature& signature, const Occurrence& occurrence) {
  return estimator(signature).forecast(occurrence);
}

double Statistics::rows(const Signature& signature, const Occurrence& occurrence) {
  Estimator& own = estimator(signature);
  const std::optional<double> sampled = own.sampled_rows(occurrence, SIZE_MAX);
  return sampled ? *sampled : own.guessed_rows(occurrence);
}

std::optional<double> Statistics::sampled_rows(const Signature& signature,
                                               const Occurrence& occurrence, size_t sample_rows) {
  return estimator(signature).sampled_rows(occurrence, sample_rows);
}

}  // namespace xqopt::cost

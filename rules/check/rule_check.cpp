#include "rules/check/rule_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "rules/check/firings.h"
#include "rules/check/instances.h"
#include "rules/check/outcome.h"

namespace xqopt::check {
namespace {

constexpr size_t kDocumentsForInstance = 6;
constexpr size_t kAttemptsForInstance = 20;
constexpr uint64_t kStepsOnInstance = 20'000;

uint64_t hash_of_name(std::string_view name) {
  uint64_t hash = 0;
  for (const char c : name) hash = hash * 131 + static_cast<uint8_t>(c);
  return hash;
}

class RuleCheck {
 public:
  RuleCheck(const Rule& rule, const std::shared_ptr<const Signature>& signature,
            const Corpus& corpus, const CheckOptions& options)
      : rule_(rule),
        signature_(signature),
        corpus_(corpus),
        options_(options),
        analysis_(inference_of(signature->name)),
        trigger_(without_preferences(rule), signature, analysis_),
        random_(options.seed, hash_of_name(rule.name)) {}

  RuleVerdict run() {
    try_harvested();
    try_built();
    if (is_refuted()) return std::move(verdict_);
    if (!verdict_.instances.empty()) {
      verdict_.kind = RuleVerdict::Kind::Passed;
    } else if (!tried_.empty()) {
      verdict_.summary = "it fired only in plans that raise an error";
    } else {
      verdict_.summary = "it never fired";
      if (nearest_.where)
        verdict_.details = fmt::format("{}: {} {}\n", nearest_.where.place(), nearest_.where.text(),
                                       nearest_.what);
    }
    return std::move(verdict_);
  }

 private:
  enum class Trial : uint8_t { Missed, Fired, Telling };

  bool is_refuted() const { return verdict_.kind == RuleVerdict::Kind::Refuted; }
  bool wants_more(size_t instances) const {
    return !is_refuted() && verdict_.instances.size() < instances;
  }
  Runner runner(const Term& root) const { return Runner({signature_, root}, kStepsOnInstance); }

  /// Places in the plans of generated queries.
  void try_harvested() {
    const LeftSide left(rule_, *signature_);
    std::vector<const Instance*> places;
    for (const Operator* op : signature_->operators()) {
      const auto found = corpus_.occurrences.find(op);
      if (found == corpus_.occurrences.end()) continue;
      for (const Instance& instance : found->second) {
        if (left.matches(instance.target)) places.push_back(&instance);
      }
    }
    random_.shuffle(places);
    places.resize(std::min(places.size(), options_.instances * 3));
    const size_t share = is_dag(*signature_) ? options_.instances : options_.instances / 5;
    for (const Instance* instance : places) {
      if (wants_more(share)) try_instance(*instance, nullptr);
    }
  }

  /// Plans built around the left side. Until one meets the guards, it varies the one that got
  /// furthest; then it varies those that had something to show.
  void try_built() {
    const InstanceMaker maker(rule_, *signature_, corpus_, analysis_);
    std::vector<Genome> telling;
    Genome furthest;
    int progress = -1;
    size_t attempts = options_.instances * kAttemptsForInstance;
    for (; attempts > 0 && wants_more(options_.instances); --attempts) {
      Genome genome = maker.random_genome(random_);
      if (!furthest.empty() && random_.percent(telling.empty() ? 85 : 65)) {
        Genome parent = telling.empty() ? furthest : random_.pick(telling);
        for (size_t n = random_.between(1, 1 + genome.size() / 3); n > 0; --n) {
          const size_t gene = random_.below(genome.size());
          parent[gene] = genome[gene];
        }
        genome = std::move(parent);
      }
      std::optional<Instance> instance = maker.make(genome);
      if (!instance) continue;
      if (corpus_.prepare && random_.percent(50)) {
        instance->only = &random_.pick(corpus_.samples);
        instance->root = corpus_.prepare({signature_, instance->root}, *instance->only).root;
      }
      Miss miss;
      const Trial trial = try_instance(*instance, telling.empty() ? &miss : nullptr);
      if (trial == Trial::Telling) telling.push_back(genome);
      if (miss.progress > nearest_.progress) nearest_ = miss;
      const int reached = trial == Trial::Missed ? miss.progress : INT_MAX;
      if (reached < progress && attempts % 500 != 0) continue;  // Now and then, start afresh.
      progress = reached;
      furthest = std::move(genome);
    }
  }

  Trial try_instance(const Instance& instance, Miss* miss) {
    if (tried_.contains(instance.root)) return Trial::Missed;
    const std::optional<Step> step = trigger_.fire(instance, miss);
    if (!step) return Trial::Missed;
    tried_.insert(instance.root);
    const Runner before = runner(instance.root);
    const Runner after = runner(step->fault ? instance.root : step->root);
    const bool has_one_input =
        instance.only != nullptr || !instance.root.may_contain(*signature_->find("Context"));
    size_t compared = 0;
    bool has_items = false;
    for (size_t i = 0; i < (has_one_input ? 1 : kDocumentsForInstance) && (i < 3 || compared > 0);
         ++i) {
      // A rule must not open a missing document that the plan leaves alone.
      const bool is_without = i + 1 == kDocumentsForInstance && random_.percent(50);
      const Sample& sample = instance.only != nullptr ? *instance.only
                             : is_without             ? nothing_
                                                      : random_.pick(corpus_.samples);
      const Comparison comparison = compare(before, after, sample.context(), Errors::Composable);
      if (comparison || (step->fault && comparison.before.has_result())) {
        refute(instance, sample, step->fault ? Difference::None : comparison.difference);
        return Trial::Telling;
      }
      compared += comparison.has_both_results() ? 1 : 0;
      has_items = has_items || !comparison.before.items.empty();
    }
    if (compared == 0) return Trial::Fired;
    verdict_.documents += compared;
    verdict_.instances.push_back(instance);
    return has_items || random_.percent(20) ? Trial::Telling : Trial::Fired;
  }

  /// `difference` is None for a firing that the engine rejects.
  void refute(const Instance& found, Sample sample, Difference difference) {
    verdict_.kind = RuleVerdict::Kind::Refuted;
    verdict_.summary =
        difference == Difference::None ? "the result does not fit its place" : name_of(difference);
    if (!options_.explains) return;
    Instance instance = found;
    Step step = *trigger_.fire(found);
    const auto fails = [&](const Term& root, const Sample& input) {
      return trigger_.any(root, [&](const Instance& other, const Step& its) {
        const bool is_wrong =
            its.fault
                ? difference == Difference::None && runner(root).run(input.context()).has_result()
                : difference != Difference::None &&
                      compare(runner(root), runner(its.root), input.context(), Errors::Composable)
                              .difference == difference;
        if (is_wrong) std::tie(instance, step) = std::pair(other, its);
        return is_wrong;
      });
    };
    for (int round = 0; round < 2; ++round) {
      shrink_plan(instance.root, *signature_,
                  [&](const Term& root) { return fails(root, sample); });
      if (found.only == nullptr)
        sample =
            sample.shrunk([&](const Sample& input) { return fails(Term(instance.root), input); });
    }
    verdict_.details = labelled("plan:   ", instance.root);
    if (step.fault) {
      verdict_.details += step.fault->report();
    } else {
      const Comparison comparison =
          compare(runner(instance.root), runner(step.root), sample.context(), Errors::Composable);
      if (step.before != instance.root) verdict_.details += labelled("where   ", step.before);
      verdict_.details += labelled("becomes ", step.after) + sample.describe() +
                          comparison.describe("before", "after");
    }
    if (!Trigger(rule_, signature_, analysis_).fire(instance))
      verdict_.details +=
          "A `prefer` guard keeps the rule from firing here. If it is needed for that, write it "
          "after `if`.\n";
  }

  const Rule& rule_;
  std::shared_ptr<const Signature> signature_;
  const Corpus& corpus_;
  const CheckOptions& options_;
  Analysis analysis_;
  Trigger trigger_;
  Random random_;
  Sample nothing_;
  std::unordered_set<Term> tried_;
  Miss nearest_;
  RuleVerdict verdict_;
};

}  // namespace

RuleVerdict check_rule(const Rule& rule, const std::shared_ptr<const Signature>& signature,
                       const Corpus& corpus, const CheckOptions& options) {
  return RuleCheck(rule, signature, corpus, options).run();
}

std::string labelled(std::string_view label, const Term& term) {
  std::string text(label);
  for (const char c : to_text(term)) text.append(1, c).append(c == '\n' ? label.size() : 0, ' ');
  return text + "\n";
}

}  // namespace xqopt::check

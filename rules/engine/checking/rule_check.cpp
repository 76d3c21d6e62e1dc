#include "rules/engine/checking/rule_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/firings.h"
#include "rules/engine/checking/instances.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/plan_shrinking.h"

namespace xqopt::check {
namespace {

constexpr size_t kDocumentsForInstance = 6;
constexpr size_t kAttemptsForInstance = 12;
constexpr uint64_t kStepsOnInstance = 20'000;

uint64_t hash_of_name(std::string_view name) {
  uint64_t hash = 0;
  for (const char c : name) hash = hash * 131 + static_cast<uint8_t>(c);
  return hash;
}

bool reads_context(const Term& root) {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) { found = found || term.is("Context"); });
  return found;
}

/// Whether a pattern spells out a name test, a string, or a number beyond the smallest.
bool has_constants(const Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::Atom) {
    const std::string& text = pattern.atom.text();
    if (pattern.atom.is_literal()) return text != "0" && text != "1";
    return pattern.sort && pattern.sort->name == "node-test" && text != "node()" && text != "*";
  }
  return std::ranges::any_of(pattern.parts, has_constants) ||
         std::ranges::any_of(pattern.operands, [](const std::vector<Pattern>& group) {
           return std::ranges::any_of(group, has_constants);
         });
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
    // Built instances are smaller, but in a DAG those of real plans show more.
    if (signature_->is_dag()) try_harvested(options_.instances);
    try_built(corpus_);
    if (corpus_.specimens) try_built(*corpus_.specimens);
    if (!signature_->is_dag()) try_harvested(options_.instances / (needs_data_ ? 1 : 4));
    if (is_refuted()) return std::move(verdict_);
    if (!verdict_.instances.empty()) {
      verdict_.kind = RuleVerdict::Kind::Passed;
    } else if (!tried_.empty()) {
      verdict_.summary = "it fired only in plans that raise an error";
    } else {
      verdict_.summary = "it never fired";
      if (nearest_.where) {
        verdict_.details = fmt::format("{}: {} {}\n", nearest_.where.place(), nearest_.where.text(),
                                       nearest_.what);
      }
    }
    return std::move(verdict_);
  }

 private:
  enum class Trial : uint8_t { Missed, Fired, Telling };

  bool is_refuted() const { return verdict_.kind == RuleVerdict::Kind::Refuted; }
  bool wants_more(size_t instances) const {
    // Of several counterexamples, one is likely to shrink to a plain one.
    const size_t enough = options_.explains ? 5 : 1;
    if (is_refuted()) return refutations_ < enough && tried_.size() < tried_when_refuted_ + 200;
    return verdict_.instances.size() < instances;
  }
  Runner runner(const Term& root) const { return Runner({signature_, root}, kStepsOnInstance); }

  /// Places in the plans of generated queries.
  void try_harvested(size_t share) {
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
    const size_t wanted = verdict_.instances.size() + share;
    for (const Instance* instance : places) {
      if (wants_more(wanted)) try_instance(*instance, nullptr);
    }
  }

  /// Plans built around the left side. Until one meets the guards, it varies the one that got
  /// furthest; then it varies those that had something to show.
  void try_built(const Corpus& parts) {
    const InstanceMaker maker(rule_, *signature_, parts, analysis_);
    std::vector<Genome> telling;
    Genome furthest;
    int progress = -1;
    // A left side with more parts has more ways to go wrong.
    const size_t wanted = verdict_.instances.size() / (&parts == &corpus_ ? 2 : 1) +
                          options_.instances *
                              std::clamp<size_t>(maker.random_genome(random_).size(), 5, 20) * 3 /
                              20;
    for (size_t attempts = wanted * kAttemptsForInstance; attempts > 0 && wants_more(wanted);
         --attempts) {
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
      Miss miss;
      Trial trial = try_instance(*instance, telling.empty() ? &miss : nullptr);
      if (trial == Trial::Missed) {
        trial = try_prepared(*instance, telling.empty() ? &miss : nullptr);
      }
      if (trial == Trial::Telling) telling.push_back(genome);
      if (miss.progress > nearest_.progress) nearest_ = miss;
      const int reached = trial == Trial::Missed ? miss.progress : INT_MAX;
      if (reached < progress && attempts % 500 != 0) continue;  // Now and then, start afresh.
      progress = reached;
      furthest = std::move(genome);
    }
  }

  /// A rule may need to know the data. It shows that by firing only once it does.
  Trial try_prepared(const Instance& instance, Miss* miss) {
    constexpr int kMostVainPreparations = 400;
    if (!corpus_.prepare || (!needs_data_ && ++vain_preparations_ > kMostVainPreparations)) {
      return Trial::Missed;
    }
    const Sample& sample = random_.pick(corpus_.samples);
    const Term root =
        corpus_.prepare({signature_, with_all_classes(instance.root, sample)}, sample).root;
    const Term target = with_all_classes(instance.target, sample);
    const Trial trial =
        root == instance.root ? Trial::Missed : try_instance({root, target, &sample}, miss);
    needs_data_ = needs_data_ || trial != Trial::Missed;
    return trial;
  }

  Trial try_instance(const Instance& instance, Miss* miss) {
    if (tried_.contains(instance.root)) return Trial::Fired;
    const std::optional<Step> step = trigger_.fire(instance, miss);
    if (!step) return Trial::Missed;
    tried_.insert(instance.root);
    const Runner before = runner(instance.root);
    const Runner after = runner(step->fault ? instance.root : step->root);
    const bool has_one_input = instance.only != nullptr || !reads_context(instance.root);
    Hints hints;
    if (!has_one_input && random_.percent(has_constants_ ? 60 : 4)) {
      hints.add(before.plan());
      hints.add(after.plan());
    }
    size_t compared = 0;
    bool has_items = false;
    for (size_t i = 0; i < (has_one_input ? 1 : kDocumentsForInstance) && (i < 3 || compared > 0);
         ++i) {
      const Sample& sample = instance.only != nullptr ? *instance.only : choose_sample(i, hints);
      const Comparison comparison = compare(before, after, sample.context(), Errors::Composable);
      if (comparison || (step->fault && comparison.before.has_result())) {
        if (refutes_original(instance, *step)) return Trial::Fired;
        refute(instance, sample, step->fault ? Difference::None : comparison.difference);
        return Trial::Telling;
      }
      if (comparison.before.error && !verdict_.skips_errors && !comparison.before.gave_up) {
        verdict_.skips_errors = after.run(sample.context(), true).has_result();
      }
      compared += comparison.has_both_results() ? 1 : 0;
      has_items = has_items || !comparison.before.items.empty();
    }
    if (compared == 0) return Trial::Fired;
    verdict_.documents += compared;
    verdict_.instances.push_back(instance);
    return has_items || random_.percent(20) ? Trial::Telling : Trial::Fired;
  }

  /// The common documents lack the names and values that a rule may spell out, so with `hints` they
  /// are made for the instance.
  const Sample& choose_sample(size_t number, const Hints& hints) {
    // A rule must not open a missing document that the plan leaves alone.
    if (number + 1 == kDocumentsForInstance && random_.percent(50)) return own_sample_ = Sample();
    if (hints.inputs.empty()) return random_.pick(corpus_.samples);
    return own_sample_ = guided_sample(hints, {}, random_);
  }

  bool refutes_original(const Instance& instance, const Step& step) {
    if (options_.original == nullptr) return false;
    const std::optional<Step> own =
        Trigger(without_preferences(*options_.original), signature_, analysis_).fire(instance);
    return own && own->root == step.root;
  }

  /// `difference` is None for a firing that the engine rejects.
  void refute(const Instance& found, Sample sample, Difference difference) {
    verdict_.kind = RuleVerdict::Kind::Refuted;
    if (refutations_++ == 0) tried_when_refuted_ = tried_.size();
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
      if (found.only == nullptr) {
        sample =
            sample.shrunk([&](const Sample& input) { return fails(Term(instance.root), input); });
      }
    }
    const std::string details = describe(instance, step, sample);
    if (!verdict_.details.empty() && verdict_.details.size() <= details.size()) return;
    verdict_.details = details;
    verdict_.summary = step.fault ? "the result does not fit its place" : name_of(difference);
  }

  std::string describe(const Instance& instance, const Step& step, const Sample& sample) {
    std::string text = labelled("plan:   ", instance.root);
    if (step.fault) {
      text += step.fault->report();
    } else {
      const Comparison comparison =
          compare(runner(instance.root), runner(step.root), sample.context(), Errors::Composable);
      if (step.before != instance.root) text += labelled("where   ", step.before);
      text += labelled("becomes ", step.after) +
              (reads_context(instance.root) ? sample.describe() : "") +
              comparison.describe("before", "after");
    }
    if (Trigger(rule_, signature_, analysis_).fire(instance)) return text;
    return text +
           "A `prefer` guard stops the rule here. If it is needed for that, write it after `if`.\n";
  }

  const Rule& rule_;
  std::shared_ptr<const Signature> signature_;
  const Corpus& corpus_;
  const CheckOptions& options_;
  Analysis analysis_;
  Trigger trigger_;
  Random random_;
  bool has_constants_ = has_constants(rule_.left) || has_constants(rule_.right);
  Sample own_sample_;
  std::unordered_set<Term> tried_;
  size_t refutations_ = 0;
  size_t tried_when_refuted_ = 0;
  bool needs_data_ = false;
  int vain_preparations_ = 0;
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

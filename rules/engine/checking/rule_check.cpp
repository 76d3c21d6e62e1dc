#include "rules/engine/checking/rule_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "algebra/registry.h"
#include "rules/engine/checking/assumptions.h"
#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/edge_inputs.h"
#include "rules/engine/checking/instances.h"
#include "rules/engine/checking/population.h"
#include "rules/engine/checking/refutation.h"
#include "rules/engine/checking/variations.h"

namespace xqopt::check {
namespace {

constexpr size_t kDocumentsForInstance = 6;
constexpr size_t kDocumentsForPool = 3;
constexpr size_t kAttemptsForInstance = 12;

uint64_t hash_of_name(std::string_view name) {
  uint64_t hash = 0;
  for (const char c : name) hash = hash * 131 + static_cast<uint8_t>(c);
  return hash;
}

Hints hints_of(const Rule& rule) {
  Hints hints;
  hints.add(rule);
  return hints;
}

bool any_part(const Pattern& pattern, const std::function<bool(const Pattern&)>& test) {
  const auto any_of = [&](const std::vector<Pattern>& parts) {
    return std::ranges::any_of(parts, [&](const Pattern& part) { return any_part(part, test); });
  };
  return test(pattern) || any_of(pattern.parts) || std::ranges::any_of(pattern.operands, any_of);
}

/// Whether a pattern spells out a name test, a string, or a number beyond the smallest.
bool has_constants(const Pattern& pattern) {
  return any_part(pattern, [](const Pattern& part) {
    if (part.kind != Pattern::Kind::Atom) return false;
    const std::string& text = part.atom.text();
    if (part.atom.is_literal()) return text != "0" && text != "1";
    return part.sort && part.sort->name == "node-test" && text != "node()" && text != "*";
  });
}

bool has_choices(const Pattern& left) {
  return any_part(left, [](const Pattern& part) {
    return part.kind == Pattern::Kind::Alternatives || part.operators.size() > 1;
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
    // Built instances go first since they shrink to plainer counterexamples. But a rule for a DAG
    // seldom fires on them, and often does on the plans of queries.
    if (signature_->is_dag()) try_harvested(options_.instances);
    try_built(corpus_);
    if (corpus_.specimens) try_built(*corpus_.specimens);
    if (!signature_->is_dag()) try_harvested(options_.instances / (needs_data_ ? 1 : 4));
    if (!is_refuted()) try_edge_values();
    if (is_refuted()) return std::move(verdict_);
    if (!verdict_.instances.empty()) {
      verdict_.not_covered = coverage_.gaps(rule_, *signature_, verdict_.instances);
      verdict_.kind = RuleVerdict::Kind::Passed;
    } else if (firings_ > 0) {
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
  enum class Trial : uint8_t {
    Missed,   ///< The rule did not fire.
    Fired,    ///< It did, but the results were errors or empty, which are much alike in any plan.
    Telling,  ///< The instance is worth varying.
  };

  bool is_refuted() const { return verdict_.kind == RuleVerdict::Kind::Refuted; }
  bool wants_more(size_t instances) const {
    // Shrinking can get stuck, so the search goes on a little, and shows the shortest of five.
    const size_t enough = options_.explains ? 5 : 1;
    if (is_refuted()) return refutations_ < enough && firings_ < firings_when_refuted_ + 200;
    return verdict_.instances.size() < instances;
  }
  bool is_lawful(const Term& root) const { return has_binders_apart(root, *signature_); }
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
    // A left side with more parts has more ways to go wrong. So has one with `holding`, which may
    // stand for a loop, a branch or any other context.
    const bool holds = any_part(
        rule_.left, [](const Pattern& part) { return part.kind == Pattern::Kind::Holding; });
    const size_t weight =
        std::clamp<size_t>(maker.random_genome(random_).size(), 5, 20) * (holds ? 8 : 3);
    const size_t wanted =
        verdict_.instances.size() / (&parts == &corpus_ ? 2 : 1) + options_.instances * weight / 20;
    for (size_t attempts = wanted * kAttemptsForInstance; attempts > 0 && wants_more(wanted);
         --attempts) {
      Genome genome = maker.random_genome(random_);
      if (!furthest.empty() && random_.percent(telling.empty() ? 85 : 65)) {
        genome = crossed(telling.empty() ? furthest : random_.pick(telling), genome, random_);
      }
      std::optional<Instance> instance = maker.make(genome);
      if (!instance || !is_lawful(instance->root)) continue;
      Miss miss;
      const Trial trial = try_with_or_without_guide(*instance, telling.empty() ? &miss : nullptr);
      if (trial == Trial::Telling) telling.push_back(genome);
      if (miss.progress > nearest_.progress) nearest_ = miss;
      const int reached = trial == Trial::Missed ? miss.progress : INT_MAX;
      if (reached < progress && attempts % 500 != 0) continue;  // Now and then, start afresh.
      progress = reached;
      furthest = std::move(genome);
    }
  }

  /// Plans with the values of pools, on documents with those values: new ones, and variations of
  /// those that fired. A rule that mentions types, or that stands for several, gets more.
  void try_edge_values() {
    const size_t share =
        options_.instances * (hints_.types.empty() && !has_choices(rule_.left) ? 4 : 6);
    try_bred(corpus_, corpus_.specimens ? share * 2 / 3 : share);
    if (corpus_.specimens) try_bred(*corpus_.specimens, share / 2);
    const size_t wanted = verdict_.instances.size() + options_.instances;
    for (size_t attempts = options_.instances * 3;
         attempts > 0 && !ordinary_.empty() && wants_more(wanted); --attempts) {
      const Instance& model = random_.pick(ordinary_);
      EdgeInput& input = edge_inputs_[random_.next()];
      ValueTerms values(input.pool(), hints_, corpus_);
      const Instance instance = with_other_values(model, values, random_);
      // The same plan may show more on other documents.
      if (InputsRead(instance.root).anything()) tried_.erase(instance.root);
      if (is_lawful(instance.root) || !is_lawful(model.root)) {
        try_instance(instance, nullptr, &input);
      }
    }
  }

  /// Plans that a Population breeds from `parts`, on the documents of pools. The tables of the
  /// specimens are written to join with each other, so no value of a pool takes their place.
  void try_bred(const Corpus& parts, size_t share) {
    const InstanceMaker maker(rule_, *signature_, parts, analysis_);
    const size_t wanted = verdict_.instances.size() + share;
    Population population;
    for (size_t attempts = share * (signature_->is_dag() ? 8 : 4);
         attempts > 0 && wants_more(wanted); --attempts) {
      const Genome genome = population.propose(maker.random_genome(random_), random_);
      EdgeInput& input = edge_inputs_[genome.back()];
      const bool is_lean = Random(genome.front(), 1).percent(60);
      ValueTerms values(input.pool(), hints_, corpus_, is_lean);
      const std::optional<Instance> instance =
          maker.make(genome, &parts == &corpus_ ? &values : nullptr);
      if (!instance || !is_lawful(instance->root)) continue;
      const size_t known = verdict_.instances.size();
      if (try_with_or_without_guide(*instance, nullptr, &input) == Trial::Telling) {
        population.accept(last_results_, instance->root.size(), random_);
      }
      if (verdict_.instances.size() > known) coverage_.note_values(values.used);
    }
  }

  /// If the rule does not fire, it may need a data guide, so it is tried again with that of a
  /// sample.
  Trial try_with_or_without_guide(const Instance& instance, Miss* miss,
                                  EdgeInput* input = nullptr) {
    // A guide takes time to make, and most rules have no use for one. One that has not fired yet
    // may.
    const int most_in_vain = firings_ == 0 ? 4000 : 400;
    if (const Trial plain = try_instance(instance, miss, input); plain != Trial::Missed) {
      return plain;
    }
    if (!corpus_.prepare || (!needs_data_ && ++vain_preparations_ > most_in_vain)) {
      return Trial::Missed;
    }
    const Sample& sample = input == nullptr ? random_.pick(corpus_.samples) : input->sample(0);
    const Term root =
        corpus_.prepare({signature_, with_all_classes(instance.root, sample)}, sample).root;
    const Term target = with_all_classes(instance.target, sample);
    const Trial trial =
        root == instance.root ? Trial::Missed : try_instance({root, target, &sample}, miss);
    needs_data_ = needs_data_ || trial != Trial::Missed;
    return trial;
  }

  /// Fires the rule and compares the plans: on the documents of `input`, or else on ordinary ones.
  Trial try_instance(const Instance& instance, Miss* miss, EdgeInput* input = nullptr) {
    if (tried_.contains(instance.root)) return Trial::Fired;
    const std::optional<Step> step = trigger_.fire(instance, miss);
    if (!step) return Trial::Missed;
    tried_.insert(instance.root);
    ++firings_;
    const Runner before = runner(instance.root);
    const Runner after = runner(step->fault ? instance.root : step->root);
    const InputsRead reads(instance.root);
    const bool has_one_input = instance.only != nullptr || !reads.anything();
    Hints hints;
    if (!has_one_input && input == nullptr && random_.percent(has_constants_ ? 60 : 4)) {
      hints.add(before.plan());
      hints.add(after.plan());
    }
    const size_t runs = has_one_input      ? 1
                        : input != nullptr ? kDocumentsForPool
                                           : kDocumentsForInstance;
    const size_t patience = input != nullptr ? 2 : 3;  // For a plan that has only raised errors.
    size_t compared = 0;
    bool has_items = false;
    last_results_ = 0;
    for (size_t i = 0; i < runs && (i < patience || compared > 0); ++i) {
      const Sample& sample = instance.only != nullptr ? *instance.only
                             : input == nullptr       ? choose_sample(i, hints)
                             : has_one_input          ? corpus_.samples[0]
                                                      : input->sample(i);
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
      for (const Sample::Part& part : sample.parts()) {
        if (comparison.has_both_results() && reads(part.input)) coverage_.note_document(part);
      }
      if (input != nullptr) last_results_ = last_results_ * 31 + comparison.before.hash();
      has_items = has_items || !comparison.before.items.empty();
    }
    if (compared == 0) return Trial::Fired;
    verdict_.documents += compared;
    verdict_.instances.push_back({instance.root, step->before});
    if (instance.only == nullptr && input == nullptr) {
      ordinary_.push_back(verdict_.instances.back());
    }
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
  void refute(const Instance& found, const Sample& sample, Difference difference) {
    verdict_.kind = RuleVerdict::Kind::Refuted;
    if (refutations_++ == 0) firings_when_refuted_ = firings_;
    if (!options_.explains) return;
    Refutation refutation = explain_refutation(found, sample, difference, trigger_,
                                               Trigger(rule_, signature_, analysis_));
    if (!verdict_.details.empty() && verdict_.details.size() <= refutation.details.size()) return;
    verdict_.details = std::move(refutation.details);
    verdict_.summary = std::move(refutation.summary);
  }

  const Rule& rule_;
  std::shared_ptr<const Signature> signature_;
  const Corpus& corpus_;
  const CheckOptions& options_;
  Analysis analysis_;
  Trigger trigger_;
  Random random_;
  bool has_constants_ = has_constants(rule_.left) || has_constants(rule_.right);
  Hints hints_ = hints_of(rule_);
  EdgeInputs edge_inputs_{hints_, options_.seed + hash_of_name(rule_.name), options_.instances};
  Coverage coverage_;
  std::vector<Instance> ordinary_;  // The instances with no guide and no pool, to vary.
  Sample own_sample_;
  std::unordered_set<Term> tried_;
  size_t refutations_ = 0;
  // A hash of what the last instance gave on the documents of its pool.
  uint64_t last_results_ = 0;
  size_t firings_ = 0;
  size_t firings_when_refuted_ = 0;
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

}  // namespace xqopt::check

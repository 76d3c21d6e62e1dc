#include "rules/engine/checking/differential.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>

#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/equivalence.h"
#include "rules/engine/checking/fact_check.h"
#include "rules/engine/checking/preparation.h"
#include "rules/engine/checking/queries.h"
#include "rules/engine/checking/workers.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/explain.h"

namespace xqopt::check {
namespace {

constexpr size_t kQueriesInTask = 25;

Plan read_generated(const std::string& text) { return read_query(make_source("<query>", text)); }

/// An algebra with some of its rules.
struct Configuration {
  Optimizer optimizer;
  std::set<std::string> disabled;
  Preparation prepare;  ///< If set, a plan is for one document.

  const std::string& algebra() const { return optimizer.rules().signature->name; }
  Plan translated(const Plan& core, const Sample& sample) const {
    const Plan plan = translate(core, find_algebra(algebra()));
    return prepare ? prepare(plan, sample) : plan;
  }
};

Configuration subset_of(RuleSet rules, size_t kept_percent, Random& random) {
  std::set<std::string> disabled;
  for (const RulePtr& rule : rules.rules) {
    if (random.percent(kept_percent)) continue;
    disabled.insert(rule->name);
    rules.disable(rule->name);
  }
  return {Optimizer(std::move(rules)), std::move(disabled)};
}

/// Runs a plan by its meanings, and holds both its result and its inferred facts against the run.
std::optional<std::string> false_claim(const Runner& core, const Outcome& expected,
                                       const Plan& plan, const Sample& sample) {
  if (auto fact = FactCheck(plan).find_false_fact(sample.context(), kStepsOnSample)) return fact;
  const Comparison comparison = compare(core, expected, Runner::judge(plan), sample.context());
  if (!comparison) return std::nullopt;
  return comparison.describe("core", "by the meanings of " + plan.signature->name);
}

/// A query that went wrong in a configuration, made as small as it gets.
class Suspect {
 public:
  Suspect(const Configuration& configuration, const Query& query, Sample sample)
      : configuration_(configuration), sample_(std::move(sample)) {
    const Fault fault = fault_of(query.text(), sample_);
    text_ = shrink_query(query, [&](const std::string& text) {
              return fault_of(text, sample_) == fault;
            }).text();
    sample_ = sample_.restricted_to(
        [&](const InputName& input) { return text_.find(input.name) != std::string::npos; });
    sample_ =
        sample_.shrunk([&](const Sample& smaller) { return fault_of(text_, smaller) == fault; });
  }

  FuzzFailure failure(const std::string& origin) const {
    std::string fields = fmt::format("algebra: {}\n", configuration_.algebra());
    std::string disabled;
    for (const std::string& rule : configuration_.disabled) {
      disabled += (disabled.empty() ? "disable: " : ", ") + rule;
    }
    if (!disabled.empty()) fields += disabled + "\n";
    if (configuration_.prepare) fields += "guide: yes\n";
    const std::string head = fmt::format("query: {}\n", text_);
    const Plan core = read_generated(text_);
    std::vector<Firing> firings;
    try {
      RewriteOptions options;
      options.on_firing = [&](const Firing& firing) { firings.push_back(firing); };
      const Plan start = configuration_.translated(core, sample_);
      const Runner plan(configuration_.optimizer.optimize(start, options).plan());
      const Runner reference = Runner::judge(core);
      const Counterexample example{sample_, compare(reference, plan, sample_.context())};
      if (!example.comparison) {
        const std::optional<std::string> claim =
            false_claim(reference, example.comparison.before, plan.plan(), sample_);
        return {origin + ": a meaning or an inferred fact is wrong",
                head + sample_.describe() + claim.value_or(""),
                fields + section_text("query", text_) + sample_.case_sections()};
      }
      const Blame blame = find_blame(reference, start, firings, example.sample.context()).value();
      return {fmt::format("{}: {} changes the result ({})", origin,
                          blame.firing == nullptr ? "the translation or an evaluator"
                                                  : blame.firing->rule->name,
                          name_of(blame.comparison.difference)),
              head + example.sample.describe() +
                  blame.comparison.describe("core", configuration_.algebra()) +
                  (blame.firing == nullptr ? "" : describe_firing(*blame.firing)),
              fields + case_sections(text_, example)};
    } catch (const Error& error) {
      return {origin + ": there is no plan",
              head + (disabled.empty() ? "" : disabled + "\n") + error.report(),
              fields + section_text("query", text_) + sample_.case_sections()};
    }
  }

 private:
  enum class Fault : uint8_t { None, NoPlan, Differs, FalseClaim };

  Fault fault_of(const std::string& text, const Sample& sample) const {
    std::optional<Plan> core;
    try {
      core = read_generated(text);
      const Plan plan =
          configuration_.optimizer.optimize(configuration_.translated(*core, sample)).plan();
      const Runner reference = Runner::judge(*core);
      if (compare(reference, Runner(plan), sample.context())) return Fault::Differs;
      return false_claim(reference, reference.run(sample.context()), plan, sample)
                 ? Fault::FalseClaim
                 : Fault::None;
    } catch (const Error&) {
      return core ? Fault::NoPlan : Fault::None;
    }
  }

  const Configuration& configuration_;
  Sample sample_;
  std::string text_;
};

/// The work of one process.
class FuzzTask {
 public:
  FuzzTask(const FuzzOptions& options, size_t task) : options_(options) {
    Random random(~options.seed, task);
    for (size_t i = 0; i < options.documents * 4; ++i) samples_.push_back(plain_sample(random));
    for (const RuleSet& rules : options.rule_sets) {
      fixed_.emplace_back().push_back(subset_of(rules, 0, random));
      fixed_.back().push_back({Optimizer(rules)});
      if (Preparation prepare = preparation_for(rules.signature)) {
        fixed_.back().push_back({Optimizer(rules), {}, std::move(prepare)});
      }
    }
    const size_t end = std::min((task + 1) * kQueriesInTask, options.queries);
    for (size_t query = task * kQueriesInTask; query < end; ++query) {
      if (summary.failures.size() < options.most_failures) try_query(query);
    }
  }

  FuzzSummary summary;

 private:
  /// A query with what Core makes of each sample.
  struct Subject {
    Query query;
    Runner reference;
    std::vector<Sample> samples;
    std::vector<Outcome> expected;
    bool checks_claims = false;  ///< Whether its plans run by their meanings too, which is slow.
  };

  /// A query whose result is always empty shows little, so it gets some other chances.
  Subject generate_subject(Random& random, const ValuePool* pool) {
    random.shuffle(samples_);
    std::vector<Sample> samples;
    for (size_t i = 0; i < options_.documents; ++i) {
      if (pool == nullptr) samples_[i].context();  // A copy then shares the parsed document.
      samples.push_back(pool == nullptr ? samples_[i] : edge_sample(no_hints_, *pool, random));
    }
    for (int chances = 3;; --chances) {
      const size_t size = random.between(4, 26);
      const Query query =
          pool == nullptr ? generate_query(random, size) : generate_query(random, size, *pool);
      note_activity(query.text());
      Subject subject{query, Runner::judge(read_generated(query.text()))};
      for (const Sample& sample : samples) {
        subject.expected.push_back(subject.reference.run(sample.context()));
      }
      const bool is_dull = std::ranges::all_of(
          subject.expected, [](const Outcome& one) { return one.items.empty(); });
      if (is_dull && chances > 0) continue;
      subject.samples = std::move(samples);
      return subject;
    }
  }

  void try_query(size_t number) {
    Random random(options_.seed, number);
    std::optional<ValuePool> pool;
    if (number % 2 == 1) pool.emplace(no_hints_, random);
    Subject subject = generate_subject(random, pool ? &*pool : nullptr);
    subject.checks_claims = number % 5 == 0;
    const std::string text = subject.query.text();
    for (size_t i = 0; i < subject.expected.size(); ++i) {
      const Outcome& outcome = subject.expected[i];
      ++summary.pairs;
      summary.with_result += outcome.has_result() ? 1 : 0;
      summary.with_items += outcome.items.empty() ? 0 : 1;
      // On edge values, XQuery leaves much to the implementation, so another one is no oracle.
      if (options_.exports && !pool) {
        add_export(text, subject.reference, outcome, subject.samples[i]);
      }
    }
    for (size_t a = 0; a < options_.rule_sets.size(); ++a) {
      Random own = random;  // The same subset, whichever other algebras are tested.
      const Configuration some = subset_of(options_.rule_sets[a], own.between(40, 92), own);
      std::vector<const Configuration*> configurations;
      for (const Configuration& configuration : fixed_[a]) configurations.push_back(&configuration);
      configurations.push_back(&some);
      note_activity(fmt::format("in {}: {}", some.algebra(), text));
      std::vector<Term> tried;
      for (const Configuration* configuration : configurations) {
        const Sample* sample = find_fault(*configuration, subject, tried);
        if (sample == nullptr) continue;
        const std::string origin =
            fmt::format("query {} of seed {} in {}", number + 1, options_.seed, some.algebra());
        summary.failures.push_back(Suspect(*configuration, subject.query, *sample).failure(origin));
        break;
      }
    }
  }

  const Sample* find_fault(const Configuration& configuration, const Subject& subject,
                           std::vector<Term>& tried) {
    Optimization optimization;
    try {
      optimization = configuration.optimizer.optimize(
          configuration.translated(subject.reference.plan(), subject.samples[0]));
    } catch (const Error&) {
      return subject.samples.data();
    }
    summary.firings += optimization.firings;
    if (std::ranges::count(tried, optimization.plan().root) > 0) return nullptr;
    tried.push_back(optimization.plan().root);
    const Runner plan(optimization.plan());
    for (size_t i = 0; i < (configuration.prepare ? 1 : subject.expected.size()); ++i) {
      if (compare(subject.reference, subject.expected[i], plan, subject.samples[i].context())) {
        return &subject.samples[i];
      }
    }
    if (!subject.checks_claims) return nullptr;
    // On one document: that on which the query gives most.
    const auto fullest = std::ranges::max_element(
        subject.expected, {}, [](const Outcome& one) { return one.items.size(); });
    const size_t i = configuration.prepare ? 0 : fullest - subject.expected.begin();
    return false_claim(subject.reference, subject.expected[i], plan.plan(), subject.samples[i])
               ? &subject.samples[i]
               : nullptr;
  }

  void add_export(const std::string& text, const Runner& reference, const Outcome& outcome,
                  const Sample& sample) {
    const std::optional<std::string> result = outcome.serialized();
    if (!result || !reference.run(sample.context(), true).has_result() ||
        depends_on_tree_order(reference, outcome, sample.context())) {
      return;
    }
    summary.exported += fmt::format("{}\t{}\t{}\n", text, sample.parts()[0].tree.to_xml(), *result);
  }

  const FuzzOptions& options_;
  Hints no_hints_;
  std::vector<Sample> samples_;  // For the queries with no pool.
  // For each algebra: no rules, all, and all with knowledge of the data.
  std::deque<std::deque<Configuration>> fixed_;
};

}  // namespace

FuzzSummary fuzz(const FuzzOptions& options) {
  // ANTLR builds its prediction tables as it parses. Parsing some queries before the fork saves
  // each worker from building them again.
  Random random(0);
  for (size_t i = 0; i < options.queries / kQueriesInTask && i < 200; ++i) {
    read_generated(generate_query(random, 20).text());
  }

  const auto work = [&](size_t task) {
    const FuzzSummary part = FuzzTask(options, task).summary;
    std::vector<std::string> fields = {std::to_string(part.pairs), std::to_string(part.with_result),
                                       std::to_string(part.with_items),
                                       std::to_string(part.firings), part.exported};
    for (const FuzzFailure& failure : part.failures) {
      fields.insert(fields.end(), {failure.title, failure.report, failure.case_body});
    }
    return fields;
  };
  FuzzSummary summary;
  const auto done = [&](size_t task, const TaskResult& result) {
    const std::vector<std::string>& fields = result.fields;
    if (result.fault.empty()) {
      summary.pairs += std::stoul(fields[0]);
      summary.with_result += std::stoul(fields[1]);
      summary.with_items += std::stoul(fields[2]);
      summary.firings += std::stoul(fields[3]);
      summary.exported += fields[4];
    } else {
      summary.failures.push_back({"a worker stopped", result.fault + "\n"});
    }
    for (size_t at = 5; at < fields.size() && summary.failures.size() < options.most_failures;
         at += 3) {
      summary.failures.push_back({fields[at], fields[at + 1], fields[at + 2]});
    }
    if (options.progress) options.progress(std::min((task + 1) * kQueriesInTask, options.queries));
    return summary.failures.size() < options.most_failures;
  };
  run_tasks((options.queries + kQueriesInTask - 1) / kQueriesInTask, options.jobs, work, done);
  return summary;
}

}  // namespace xqopt::check

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/rule_check.h"
#include "rules/engine/checking/rule_variants.h"
#include "rules/engine/checking/warnings.h"
#include "rules/engine/checking/workers.h"
#include "tools/api/bench.h"
#include "tools/api/parts/cycles.h"
#include "tools/api/parts/listening.h"
#include "tools/api/parts/rule_choice.h"
#include "tools/api/parts/text.h"

namespace xqopt::api {
namespace {

using parts::counted;
using parts::on_one_line;

std::string effort(const check::RuleVerdict& verdict) {
  return fmt::format("{}, {}{}", counted(verdict.instances.size(), "instance"),
                     counted(verdict.documents, "document"),
                     verdict.skips_errors ? "; it skips errors" : "");
}

const char* kind_name(check::RuleWarning::Kind kind) {
  using enum check::RuleWarning::Kind;
  return kind == Grows      ? "grows"
         : kind == Loops    ? "loops"
         : kind == Shadowed ? "shadowed"
                            : "overlap";
}

class Checking {
 public:
  explicit Checking(const CheckOptions& given)
      : given_(given),
        rules_(parts::RuleChoice(given).load()),
        options_{given.seed, given.instances.value_or(check::CheckOptions().instances)},
        chosen_(parts::chosen_rules(rules_, given.only)),
        corpus_(parts::corpus_for(rules_, options_)) {}

  CheckReport check_rules() {
    size_t width = 0;
    for (const RulePtr& rule : chosen_) width = std::max(width, rule->name.size());
    CheckReport report;
    std::set<std::string> warned;
    const auto done = [&](size_t task, const check::TaskResult& result) {
      const std::vector<std::string> fields =
          result.fault.empty()
              ? result.fields
              : std::vector<std::string>{"crashed", "", result.fault, "0", "0", ""};
      RuleVerdict& verdict = report.verdicts.emplace_back(
          RuleVerdict{chosen_[task]->name, chosen_[task]->origin(), fields[0], fields[1], fields[2],
                      std::stoul(fields[3]), std::stoul(fields[4])});
      std::istringstream phrases(fields[5]);
      for (std::string phrase; std::getline(phrases, phrase);) {
        verdict.not_covered.push_back(phrase);
      }
      verdict.report = fmt::format("{:<9} {:<{}}  {}{}\n{}", verdict.verdict, verdict.rule, width,
                                   verdict.summary,
                                   verdict.verdict == "passed" ? "" : " (" + verdict.origin + ")",
                                   parts::prefixed(verdict.details, "    "));
      if (given_.on_verdict) given_.on_verdict(verdict);
      for (size_t at = 6; at < fields.size(); at += 3) {
        if (!warned.insert(fields[at]).second) continue;
        report.warnings.push_back({verdict.rule, fields[at + 1], fields[at + 2]});
      }
      return true;
    };
    check::run_tasks(
        chosen_.size(), given_.jobs, [&](size_t task) { return check_one(chosen_[task]); }, done);
    if (given_.warnings) report.cycles = parts::open_cycles(rules_, chosen_);
    return report;
  }

  MutationReport check_mutants() {
    std::vector<check::Mutant> mutants;
    for (const RulePtr& rule : chosen_) {
      std::ranges::move(check::mutants_of(*rule), std::back_inserter(mutants));
    }
    options_.explains = false;
    const auto work = [&](size_t task) {
      options_.original = rules_.find(mutants[task].rule.name).get();
      const check::RuleVerdict verdict =
          check::check_rule(mutants[task].rule, rules_.signature, corpus_, options_);
      return verdict.kind == Verdict::Refuted ? std::vector<std::string>()
                                              : std::vector{effort(verdict)};
    };
    MutationReport report;
    size_t refuted = 0;
    const auto done = [&](size_t task, const check::TaskResult& result) {
      const check::Mutant& mutant = mutants[task];
      MutantVerdict& verdict = report.mutants.emplace_back(
          MutantVerdict{mutant.rule.name, mutant.rule.origin(), on_one_line(mutant.dropped.text()),
                        result.fault.empty() && result.fields.empty()});
      if (verdict.refuted) {
        parts::show_progress(fmt::format("{} of {} mutants refuted", ++refuted, mutants.size()));
      } else {
        verdict.report = fmt::format(
            "survived  {} without `{}` ({}; {})\n", verdict.rule, verdict.guard, verdict.origin,
            result.fault.empty() ? result.fields[0] : on_one_line(result.fault));
      }
      if (given_.on_mutant) given_.on_mutant(verdict);
      return true;
    };
    check::run_tasks(mutants.size(), given_.jobs, work, done);
    return report;
  }

 private:
  using Verdict = check::RuleVerdict::Kind;

  /// What a worker hands back: the verdict, its summary, its details, its instances and documents,
  /// and what was not covered, a phrase a line; then a key, a kind and a text for each warning.
  std::vector<std::string> check_one(const RulePtr& rule) const {
    const check::RuleVerdict verdict =
        check::check_rule(*rule, rules_.signature, corpus_, options_);
    std::vector<std::string> fields = {verdict.kind == Verdict::Refuted ? "refuted" : "untested",
                                       verdict.summary, verdict.details};
    if (verdict.kind == Verdict::Passed) {
      fields = {"passed", effort(verdict) + check::not_covered_clause(verdict.not_covered), ""};
    }
    fields.insert(fields.end(), {std::to_string(verdict.instances.size()),
                                 std::to_string(verdict.documents), ""});
    for (const std::string& phrase : verdict.not_covered) fields.back() += phrase + "\n";
    if (!given_.warnings) return fields;
    for (const check::RuleWarning& warning :
         check::find_warnings(rule, rules_, verdict.instances)) {
      fields.insert(fields.end(), {warning.key, kind_name(warning.kind), warning.report});
    }
    return fields;
  }

  const CheckOptions& given_;
  RuleSet rules_;
  check::CheckOptions options_;
  std::vector<RulePtr> chosen_;
  check::Corpus corpus_;
};

}  // namespace

CheckReport Workbench::check(const CheckOptions& options) const {
  return bench_->call([&] { return Checking(options).check_rules(); });
}

MutationReport Workbench::mutate(const CheckOptions& options) const {
  return bench_->call([&] { return Checking(options).check_mutants(); });
}

size_t CheckReport::count(std::string_view verdict) const {
  return std::ranges::count(verdicts, verdict, &RuleVerdict::verdict);
}

std::string CheckReport::summary() const {
  return fmt::format("{} passed, {} refuted, {} untested{}{}", count("passed"), count("refuted"),
                     count("untested"),
                     count("crashed") == 0 ? "" : fmt::format(", {} crashed", count("crashed")),
                     warnings.empty() ? "" : "; " + counted(warnings.size(), "warning"));
}

size_t MutationReport::percent_refuted() const {
  if (mutants.empty()) return 100;
  return std::ranges::count_if(mutants, &MutantVerdict::refuted) * 100 / mutants.size();
}

std::string MutationReport::summary() const {
  return fmt::format("mutation score: {} of {} refuted, {}%",
                     std::ranges::count_if(mutants, &MutantVerdict::refuted),
                     counted(mutants.size(), "mutant"), percent_refuted());
}

}  // namespace xqopt::api

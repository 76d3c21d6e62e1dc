#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/rule_check.h"
#include "rules/engine/checking/rule_variants.h"
#include "rules/engine/checking/warnings.h"
#include "rules/engine/checking/workers.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/progress.h"
#include "tools/xqopt/rule_choice.h"
#include "tools/xqopt/search_options.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

using Verdict = check::RuleVerdict::Kind;

std::string on_one_line(std::string_view text) {
  std::string line;
  for (const char c : text) {
    const bool is_space = c == ' ' || c == '\n';
    if (!is_space || !line.ends_with(' ')) line += is_space ? ' ' : c;
  }
  return line;
}

std::string effort(const check::RuleVerdict& verdict) {
  return fmt::format("{}, {}{}", counted(verdict.instances.size(), "instance"),
                     counted(verdict.documents, "document"),
                     verdict.skips_errors ? "; it skips errors" : "");
}

class Checking {
 public:
  explicit Checking(const Arguments& arguments)
      : arguments_(arguments),
        rules_(RuleChoice(arguments, arguments.operands).load()),
        options_{chosen_seed(arguments),
                 arguments.positive_number("--instances", check::CheckOptions().instances)},
        jobs_(chosen_jobs(arguments)),
        chosen_(choose_rules()),
        corpus_(load_rules(rules_.signature->name, {"default"}), options_.seed,
                std::clamp<size_t>(options_.instances * 3 / 4, 100, 3000)) {}

  Status check_rules() {
    size_t width = 0;
    for (const RulePtr& rule : chosen_) width = std::max(width, rule->name.size());
    std::map<std::string, size_t> counts;
    std::set<std::string> warned;
    std::string warnings;
    const size_t with_terms = arguments_.has("--only") ? SIZE_MAX : 5;
    const auto done = [&](size_t task, const check::TaskResult& result) {
      const Rule& rule = *chosen_[task];
      const std::vector<std::string> fields =
          result.fault.empty() ? result.fields
                               : std::vector<std::string>{"crashed", "", result.fault};
      ++counts[fields[0]];
      clear_progress();
      write_output(fmt::format("{:<9} {:<{}}  {}{}\n{}", fields[0], rule.name, width, fields[1],
                               fields[0] == "passed" ? "" : " (" + rule.origin() + ")",
                               prefixed(fields[2], "    ")));
      for (size_t at = 3; at < fields.size(); at += 2) {
        if (!warned.insert(fields[at]).second) continue;
        const std::string& text = fields[at + 1];
        warnings += warned.size() <= with_terms ? text : text.substr(0, text.find('\n') + 1);
      }
      return true;
    };
    check::run_tasks(
        chosen_.size(), jobs_, [&](size_t task) { return check_one(chosen_[task]); }, done);
    if (warned.size() > with_terms) {
      warnings += "note: --only RULE shows the terms for one rule's warnings\n";
    }
    report(warnings);
    write_output(
        fmt::format("{} passed, {} refuted, {} untested{}{}\n", counts["passed"], counts["refuted"],
                    counts["untested"],
                    counts["crashed"] == 0 ? "" : fmt::format(", {} crashed", counts["crashed"]),
                    warned.empty() ? "" : "; " + counted(warned.size(), "warning")));
    const bool fails = counts["refuted"] + counts["crashed"] > 0 ||
                       (counts["untested"] > 0 && arguments_.has("--require-coverage"));
    return fails ? kNegativeVerdict : kFine;
  }

  Status check_mutants(uint64_t least_percent) {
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
    size_t refuted = 0;
    check::run_tasks(
        mutants.size(), jobs_, work, [&](size_t task, const check::TaskResult& result) {
          const check::Mutant& mutant = mutants[task];
          if (result.fault.empty() && result.fields.empty()) {
            show_progress(fmt::format("{} of {} mutants refuted", ++refuted, mutants.size()));
            return true;
          }
          clear_progress();
          write_output(
              fmt::format("survived  {} without `{}` ({}; {})\n", mutant.rule.name,
                          on_one_line(mutant.dropped.text()), mutant.rule.origin(),
                          result.fault.empty() ? result.fields[0] : on_one_line(result.fault)));
          return true;
        });
    clear_progress();
    const size_t percent = mutants.empty() ? 100 : refuted * 100 / mutants.size();
    write_output(fmt::format("mutation score: {} of {} refuted, {}%\n", refuted,
                             counted(mutants.size(), "mutant"), percent));
    return percent < least_percent ? kNegativeVerdict : kFine;
  }

 private:
  std::vector<RulePtr> choose_rules() const {
    std::vector<RulePtr> chosen;
    for (const std::string& name : arguments_.values("--only")) {
      std::ranges::copy(rules_named(rules_, name), std::back_inserter(chosen));
    }
    if (rules_.rules.empty()) throw Error("", "these files have no rule to check");
    return chosen.empty() ? rules_.rules : chosen;
  }

  /// The verdict, its summary and its details; then a key and a text for each warning.
  std::vector<std::string> check_one(const RulePtr& rule) const {
    const check::RuleVerdict verdict =
        check::check_rule(*rule, rules_.signature, corpus_, options_);
    std::vector<std::string> fields = {verdict.kind == Verdict::Refuted ? "refuted" : "untested",
                                       verdict.summary, verdict.details};
    if (verdict.kind == Verdict::Passed) {
      fields = {"passed", effort(verdict) + check::not_covered_clause(verdict.not_covered), ""};
    }
    if (arguments_.has("--no-warnings")) return fields;
    for (const check::RuleWarning& warning :
         check::find_warnings(rule, rules_, verdict.instances)) {
      fields.insert(fields.end(), {warning.key, warning.report});
    }
    return fields;
  }

  const Arguments& arguments_;
  RuleSet rules_;
  check::CheckOptions options_;
  size_t jobs_;
  std::vector<RulePtr> chosen_;
  check::Corpus corpus_;
};

Status run_check(const Arguments& arguments) {
  if (arguments.operands.empty()) {
    throw Error("", "no rules; give rule files, shipped families, or default");
  }
  const uint64_t least = arguments.number("--min-score").value_or(90);
  Checking checking(arguments);
  return arguments.has("--mutate") ? checking.check_mutants(least) : checking.check_rules();
}

}  // namespace

Command check_command() {
  return {
      "check",
      "RULES...",
      "Search for a counterexample to each rule",
      {{"-a,--algebra", "NAME", "The algebra, if the rules name none"},
       {"--only", "RULE", "Check just this rule or family", true},
       {"-n,--instances", "N", "Instances for a small rule (default 400); a large one gets more"},
       seed_option(),
       jobs_option(),
       {"--no-warnings", "", "Do not look for endless, shadowed and overlapping rules"},
       {"--require-coverage", "", "Fail if a rule stays untested"},
       {"--mutate", "", "Drop each guard in turn, and report how many of these are refuted"},
       {"--min-score", "PERCENT", "Fail --mutate below this score (default 90)"}},
      run_check};
}

}  // namespace xqopt::cli

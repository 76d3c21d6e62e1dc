#include <fmt/format.h>

#include <algorithm>

#include "rules/engine/checking/rule_check.h"
#include "rules/engine/checking/workers.h"
#include "rules/engine/proving/prover.h"
#include "tools/api/bench.h"
#include "tools/api/parts/rule_choice.h"
#include "tools/api/parts/text.h"

namespace xqopt::api {
namespace {

/// The questions as one script, which a solver answers in turn.
std::string smt_script(const std::string& rule,
                       const std::vector<proof::Proof::Question>& questions) {
  std::string script;
  for (const auto& [claim, text] : questions) {
    std::string comment = fmt::format("{}: `unsat` shows that {}", rule, claim);
    std::ranges::replace(comment, '\r', ' ');
    script += parts::prefixed(comment, "; ") + text + "(reset)\n\n";
  }
  return script;
}

std::string proof_report(const RuleProof& proof, size_t width) {
  std::string summary = fmt::format("{} ({})", proof.reason, proof.origin);
  if (proof.verdict == "proved") {
    summary = proof.holds_both_ways ? "holds both ways" : "may skip errors";
    if (proof.longest_list) {
      summary =
          fmt::format("only for lists of up to {} operands; {}", *proof.longest_list, summary);
    }
    if (!proof.lemmas.empty()) {
      summary += fmt::format("; lemmas: {}", fmt::join(proof.lemmas, ", "));
    }
  }
  return fmt::format("{:<8} {:<{}}  {}\n{}", proof.verdict, proof.rule, width, summary,
                     parts::prefixed(proof.details, "    "));
}

class Proving {
 public:
  explicit Proving(const ProveOptions& given)
      : given_(given),
        rules_(parts::RuleChoice(given).load()),
        chosen_(parts::chosen_rules(rules_, given.only)),
        prover_(rules_.signature, {given.explain, given.time_limit}) {}

  ProveReport run() {
    size_t width = 0;
    for (const RulePtr& rule : chosen_) width = std::max(width, rule->name.size());
    ProveReport report;
    const auto done = [&](size_t task, const check::TaskResult& result) {
      RuleProof& proof = report.proofs.emplace_back(
          RuleProof{chosen_[task]->name, chosen_[task]->origin(), "open"});
      if (result.fault.empty()) {
        read_fields(result.fields, proof);
      } else {
        proof.reason = "the prover stopped";
        proof.details = result.fault;
      }
      proof.report = proof_report(proof, width);
      if (given_.on_proof) given_.on_proof(proof);
      return true;
    };
    check::run_tasks(
        chosen_.size(), given_.jobs,
        [&](size_t task) { return fields_of(prove_one(*chosen_[task])); }, done);
    return report;
  }

 private:
  RuleProof prove_one(const Rule& rule) {
    using Verdict = proof::Proof::Verdict;
    const proof::Proof found = prover_.prove(rule);
    RuleProof proof{.verdict = found.verdict == Verdict::Open ? "open" : "proved",
                    .holds_both_ways = found.holds_both_ways,
                    .reason = found.obstacle,
                    .normal_forms = found.normal_forms,
                    .smt = smt_script(rule.name, found.questions)};
    if (found.verdict != Verdict::Open) {
      proof.lemmas.assign(found.lemmas.begin(), found.lemmas.end());
    }
    if (found.verdict == Verdict::Bounded) proof.longest_list = found.longest_list;
    if (!found.stuck_case.empty()) {
      proof.details = "in the case\n" + parts::prefixed(found.stuck_case, "  ");
    }
    for (const std::string& guard :
         found.verdict == Verdict::Open ? found.ignored_guards : std::set<std::string>()) {
      proof.details += "the prover makes no use of " + parts::on_one_line(guard) + "\n";
    }
    if (found.verdict == Verdict::Proved || !given_.check) return proof;
    const check::CheckOptions options{given_.seed};
    const check::RuleVerdict verdict =
        check::check_rule(rule, rules_.signature, parts::corpus_for(rules_, options), options);
    if (verdict.kind != check::RuleVerdict::Kind::Refuted) return proof;
    return {.verdict = "refuted",
            .reason = verdict.summary,
            .details = verdict.details,
            .normal_forms = proof.normal_forms,
            .smt = proof.smt};
  }

  /// What a worker hands back. The lemmas come last.
  static std::vector<std::string> fields_of(const RuleProof& proof) {
    std::vector<std::string> fields{proof.verdict,
                                    proof.longest_list ? std::to_string(*proof.longest_list) : "",
                                    proof.holds_both_ways ? "both" : "",
                                    proof.reason,
                                    proof.details,
                                    proof.normal_forms,
                                    proof.smt};
    fields.insert(fields.end(), proof.lemmas.begin(), proof.lemmas.end());
    return fields;
  }

  static void read_fields(const std::vector<std::string>& fields, RuleProof& proof) {
    auto field = fields.begin();
    proof.verdict = *field++;
    if (const std::string& length = *field++; !length.empty()) {
      proof.longest_list = std::stoul(length);
    }
    proof.holds_both_ways = !field++->empty();
    for (std::string* text : {&proof.reason, &proof.details, &proof.normal_forms, &proof.smt}) {
      *text = *field++;
    }
    proof.lemmas.assign(field, fields.end());
  }

  const ProveOptions& given_;
  RuleSet rules_;
  std::vector<RulePtr> chosen_;
  proof::Prover prover_;
};

}  // namespace

ProveReport Workbench::prove(const ProveOptions& options) const {
  return bench_->call([&] { return Proving(options).run(); });
}

size_t ProveReport::count(std::string_view verdict) const {
  return std::ranges::count(proofs, verdict, &RuleProof::verdict);
}

std::string ProveReport::summary() const {
  const size_t bounded = std::ranges::count_if(
      proofs, [](const RuleProof& proof) { return proof.longest_list.has_value(); });
  return fmt::format("{} proved, {}{} refuted, {} open", count("proved") - bounded,
                     bounded == 0 ? "" : fmt::format("{} proved for short lists, ", bounded),
                     count("refuted"), count("open"));
}

}  // namespace xqopt::api

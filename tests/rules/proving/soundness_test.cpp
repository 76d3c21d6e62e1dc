// The prover on its own, with no search for counterexamples to fall back on, proves no wrong rule.

#include <catch2/catch.hpp>
#include <filesystem>

#include "algebra/registry.h"
#include "rules/engine/checking/rule_check.h"
#include "rules/engine/checking/rule_variants.h"
#include "rules/engine/loading/proof_status.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/proving/prover.h"

namespace xqopt::proof {
namespace {

void require_none_proved(const std::string& path) {
  const RuleSet rules = load_rules(RuleFile(path).algebra.value(), {path});
  Prover prover(rules.signature, {.seconds_a_rule = 900});
  REQUIRE(!rules.rules.empty());
  for (const RulePtr& rule : rules.rules) {
    INFO(rule->origin());
    CHECK(prover.prove(*rule).verdict == Proof::Verdict::Open);
  }
}

TEST_CASE("no wrong rule is proved", "[.wrong]") {
  for (const auto& file : std::filesystem::directory_iterator("tests/rules/wrong")) {
    require_none_proved(file.path());
  }
  require_none_proved("papers/lukas/faulty.rules");
  require_none_proved("tests/rules/proving/traps.rules");
  require_none_proved("tests/rules/proving/traps-rsf.rules");
  require_none_proved("tests/rules/proving/traps-rel.rules");
}

TEST_CASE("no mutant that check refutes is proved", "[.mutants]") {
  std::set<std::string> seen;  // A family that algebras share is tried once.
  size_t open = 0;
  for (const Algebra& algebra : algebras()) {
    const RuleSet rules = load_rules(algebra.name, {"default"});
    Prover prover(rules.signature, {.seconds_a_rule = 900});
    std::optional<check::Corpus> corpus;
    for (const RulePtr& rule : rules.rules) {
      // A mutant assumes less than its rule, so it is open if that is.
      if (recorded_proof(*rule, algebra.name) == "open" || !seen.insert(rule->origin()).second) {
        continue;
      }
      for (const check::Mutant& mutant : check::mutants_of(*rule)) {
        if (prover.prove(mutant.rule).verdict == Proof::Verdict::Open) {
          ++open;
          continue;
        }
        if (!corpus) corpus.emplace(rules, 1, 300);
        const check::RuleVerdict verdict =
            check::check_rule(mutant.rule, rules.signature, *corpus, {});
        INFO(rule->name << " without " << mutant.dropped.text() << "\n" << verdict.details);
        CHECK(verdict.kind != check::RuleVerdict::Kind::Refuted);
      }
    }
  }
  CHECK(open > 150);
}

}  // namespace
}  // namespace xqopt::proof

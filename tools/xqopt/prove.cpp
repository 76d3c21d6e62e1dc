#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/api/parts/text.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

Status run_prove(const api::Workbench& workbench, const Arguments& arguments) {
  if (arguments.operands.empty()) {
    throw Error("", "no rules; give rule files, shipped families, or default");
  }
  api::ProveOptions options{chosen_rules(arguments), chosen_search(arguments)};
  options.rules = arguments.operands;
  options.only = arguments.values("--only");
  options.check = !arguments.has("--no-check");
  options.explain = arguments.has("--explain") || arguments.has("--save-smt");
  if (const auto seconds = arguments.positive_number("--time-limit")) {
    options.time_limit = static_cast<double>(*seconds);
  }
  std::string questions;
  options.on_proof = [&](const api::RuleProof& proof) {
    print(proof.report);
    if (arguments.has("--explain")) print(parts::prefixed(proof.normal_forms, "    "));
    questions += proof.smt;
  };
  const api::ProveReport result = workbench.prove(options);
  if (const auto path = arguments.value("--save-smt")) write_file(*path, questions);
  print(result.summary() + "\n");
  return result.ok() ? kFine : kNegativeVerdict;
}

}  // namespace

Command prove_command() {
  return {"prove",
          "RULES...",
          "Prove each rule, or refute it",
          {{"-a,--algebra", "NAME", "The algebra, if the rules name none"},
           {"--only", "RULE", "Prove just this rule or family", true},
           {"--explain", "", "Show the normal forms of both sides"},
           {"--save-smt", "FILE", "Write the questions to the solvers, in SMT-LIB"},
           {"--no-check", "", "Do not search for a counterexample to a rule that is not proved"},
           {"--time-limit", "SECONDS", "Leave a rule open after this long (default 60)"},
           seed_option(),
           jobs_option(),
           strict_option()},
          run_prove,
          [](const Arguments& arguments) { return planned(arguments, "--save-smt"); }};
}

}  // namespace xqopt::cli

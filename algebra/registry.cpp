#include "algebra/registry.h"

#include <fmt/core.h>

#include <map>

#include "algebra/bsa/bsa.h"
#include "algebra/core/core.h"
#include "algebra/facts/occurrence.h"
#include "algebra/nal/nal.h"
#include "algebra/rel/rel.h"
#include "algebra/rsf/rsf.h"
#include "algebra/tax/tax.h"
#include "algebra/tlc/tlc.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

/// Each table is filled when its algebra is first used.
struct AlgebraTables {
  std::map<const Algebra*, Inference> inference;
  std::map<const Algebra*, Evaluators> evaluators;
};

}  // namespace

std::span<const Algebra> algebras() {
  static constexpr Algebra kAlgebras[] = {
      {"nal", nal::translate, nal::add_evaluators, nal::add_inference},
      {"rsf", rsf::translate, rsf::add_evaluators, rsf::add_inference},
      {"tax", tax::translate, tax::add_evaluators, tax::add_inference},
      {"tlc", tlc::translate, tlc::add_evaluators, tlc::add_inference},
      {"rel", rel::translate, rel::add_evaluators, rel::add_inference},
      {"bsa", bsa::translate, bsa::add_evaluators, bsa::add_inference},
      {"core", core::translate, core::add_evaluators, core::add_inference},
  };
  return kAlgebras;
}

const Algebra& find_algebra(std::string_view name) {
  std::string known;
  for (const Algebra& algebra : algebras()) {
    if (algebra.name == name) return algebra;
    known.append(known.empty() ? "" : ", ").append(algebra.name);
  }
  throw Error("", fmt::format("unknown algebra '{}'; there are {}", name, known));
}

Plan translate(const Plan& core, const Algebra& algebra) {
  Plan plan{shipped_signature(algebra.name), {}, core.places};
  plan.root = algebra.translate(core, *plan.signature);
  return plan;
}

const Inference& inference_of(std::string_view name) {
  auto& tables = Workspace::part<AlgebraTables>().inference;
  const Algebra& algebra = find_algebra(name);
  const auto [table, is_new] = tables.try_emplace(&algebra);
  if (is_new) algebra.add_inference(table->second);
  return table->second;
}

std::shared_ptr<const Signature> Algebra::signature() const { return shipped_signature(name); }

const Algebra& algebra_with(const Inference& inference) {
  for (const auto& [algebra, table] : Workspace::part<AlgebraTables>().inference) {
    if (&table == &inference) return *algebra;
  }
  return find_algebra("core");
}

CompiledPlan compile(const Plan& plan, EvaluationOptions options) {
  auto& tables = Workspace::part<AlgebraTables>().evaluators;
  const Algebra& algebra = find_algebra(plan.signature->name);
  const auto [table, is_new] = tables.try_emplace(&algebra);
  if (is_new) algebra.add_evaluators(table->second);
  return {plan, table->second, std::move(options)};
}

}  // namespace xqopt

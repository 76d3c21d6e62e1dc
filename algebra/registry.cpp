#include "algebra/registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "algebra/bsa/bsa.h"
#include "algebra/core/core.h"
#include "algebra/facts/occurrence.h"
#include "algebra/guide/operators.h"
#include "algebra/interpreted_plan.h"
#include "algebra/kernel/inference.h"
#include "algebra/kernel/scoping.h"
#include "algebra/nal/nal.h"
#include "algebra/rel/rel.h"
#include "algebra/rsf/rsf.h"
#include "algebra/tax/tax.h"
#include "algebra/tlc/tlc.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

/// Each table is filled when its algebra is first used.
struct AlgebraTables {
  std::map<const Signature*, Algebra> users;
  std::map<const Algebra*, Inference> inference;
  std::map<const Algebra*, Evaluators> evaluators;
};

const Algebra* shipped_algebra(std::string_view name) {
  const auto found = std::ranges::find(algebras(), name, &Algebra::name);
  return found == algebras().end() ? nullptr : &*found;
}

/// The operators that a user's signature imports keep their own inference.
void add_users_inference(const Signature& signature, Inference& inference) {
  guided::add_inference(inference);
  for (const std::string& name : signature.extends) {
    if (const Algebra* imported = shipped_algebra(name)) imported->add_inference(inference);
  }
  const kernel::Meanings& meanings = kernel::meanings_of(signature);
  for (const Operator* op : signature.operators()) {
    if (op->range.source->name.starts_with(data_folder() + "/algebra/")) continue;
    inference.add({op->key, op->name}, [&meanings](const Occurrence& occurrence, Facts& facts) {
      kernel::infer_by_meaning(meanings, occurrence, facts);
    });
  }
}

}  // namespace

std::span<const Algebra> algebras() {
  static const Algebra kAlgebras[] = {
      {"nal", nullptr, nal::add_evaluators, nal::add_inference},
      {"rsf", nullptr, rsf::add_evaluators, rsf::add_inference},
      {"tax", tax::translate, tax::add_evaluators, tax::add_inference},
      {"tlc", tlc::translate, tlc::add_evaluators, tlc::add_inference},
      {"rel", rel::translate, rel::add_evaluators, rel::add_inference},
      {"bsa", bsa::translate, bsa::add_evaluators, bsa::add_inference},
      {"core", core::translate, core::add_evaluators, core::add_inference},
  };
  return kAlgebras;
}

std::shared_ptr<const Signature> Algebra::signature() const {
  return users_signature ? users_signature : shipped_signature(name);
}

const Algebra& find_algebra(std::string_view designation) {
  if (const Algebra* shipped = shipped_algebra(designation)) return *shipped;
  const std::shared_ptr<const Signature> signature =
      designation.ends_with(".sig")
          ? users_signature(std::string(designation), kernel::derive_scoping)
          : find_signature(designation);
  if (!signature) {
    std::string known;
    for (const Algebra& algebra : algebras()) known.append(algebra.name).append(", ");
    throw Error("", fmt::format("unknown algebra '{}'; there are {}and your own as FILE.sig",
                                designation, known));
  }
  if (signature->file.empty()) return find_algebra(signature->name);
  const Algebra users{.name = signature->name, .users_signature = signature};
  return Workspace::part<AlgebraTables>().users.try_emplace(signature.get(), users).first->second;
}

const Algebra& find_algebra(std::string_view designation, const std::string& mentioned_in) {
  if (const Algebra* shipped = shipped_algebra(designation)) return *shipped;
  const bool is_path = designation.ends_with(".sig");
  const std::string beside =
      resolve_beside(mentioned_in, std::string(designation) + (is_path ? "" : ".sig"));
  std::error_code ignored;
  return find_algebra(std::filesystem::exists(beside, ignored) ? beside : designation);
}

const Algebra& algebra_of(const Signature& signature) {
  return signature.file.empty() ? find_algebra(signature.name)
                                : Workspace::part<AlgebraTables>().users.at(signature.declared);
}

const Inference& inference_of(std::string_view name) {
  auto& tables = Workspace::part<AlgebraTables>().inference;
  const Algebra& algebra = find_algebra(name);
  const auto [table, is_new] = tables.try_emplace(&algebra);
  if (is_new && algebra.users_signature) {
    add_users_inference(*algebra.users_signature, table->second);
  }
  if (is_new && !algebra.users_signature) algebra.add_inference(table->second);
  return table->second;
}

const Algebra& algebra_with(const Inference& inference) {
  for (const auto& [algebra, table] : Workspace::part<AlgebraTables>().inference) {
    if (&table == &inference) return *algebra;
  }
  return find_algebra("core");
}

CompiledPlan compile(const Plan& plan, EvaluationOptions options) {
  const Algebra& algebra = algebra_of(*plan.signature);
  if (algebra.users_signature) return interpreted_plan(plan, std::move(options));
  const auto [table, is_new] = Workspace::part<AlgebraTables>().evaluators.try_emplace(&algebra);
  if (is_new) algebra.add_evaluators(table->second);
  return {plan, table->second, std::move(options)};
}

}  // namespace xqopt

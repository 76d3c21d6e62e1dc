#include "tools/api/parts/early_inputs.h"

#include <chrono>

#include "algebra/core/scalar.sig.h"
#include "algebra/guide/operators.h"
#include "grammar/notation/data_folder.h"
#include "runtime/value/uri.h"
#include "tools/api/parts/input.h"

namespace xqopt::parts {
namespace {

/// Standard input and a pipe can be read only once.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || std::filesystem::is_other(path, ignored);
}

bool opens_unnamed_files(const Plan& plan) {
  bool found = false;
  for_each_subterm(plan.root, [&](const Term& term) {
    if (term.is(op::Setting)) found |= term[op::Setting.name].text() == "base-uri";
    if (!term.is(op::Call)) return;
    const std::string& function = term[op::Call.function].text();
    found |= function == "collection" ||
             (function == "doc" && !std::ranges::all_of(term.inputs(), &Term::is_literal));
  });
  return found;
}

}  // namespace

EarlyInputs::EarlyInputs(Plan plan, SourcePtr source, api::Context given)
    : plan_(std::move(plan)), source_(std::move(source)), given_(std::move(given)) {}

std::optional<std::vector<EarlyInputs::Stamp>> EarlyInputs::stamps() const {
  if (opens_unnamed_files(plan_)) return std::nullopt;
  std::vector<std::string> paths;
  if (given_.file) paths.push_back(*given_.file);
  for (const Term& document : guided::documents_read(plan_)) {
    if (document.is(op::Context)) continue;
    const std::optional<std::string> path = file_path(document[op::Call.arguments][0].text());
    paths.push_back(resolve_beside(source_->name, path.value_or("")));
  }
  std::vector<Stamp> all;
  for (const std::string& path : paths) {
    std::error_code ignored;
    all.emplace_back(std::filesystem::last_write_time(path, ignored),
                     std::filesystem::file_size(path, ignored));
  }
  return all;
}

DynamicContext* EarlyInputs::load() {
  const Heap::Scope scope(heap_);
  const auto start = std::chrono::steady_clock::now();
  stamps_ = stamps();
  try {
    context_ = make_context(*source_, given_);
  } catch (const Error&) {
    // A plan can be made without the document. A run will meet the error again, and report it.
    if (given_.file && is_stream(*given_.file)) throw;
    return nullptr;
  }
  load_milliseconds_ =
      std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  return &*context_;
}

std::shared_ptr<DocumentCache> EarlyInputs::documents_for(const api::Context& run) const {
  if (!context_ || run.load_dtd != given_.load_dtd || run.file != given_.file) return nullptr;
  const bool is_current =
      (given_.file && is_stream(*given_.file)) || (stamps_ && stamps_ == stamps());
  return is_current ? context_->cache : nullptr;
}

}  // namespace xqopt::parts

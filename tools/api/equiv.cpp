#include <fmt/core.h>

#include "algebra/term/scope.h"
#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/equivalence.h"
#include "rules/engine/loading/plan_loader.h"
#include "tools/api/bench.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/input.h"
#include "tools/api/parts/listening.h"
#include "tools/api/parts/text.h"

namespace xqopt::api {
namespace {

struct Side {
  SourcePtr source;
  xqopt::Plan plan;
};

/// Two sides, the original first. A query stands for its Core plan.
std::vector<Side> read_sides(const Input& first, const Input& second, const EquivOptions& options) {
  std::vector<SourcePtr> sources = {parts::source_of(first, options.strict),
                                    parts::source_of(second, options.strict)};
  if (is_plan(*sources[0]) && !is_plan(*sources[1])) std::swap(sources[0], sources[1]);
  const parts::RuleChoice choice(options, {});
  OptimizeOptions for_guides;
  for_guides.context = options.context;
  std::vector<Side> sides;
  for (const SourcePtr& source : sources) {
    const parts::Translated input = parts::translate_input(source, choice);
    const xqopt::Plan guided = parts::with_chosen_guides(input.plan, *source, for_guides);
    sides.push_back({source, is_plan(*source) ? guided : *input.core});
  }
  return sides;
}

void note_difference(EquivReport& report, const std::vector<Side>& sides,
                     const check::Comparison& comparison, const std::string& input) {
  report.differ = true;
  report.difference = name_of(comparison.difference);
  report.report = fmt::format("they differ: {}\n{}{}", report.difference, input,
                              comparison.describe(sides[0].source->name, sides[1].source->name));
}

std::string agreement_text(const Side& original, const check::Search& search, bool has_own) {
  std::string text = fmt::format("no difference found on {}{}; both gave a result on {}{}\n",
                                 has_own ? "the given document and " : "",
                                 parts::counted(search.documents, "generated input"),
                                 search.with_result, check::not_covered_clause(search.not_covered));
  if (search.skipped_errors > 0) {
    text += fmt::format("on {}, only {} raised an error, which a rewrite of it may skip\n",
                        search.skipped_errors, original.source->name);
  }
  return text;
}

EquivReport search_for_difference(const std::vector<Side>& sides, const EquivOptions& options) {
  Heap heap;
  const Heap::Scope scope(heap);
  DynamicContext context = parts::make_context(*sides[0].source, options.context);
  context.trace = nullptr;
  if (canonical_form(sides[0].plan.root) == canonical_form(sides[1].plan.root)) {
    return {.same_up_to_renaming = true, .report = "they are the same up to renaming\n"};
  }
  check::Hints hints;
  for (const Side& side : sides) hints.add(side.plan);

  EquivReport report;
  check::Search search;
  const bool has_own = options.context.has_document();
  if (has_own) {
    const check::Runner original(sides[0].plan, UINT64_MAX);
    const check::Runner rewritten(sides[1].plan, UINT64_MAX);
    if (const check::Comparison own = compare(original, rewritten, context)) {
      search.found = shrink_difference(original, rewritten,
                                       check::Sample::copy_of(context, hints.input_names()));
      note_difference(report, sides, own, "document: the given one\n");
      if (!search.found) return report;
    }
  }
  if (!search.found) {
    search = search_difference(sides[0].plan, sides[1].plan, hints, context, options.seed,
                               options.documents.value_or(check::kDefaultDocuments));
  }
  report.inputs = search.documents;
  report.with_result = search.with_result;
  report.not_covered = search.not_covered;
  if (!search.found) {
    report.report = agreement_text(sides[0], search, has_own);
    if (search.with_result == 0 && !has_own) {
      parts::warn({"nothing was compared; give a document on which they run with -c"});
    }
    return report;
  }
  note_difference(report, sides, search.found->comparison, search.found->sample.describe());
  report.example.emplace();
  for (const check::Sample::Part& part : search.found->sample.parts()) {
    if (part.tree.kind != NodeKind::Document) continue;
    report.example->push_back({part.input.name, part.tree.to_xml()});
  }
  return report;
}

}  // namespace

EquivReport Workbench::equiv(const Input& first, const Input& second,
                             const EquivOptions& options) const {
  return bench_->call(
      [&] { return search_for_difference(read_sides(first, second, options), options); });
}

}  // namespace xqopt::api

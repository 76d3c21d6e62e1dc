#include <fmt/core.h>

#include "algebra/term/scope.h"
#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/equivalence.h"
#include "rules/engine/loading/plan_loader.h"
#include "runtime/base/files.h"
#include "tools/xqopt/input.h"
#include "tools/xqopt/output.h"
#include "tools/xqopt/search_options.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

struct Side {
  SourcePtr source;
  Plan plan;
};

/// Two sides, the original first. A query stands for its Core plan.
std::vector<Side> read_sides(const Arguments& arguments) {
  std::vector<SourcePtr> sources;
  for (const std::string& path : arguments.operands) sources.push_back(read_source(path));
  for (const std::string& text : arguments.values("--expression")) {
    sources.push_back(make_source(sources.empty() ? "<first>" : "<second>", text));
  }
  if (sources.size() != 2) {
    throw Error("", fmt::format("expected two queries or plans, but got {}", sources.size()));
  }
  if (is_plan(*sources[0]) && !is_plan(*sources[1])) std::swap(sources[0], sources[1]);
  const RuleChoice choice(arguments, {}, {});
  std::vector<Side> sides;
  for (const SourcePtr& source : sources) {
    const Input input = read_input(source, arguments, choice);
    sides.push_back({source, is_plan(*source) ? input.plan : *input.core});
  }
  return sides;
}

/// The first document goes to `path`, and any others beside it.
void save_documents(const check::Sample& sample, const std::string& path) {
  size_t saved = 0;
  for (const check::Sample::Part& part : sample.parts()) {
    if (part.tree.kind != NodeKind::Document) continue;
    const std::string stem = path.ends_with(".xml") ? path.substr(0, path.size() - 4) : path;
    const std::string file = ++saved == 1 ? path : fmt::format("{}-{}.xml", stem, saved);
    write_file(file, part.tree.to_xml() + "\n");
    if (!part.input.name.empty()) report(fmt::format("saved {} as {}\n", part.input.name, file));
  }
  if (saved == 0) write_file(path, "<root/>\n");  // They differ on any document.
}

Status report_difference(const std::vector<Side>& sides, const check::Comparison& comparison,
                         const std::string& input) {
  write_output(fmt::format("they differ: {}\n{}{}", name_of(comparison.difference), input,
                           comparison.describe(sides[0].source->name, sides[1].source->name)));
  return kNegativeVerdict;
}

Status report_agreement(const std::vector<Side>& sides, const check::Search& search, bool has_own) {
  write_output(fmt::format("no difference found on {}{}; both gave a result on {}{}\n",
                           has_own ? "the given document and " : "",
                           counted(search.documents, "generated input"), search.with_result,
                           check::not_covered_clause(search.not_covered)));
  if (search.skipped_errors > 0) {
    write_output(fmt::format("on {}, only {} raised an error, which a rewrite of it may skip\n",
                             search.skipped_errors, sides[0].source->name));
  }
  if (search.with_result == 0 && !has_own) {
    report(Warning{"nothing was compared; give a document on which they run with -c"}.report());
  }
  return kFine;
}

Status search_for_difference(const Arguments& arguments) {
  protect_sources(arguments);
  const std::vector<Side> sides = read_sides(arguments);
  const size_t documents = arguments.positive_number("--documents", check::kDefaultDocuments);
  const uint64_t seed = chosen_seed(arguments);
  Heap heap;
  const Heap::Scope scope(heap);
  DynamicContext context = make_context(*sides[0].source, arguments);
  context.trace = nullptr;
  if (canonical_form(sides[0].plan.root) == canonical_form(sides[1].plan.root)) {
    write_output("they are the same up to renaming\n");
    return kFine;
  }
  check::Hints hints;
  for (const Side& side : sides) hints.add(side.plan);

  check::Search search;
  if (arguments.has("--context")) {
    const check::Runner original(sides[0].plan, UINT64_MAX);
    const check::Runner rewritten(sides[1].plan, UINT64_MAX);
    if (const check::Comparison own = compare(original, rewritten, context)) {
      search.found = shrink_difference(original, rewritten,
                                       check::Sample::copy_of(context, hints.input_names()));
      if (!search.found) return report_difference(sides, own, "document: the given one\n");
    }
  }
  if (!search.found) {
    search = search_difference(sides[0].plan, sides[1].plan, hints, context, seed, documents);
  }
  if (!search.found) return report_agreement(sides, search, arguments.has("--context"));
  if (const auto path = arguments.value("--output")) save_documents(search.found->sample, *path);
  return report_difference(sides, search.found->comparison, search.found->sample.describe());
}

}  // namespace

Command equiv_command() {
  return {"equiv", "A B", "Search for a document on which two queries or plans differ",
          Options{{"-e,--expression", "TEXT", "A query or plan itself, after those in files", true},
                  {"-a,--algebra", "NAME", "The algebra of a plan that names none"},
                  {"-r,--rules", "FILE", "A rule file that defines operators of the plans", true},
                  {"--strict", "", "Refuse the lenient readings of queries pasted from papers"},
                  {"-o,--output", "FILE.xml", "Save the document on which they differ"},
                  {"-n,--documents", "N", "How many documents to generate (default 6000)"},
                  seed_option()} +
              context_options(),
          search_for_difference};
}

}  // namespace xqopt::cli

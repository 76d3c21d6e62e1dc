#include "rules/engine/checking/equivalence.h"

#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/coverage.h"
#include "rules/engine/checking/documents.h"

namespace xqopt::check {
namespace {

/// How plainly a difference shows, from least to most: not at all; only in types or node
/// identities, or in runs that skip an error; as an error of the second plan; in the serialized
/// results.
enum class Evidence : uint8_t { None, Hidden, Error, Visible };

Evidence evidence_of(const Comparison& comparison, const Runner& original, const Runner& rewritten,
                     const Sample& sample) {
  if (!comparison) return Evidence::None;
  const std::optional<std::string> before = comparison.before.serialized();
  if (!before) return Evidence::Hidden;
  if (!comparison.after.has_result()) return Evidence::Error;
  const bool is_clean = original.run(sample.context(), true).has_result() &&
                        rewritten.run(sample.context(), true).has_result();
  return is_clean && before != comparison.after.serialized() ? Evidence::Visible : Evidence::Hidden;
}

Evidence evidence_on(const Runner& original, const Runner& rewritten, const Sample& sample) {
  return evidence_of(compare(original, rewritten, sample.context()), original, rewritten, sample);
}

}  // namespace

std::optional<Counterexample> shrink_difference(const Runner& original, const Runner& rewritten,
                                                const Sample& sample) {
  const Evidence evidence = evidence_on(original, rewritten, sample);
  if (evidence == Evidence::None) return std::nullopt;
  Counterexample example{sample.shrunk([&](const Sample& smaller) {
    return evidence_on(original, rewritten, smaller) >= evidence;
  })};
  example.comparison = compare(original, rewritten, example.sample.context());
  if (!example.comparison) return std::nullopt;
  return example;
}

Search search_difference(const Plan& original, const Plan& rewritten, const Hints& hints,
                         const DynamicContext& base, uint64_t seed, size_t documents) {
  constexpr size_t kTriesForBetterEvidence = 1800;
  constexpr size_t kMostRunsGivenUp = 150;
  // A plan that reads nothing has one run, which may take its time.
  const uint64_t budget = kStepsOnSample * (hints.inputs.empty() ? 1000 : 3);
  const Runner before(original, budget);
  const Runner after(rewritten, budget);
  Search search;
  Evidence best = Evidence::None;
  Sample witness;
  Coverage coverage;
  size_t given_up = 0;
  if (hints.inputs.empty()) documents = std::min<size_t>(documents, 1);
  while (search.documents < documents && best != Evidence::Visible && given_up < kMostRunsGivenUp) {
    const size_t number = search.documents++;
    const bool is_ordinary = number % 3 == 0;
    Random random(is_ordinary ? seed : ~seed, is_ordinary ? number / 3 : number);
    const Sample sample = (is_ordinary ? guided_sample : guided_edge_sample)(hints, base, random);
    const Comparison comparison = compare(before, after, sample.context());
    search.with_result += comparison.has_both_results() ? 1 : 0;
    for (const Sample::Part& part : sample.parts()) {
      if (comparison.has_both_results()) coverage.note_document(part);
    }
    given_up += comparison.before.gave_up || comparison.after.gave_up ? 1 : 0;
    if (comparison.before.error && !comparison.before.gave_up &&
        after.run(sample.context()).has_result()) {
      ++search.skipped_errors;
    }
    const Evidence evidence = evidence_of(comparison, before, after, sample);
    if (evidence <= best) continue;
    best = evidence;
    witness = sample;
    documents = std::min(documents, search.documents + kTriesForBetterEvidence);
  }
  if (best != Evidence::None) search.found = shrink_difference(before, after, witness);
  if (search.found) return search;
  search.not_covered = coverage.gaps_in_documents();
  if (hints.opens_unknown_document) {
    search.not_covered.emplace_back("documents with a computed name");
  }
  return search;
}

std::optional<Blame> find_blame(const Runner& reference, const Plan& translated,
                                const std::vector<Firing>& firings, DynamicContext& context,
                                uint64_t step_budget) {
  const Outcome expected = reference.run(context);
  if (expected.gave_up) throw LimitError(expected.error->message(), expected.error->range());
  for (size_t done = 0; done <= firings.size(); ++done) {
    const Firing* firing = done == 0 ? nullptr : &firings[done - 1];
    const Plan& plan = firing == nullptr ? translated : firing->plan;
    Comparison comparison = compare(reference, expected, Runner(plan, step_budget), context);
    if (comparison) return Blame{firing, plan, std::move(comparison)};
  }
  return std::nullopt;
}

std::string case_sections(std::string_view query, const Counterexample& example) {
  const std::optional<std::string> result = example.comparison.before.serialized();
  return section_text("query", query) + example.sample.case_sections() +
         (result ? section_text("result", *result) : "");
}

}  // namespace xqopt::check

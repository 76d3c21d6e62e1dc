#include "tools/api/parts/blame.h"

#include <algorithm>
#include <unordered_set>

#include "algebra/eval/growth.h"
#include "algebra/registry.h"
#include "tools/render/diagram.h"

namespace xqopt::parts {
namespace {

std::optional<eval::PlanGrowth> growth_of(const Plan& plan) {
  return eval::expected_growth(plan.root, *plan.signature, inference_of(plan.signature->name));
}

/// The terms that have a box of their own. Any other is text in the box of an operator above it.
std::unordered_set<Term> terms_with_boxes(const Term& root) {
  render::Diagrams diagrams;
  std::unordered_set<Term> boxes = {root};
  for (std::vector<Term> pending = {root}; !pending.empty();) {
    const Term term = std::move(pending.back());
    pending.pop_back();
    for (const render::Link& link : diagrams.box(term).links) {
      if (!diagrams.box(link.target).repeated && boxes.insert(link.target).second) {
        pending.push_back(link.target);
      }
    }
  }
  return boxes;
}

}  // namespace

std::optional<std::string> growth_text(const Plan& plan) {
  const auto expected = growth_of(plan);
  return expected ? std::optional(expected->growth.text()) : std::nullopt;
}

std::optional<Blame> find_blame(const Plan& plan) {
  const auto expected = growth_of(plan);
  if (!expected || expected->blamed.empty()) return std::nullopt;
  const std::unordered_set<Term> boxes = terms_with_boxes(plan.root);
  const auto box = std::ranges::find_if(expected->blamed,
                                        [&](const Term& term) { return boxes.contains(term); });
  return Blame{box != expected->blamed.end() ? *box : plan.root,
               "grows as " + expected->growth.text()};
}

void mark_blame(const Plan& plan, render::Notes& notes) {
  const std::optional<Blame> blame = find_blame(plan);
  if (!blame) return;
  constexpr double kFramedShare = 0.5;
  render::Note& note = notes[blame->box];
  note = {note.text + (note.text.empty() ? "" : "; ") + blame->text,
          std::max(note.share, kFramedShare)};
}

}  // namespace xqopt::parts

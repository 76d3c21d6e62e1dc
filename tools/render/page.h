#pragma once

#include "rules/engine/rewriting/optimizer.h"
#include "tools/render/html.h"
#include "tools/render/picture.h"

namespace xqopt::render {

/// What a run of one plan showed.
struct PlanNotes {
  Term plan;
  std::string summary;
  std::string gain;  ///< Over the stage before, if that is known.
  Notes notes;
};

/// The way of a query through one algebra's rules.
struct History {
  Plan start;
  std::vector<Firing> firings;
  std::vector<PlanNotes> runs;
};

/// One HTML file that needs no other. Several histories stand side by side, above `comparison`.
std::string to_page(const SourcePtr& query, std::span<const History> histories,
                    const Table& comparison = {});

}  // namespace xqopt::render

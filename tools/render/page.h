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
  std::string name;  ///< On its tab; by default that of the algebra.
};

/// One HTML file that needs no other. Several histories stand side by side, above `comparison`.
std::string to_page(const SourcePtr& query, std::span<const History> histories,
                    const Table& comparison = {});

/// The plans of a search, which are known by their ranks.
struct SearchView {
  struct Entry {
    size_t rank = 0;
    size_t parent = 0;  ///< 0 if the trace starts at the translated plan.
    std::string step;
    std::string trace;  ///< The firings of that step.
    Plan plan;
    Notes notes;
  };

  std::vector<Entry> plans;
  Table table;  ///< A row for each of them, which starts with its rank and its cost.
  std::string summary;
  size_t fixpoint = 0;
  std::string graph;          ///< As SVG.
  std::vector<size_t> drawn;  ///< The plan of each of its nodes.
  std::string plot;           ///< As SVG, if any plan was measured.
};

/// One HTML file that sets any two of the plans side by side.
std::string to_page(const SourcePtr& query, const SearchView& search);

}  // namespace xqopt::render

#pragma once

#include <optional>
#include <string>

#include "algebra/term/plan.h"
#include "tools/render/picture.h"

// A plan's expected growth, as tables and pictures show it.
namespace xqopt::parts {

/// Such as "n log n". Nothing where there is no estimate.
std::optional<std::string> growth_text(const Plan& plan);

/// The box whose work is expected to grow as n² or faster.
struct Blame {
  Term box;
  std::string text;  ///< "grows as n²"
};
std::optional<Blame> find_blame(const Plan& plan);

/// Says so on that box, and frames it.
void mark_blame(const Plan& plan, render::Notes& notes);

}  // namespace xqopt::parts

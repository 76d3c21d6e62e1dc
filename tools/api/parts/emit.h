#pragma once

#include "rules/engine/rewriting/optimizer.h"
#include "tools/render/graph.h"
#include "xqopt/optimize.h"

// Plans as text and as pictures.

namespace xqopt::parts {

/// What there is to write.
struct Emission {
  const Optimization& optimization;
  const std::vector<Stage>* steps;  ///< A stage for each firing, if they are asked for.
  const Source& source;
  const api::EmitOptions& options;
};

struct Emitter {
  std::string_view format;
  std::string (*emit)(const Emission&);
  std::string_view algebra;  ///< The one that it needs, if any.
};

std::span<const Emitter> emitters();
/// Throws an Error for an unknown format.
const Emitter& find_emitter(const std::string& format);

std::string to_json(const Optimization& optimization, const std::vector<Stage>& listed);

/// Throws an Error for an unknown format.
std::string draw(std::span<const render::Panel> panels, const std::string& format);
std::string draw(const render::Graph& graph, const std::string& format);
std::vector<api::TitledFile> draw_each(std::span<const render::Panel> panels,
                                       const std::string& format);

}  // namespace xqopt::parts

#pragma once

#include <memory>
#include <span>

#include "tools/render/graph.h"

namespace xqopt::ordering {
struct JoinChoice;
}

namespace xqopt::render {

/// The inputs with their rows, the conditions between them, and the order that was chosen.
Graph join_graph(std::span<const std::shared_ptr<const ordering::JoinChoice>> choices);

}  // namespace xqopt::render

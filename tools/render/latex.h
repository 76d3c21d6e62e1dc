#pragma once

#include "tools/render/picture.h"

namespace xqopt::render {

/// A LaTeX document, for amsmath and amssymb, with each panel's plan as a list of equations.
std::string to_latex(std::span<const Panel> panels);

}  // namespace xqopt::render

#pragma once

#include "tools/render/picture.h"

namespace xqopt::render {

/// An operator's symbol, for math mode.
std::string latex_symbol(const Operator& op);

/// A LaTeX document, for amsmath and amssymb, with each panel's plan as a list of equations.
std::string to_latex(std::span<const Panel> panels);

}  // namespace xqopt::render

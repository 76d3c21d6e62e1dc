#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "algebra/term/stage.h"

namespace xqopt::render {

/// What a run showed of one operator.
struct Note {
  std::string text;
  double share = 0;  ///< Of the run's time, without its operands': from 0 to 1.
};
using Notes = std::unordered_map<Term, Note>;

/// One plan in a picture.
struct Panel {
  std::string title;
  std::vector<std::string> captions;  ///< Lines below the title.
  Term plan;
  Term before;  ///< If given, what differs from it is highlighted.
  Notes notes;
};

/// The algebra's full name, such as "Natix algebra".
std::string title_of(const Signature& signature);

/// A panel for each stage, which names its rules and highlights what they changed.
std::vector<Panel> stage_panels(std::span<const Stage> stages);

enum class Format : uint8_t { Dot, Svg, Png, Pdf };
std::optional<Format> find_format(std::string_view extension);
std::string_view format_name(Format format);

/// The panels from left to right, in rows if they are wide, as the bytes of a file. Only formats
/// other than Dot are laid out; too many boxes for that is a LimitError.
std::string draw(std::span<const Panel> panels, Format format);

}  // namespace xqopt::render

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rules/engine/rule.h"

namespace xqopt {

/// Loads rule files for an algebra. Each of `names` is a path, `default`, or the name of a shipped
/// family. A file counts once however often it is named or imported. Rules that no phase lists run
/// in a phase named after their file.
RuleSet load_rules(std::string_view algebra, const std::vector<std::string>& names);

/// The same for texts that are not files, after the files in `names`.
RuleSet load_rules(std::string_view algebra, const std::vector<std::string>& names,
                   const std::vector<SourcePtr>& texts);

/// The algebra that the first of these files to name one is written for.
std::optional<std::string> algebra_of_rules(const std::vector<std::string>& names);

}  // namespace xqopt

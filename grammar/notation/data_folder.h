#pragma once

#include <string>

namespace xqopt {

/// The folder that holds the shipped `algebra/` and `rules/`: $XQOPT_DATA if that is set, else
/// `share/xqopt` of the installation that the program runs from, else the source tree.
const std::string& data_folder();

/// `path` as a file that `importer` names sees it, in normal form.
std::string resolve_beside(const std::string& importer, const std::string& path);

}  // namespace xqopt

#pragma once

#include <string>
#include <string_view>
#include <vector>

// The files behind doc() and collection(), for back ends that load them in their own way.

namespace xqopt {

/// The path that a URI names. An invalid URI is an Error with `code`.
std::string input_path(std::string_view uri, const std::string& base_uri, const char* code);

/// The members of the collection that a folder is, in their order.
std::vector<std::string> list_xml_files(const std::string& folder);

}  // namespace xqopt

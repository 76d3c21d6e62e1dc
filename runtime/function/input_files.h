#pragma once

#include <string>
#include <string_view>
#include <vector>

// The files behind doc() and collection().

namespace xqopt {

/// Resolves a URI against the base URI, or else the working folder. An invalid URI is an Error with
/// `code`.
std::string absolute_input_uri(std::string_view uri, const std::string& base, const char* code);
/// The path that an absolute URI names. It is relative to the working folder if it lies there,
/// since that is how messages should name it.
std::string local_path(const std::string& uri);
/// Both in one.
std::string input_path(std::string_view uri, const std::string& base_uri, const char* code);

/// The members of the collection that a folder is, in their order.
std::vector<std::string> list_xml_files(const std::string& folder);

}  // namespace xqopt

#include "runtime/function/input_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/value/uri.h"

namespace xqopt {

std::string absolute_input_uri(std::string_view uri, const std::string& base, const char* code) {
  if (!is_valid_uri(uri)) {
    raise(code, fmt::format("'{}' is not a valid URI (a '%' in a file name is written %25)", uri));
  }
  return resolve_uri(uri, is_absolute_uri(base) ? base : resolve_uri(base, file_uri("")));
}

std::string local_path(const std::string& uri) {
  const std::optional<std::string> path = file_path(uri);
  if (!path) {
    raise("FODC0002",
          fmt::format("{} is not a local file, and nothing is read from the network", uri));
  }
  const std::string here = *file_path(file_uri(""));
  const std::string relative = path->starts_with(here) ? path->substr(here.size()) : "";
  return relative.empty() || relative == "-" || relative[0] == '/' ? *path : relative;
}

std::string input_path(std::string_view uri, const std::string& base_uri, const char* code) {
  return local_path(absolute_input_uri(uri, base_uri, code));
}

std::vector<std::string> list_xml_files(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code fault;
  for (std::filesystem::directory_iterator entry(folder, fault), end; !fault && entry != end;
       entry.increment(fault)) {
    const std::string path = entry->path().string();
    std::error_code ignored;
    if ((path.ends_with(".xml") || path.ends_with(".xml.gz")) && !entry->is_directory(ignored)) {
      paths.push_back(path);
    }
  }
  if (fault) {
    raise("FODC0002", fmt::format("cannot read the folder {}: {}", folder, fault.message()));
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace xqopt

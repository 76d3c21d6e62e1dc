#include "runtime/function/context.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/function/input_files.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

std::string absolute_input_uri(std::string_view uri, const std::string& base, const char* code) {
  if (!is_valid_uri(uri)) {
    raise(code, fmt::format("'{}' is not a valid URI (a '%' in a file name is written %25)", uri));
  }
  return resolve_uri(uri, is_absolute_uri(base) ? base : resolve_uri(base, file_uri("")));
}

/// Relative to the working folder if it lies there, since that is how messages should name it.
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

DocumentPtr load_cached(DynamicContext& context, const std::string& path,
                        const std::string& uri = "") {
  if (!context.cache) context.cache = std::make_shared<DocumentCache>();
  return context.cache->load(path, context.xml_options, uri);
}

}  // namespace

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

DocumentPtr DocumentCache::load(const std::string& path, const XmlOptions& options,
                                const std::string& uri) {
  std::error_code fault;
  const std::string canonical = std::filesystem::canonical(path, fault).string();
  DocumentPtr& document = documents_[fault || path == "-" ? path : canonical];
  if (!document) document = load_document(path, options, uri);
  return document;
}

Item DynamicContext::open_document(std::string_view uri) {
  auto& answers = opened[base_uri];
  if (const auto known = answers.find(uri); known != answers.end()) return known->second->node(0);
  const std::string absolute = absolute_input_uri(uri, base_uri, "FODC0005");
  if (const auto given = documents.find(absolute); given != documents.end()) {
    return given->second->node(0);
  }
  const auto mapped = document_files.find(absolute);
  const bool is_mapped = mapped != document_files.end();
  const DocumentPtr document = load_cached(*this, is_mapped ? mapped->second : local_path(absolute),
                                           is_mapped ? absolute : "");
  answers.emplace(uri, document);
  return document->node(0);
}

Items DynamicContext::open_collection(std::string_view uri) {
  const std::string absolute = uri.empty() ? "" : absolute_input_uri(uri, base_uri, "FODC0004");
  if (const auto known = collections.find(absolute); known != collections.end()) {
    return known->second;
  }
  if (uri.empty()) {
    raise("FODC0002", "there is no default collection; name a folder, as in collection(\"data\")");
  }
  Sequence members;
  for (const std::string& path : list_xml_files(local_path(absolute))) {
    members.push_back(load_cached(*this, path)->node(0));
  }
  return collections[absolute] = std::move(members);
}

void DynamicContext::set_context_document(const std::string& path) {
  context_item = load_cached(*this, path)->node(0);
}

Moment DynamicContext::current_time() {
  if (!now) {
    const auto since_epoch = std::chrono::system_clock::now().time_since_epoch();
    const int64_t millis =
        std::chrono::duration_cast<std::chrono::milliseconds>(since_epoch).count();
    now = Moment{millis / 1000, static_cast<int32_t>(millis % 1000 * 1'000'000), 0};
  }
  return *now;
}

}  // namespace xqopt

#include "runtime/function/context.h"

#include <chrono>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/function/input_files.h"

namespace xqopt {
namespace {

DocumentPtr load_cached(DynamicContext& context, const std::string& path,
                        const std::string& uri = "") {
  if (!context.cache) context.cache = std::make_shared<DocumentCache>();
  return context.cache->load(path, context.xml_options, uri);
}

}  // namespace

const Sequence& given_value(const ExternalValues& values, const std::string& label) {
  const auto given = values.find(label);
  if (given != values.end()) return given->second;
  raise("XPDY0002",
        fmt::format("external variable ${0} has no value; give one with --var {0}=VALUE", label));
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

#include "runtime/value/name.h"

#include <fmt/core.h>

#include <array>
#include <memory>
#include <unordered_map>

#include "runtime/base/error.h"
#include "runtime/base/process_lock.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

struct NameEntry {
  std::string key;  // The lexical name, a space and the URI: the views below point into it.
  std::string_view uri;
  std::string_view prefix;
  std::string_view local;
  std::string_view lexical;
  uint32_t expanded = 0;
};

/// Entries never move, so that reading one needs no lock.
class NamePool {
 public:
  static NamePool& instance() {
    static NamePool& pool = *new NamePool;  // Names outlast every static that holds one.
    return pool;
  }

  const NameEntry& entry(uint32_t id) const {
    const uint32_t index = id >> 1;
    return pages_[index / kPageSize][index % kPageSize];
  }

  uint32_t intern(std::string_view uri, std::string_view prefix, std::string_view local) {
    const ProcessLock lock(Shared::Names);
    return find_or_add(uri, prefix, local);
  }

 private:
  static constexpr uint32_t kPageSize = 1024;
  static constexpr uint32_t kMostNames = 1 << 23;

  NamePool() { find_or_add("", "", ""); }

  uint32_t find_or_add(std::string_view uri, std::string_view prefix, std::string_view local) {
    key_.assign(prefix).append(prefix.empty() ? "" : ":").append(local).append(" ").append(uri);
    if (const auto found = ids_.find(key_); found != ids_.end()) return found->second;
    std::string key = key_;
    const uint32_t expanded = prefix.empty() ? 0 : find_or_add(uri, "", local);
    const auto index = static_cast<uint32_t>(ids_.size());
    if (index == kMostNames) {
      throw LimitError(fmt::format("there are more than {} different names", kMostNames));
    }
    auto& page = pages_[index / kPageSize];
    if (!page) page = std::make_unique<NameEntry[]>(kPageSize);
    const uint32_t id = index << 1 | (prefix.empty() ? 0 : Name::kPrefixed);
    NameEntry& entry = page[index % kPageSize];
    entry.key = std::move(key);
    const std::string_view text = entry.key;
    entry.lexical = text.substr(0, text.size() - uri.size() - 1);
    entry.uri = text.substr(entry.lexical.size() + 1);
    entry.prefix = text.substr(0, prefix.size());
    entry.local = entry.lexical.substr(entry.lexical.size() - local.size());
    entry.expanded = prefix.empty() ? id : expanded;
    ids_.emplace(text, id);
    return id;
  }

  std::string key_;
  std::unordered_map<std::string_view, uint32_t> ids_;
  std::array<std::unique_ptr<NameEntry[]>, kMostNames / kPageSize> pages_;
};

}  // namespace

Name::Name(std::string_view uri, std::string_view prefix, std::string_view local)
    : id_(NamePool::instance().intern(uri, prefix, local)) {}

Name Name::parse(std::string_view text) {
  std::string_view lexical = text;
  NamespaceBinding binding;
  if (const size_t close = text.rfind('}'); text.starts_with("Q{") && close != text.npos) {
    binding.uri = text.substr(2, close - 2);
    lexical = text.substr(close + 1);
    if (const size_t colon = lexical.find(':'); colon != text.npos && !binding.uri.empty()) {
      binding.prefix = lexical.substr(0, colon);
    }
  }
  const Name name = is_qname(lexical) ? resolve_name(lexical, {&binding, 1}, true) : Name();
  if (!name) {
    throw Error("", fmt::format("'{}' is not a name; write local, Q{{uri}}local or "
                                "Q{{uri}}prefix:local",
                                text));
  }
  return name;
}

std::string_view Name::uri() const { return NamePool::instance().entry(id_).uri; }
std::string_view Name::prefix() const { return NamePool::instance().entry(id_).prefix; }
std::string_view Name::local() const { return NamePool::instance().entry(id_).local; }
std::string_view Name::lexical() const { return NamePool::instance().entry(id_).lexical; }
Name Name::without_prefix() const { return Name(NamePool::instance().entry(id_).expanded); }

std::string Name::text() const {
  if (uri().empty() || prefix() == "xml") return std::string(lexical());
  return fmt::format("Q{{{}}}{}", uri(), lexical());
}

NamespaceBinding NamespaceBinding::make(std::string_view prefix, std::string_view uri) {
  const Name holder(uri, "", prefix);
  return {holder.local(), holder.uri()};
}

NamespaceBinding NamespaceBinding::parse(std::string_view text) {
  const size_t equals = text.find('=');
  if (equals == text.npos || (equals > 0 && !is_ncname(text.substr(0, equals)))) {
    throw Error("", fmt::format("'{}' is not a namespace binding; write prefix=uri", text));
  }
  return make(text.substr(0, equals), text.substr(equals + 1));
}

Name resolve_name(std::string_view lexical, Namespaces namespaces, bool use_default_namespace) {
  const size_t colon = lexical.find(':');
  const std::string_view prefix = colon == lexical.npos ? "" : lexical.substr(0, colon);
  const std::string_view local = lexical.substr(colon + 1);
  std::string_view uri = prefix == "xml" ? kXmlNamespace : "";
  if (!prefix.empty() || use_default_namespace) {
    for (const NamespaceBinding& binding : namespaces) {
      if (binding.prefix == prefix) uri = binding.uri;
    }
  }
  return uri.empty() && !prefix.empty() ? Name() : Name(uri, prefix, local);
}

}  // namespace xqopt

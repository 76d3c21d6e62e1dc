#include "tools/xquery_writer/prefixes.h"

#include <fmt/core.h>

#include <utility>

#include "tools/xquery_writer/layout.h"

namespace xqopt::writer {
namespace {

const std::vector<NamespaceBinding>& predeclared() {
  static const std::vector<NamespaceBinding> bindings = {
      {"xml", kXmlNamespace},
      {"xs", kSchemaNamespace},
      {"xsi", "http://www.w3.org/2001/XMLSchema-instance"},
      {"fn", kFunctionNamespace},
      {"local", kLocalFunctions}};
  return bindings;
}

}  // namespace

std::optional<std::string_view> Prefixes::uri_of(std::string_view prefix) const {
  for (const auto* bindings : {&local, &prolog_, &predeclared()}) {
    for (auto binding = bindings->rbegin(); binding != bindings->rend(); ++binding) {
      if (binding->prefix == prefix) return binding->uri;
    }
  }
  return std::nullopt;
}

bool Prefixes::provide(NamespaceBinding binding) {
  if (binding.prefix.empty()) return default_uri() == binding.uri;
  if (const auto uri = uri_of(binding.prefix)) return *uri == binding.uri;
  prolog_.push_back(NamespaceBinding::make(binding.prefix, binding.uri));
  return true;
}

std::string Prefixes::prefix_for(std::string_view uri, std::string_view preferred) {
  if (!preferred.empty() && provide({preferred, uri})) return std::string(preferred);
  for (const auto* bindings : {&predeclared(), &std::as_const(prolog_), &std::as_const(local)}) {
    for (const NamespaceBinding& binding : *bindings) {
      if (!binding.prefix.empty() && uri_of(binding.prefix) == uri) {
        return std::string(binding.prefix);
      }
    }
  }
  for (int number = 1;; ++number) {
    std::string prefix = fmt::format("ns{}", number);
    if (provide({prefix, uri})) return prefix;
  }
}

std::string Prefixes::qualified(Name name) {
  return fmt::format("{}:{}", prefix_for(name.uri(), name.prefix()), name.local());
}

std::string Prefixes::name_in_test(std::string_view word, bool of_element) {
  if (word.empty() || word.starts_with('*')) return std::string(word);
  if (word.starts_with("xs:")) return qualified({kSchemaNamespace, "xs", word.substr(3)});
  if (word == "xml:*" || word == "Q{}*") return std::string(word);
  if (word.ends_with("}*")) return prefix_for(word.substr(2, word.size() - 4)) + ":*";
  const Name name = Name::parse(word);
  if (name.uri() == (of_element ? default_uri() : "")) return std::string(name.local());
  return name.uri().empty() ? fmt::format("Q{{}}{}", word) : qualified(name);
}

std::string Prefixes::test(std::string_view word) {
  const size_t open = word.starts_with("Q{") ? std::string_view::npos : word.find('(');
  if (open == std::string_view::npos) {
    const bool is_type = word.starts_with("xs:");
    const size_t end = is_type ? word.find_last_not_of("?*+") + 1 : word.size();
    return name_in_test(word.substr(0, end), false).append(word.substr(end));
  }
  const std::string_view keyword = word.substr(0, open);
  const size_t close = word.rfind(')');
  const std::string_view inside = word.substr(open + 1, close - open - 1);
  std::string arguments(inside);
  if (keyword == "document-node") arguments = test(inside);
  if (keyword == "element" || keyword == "attribute") {
    const size_t uri_end = inside.rfind('}');
    const size_t comma = inside.find(',', uri_end == std::string_view::npos ? 0 : uri_end);
    arguments = name_in_test(inside.substr(0, comma), keyword == "element");
    if (comma != std::string_view::npos) {
      arguments += ", " + test(inside.substr(inside.find_first_not_of(", ", comma)));
    }
  }
  return fmt::format("{}({}{}", keyword, arguments, word.substr(close));
}

std::vector<std::string> Prefixes::declarations() const {
  std::vector<std::string> lines;
  for (const auto& [prefix, uri] : prolog_) {
    lines.push_back(fmt::format("declare namespace {} = {};", prefix, string_literal(uri)));
  }
  return lines;
}

}  // namespace xqopt::writer

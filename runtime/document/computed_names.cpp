#include <fmt/core.h>
#include <strings.h>

#include "runtime/base/error.h"
#include "runtime/document/tree_builder.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

Item name_value(Items value, bool qname_allowed) {
  if (value.size() == 1) {
    const Item name = atomize(value[0]);
    if (name.type() <= Type::Entity || (qname_allowed && name.type() == Type::QName)) return name;
  }
  raise("XPTY0004", fmt::format("{} cannot be the name of a node", describe(value)));
}

Name computed_name(Items value, Namespaces namespaces, bool use_default_namespace) {
  const Item item = name_value(value, true);
  if (item.type() == Type::QName) return item.as_qname();
  const std::string_view text = trim_space(item.text());
  if (const size_t close = text.find('}'); text.starts_with("Q{") && close != text.npos) {
    const std::string_view uri = text.substr(2, close - 2);
    if (is_ncname(text.substr(close + 1)) && uri.find('{') == uri.npos) {
      return Name(collapse_space(uri), "", text.substr(close + 1));
    }
  }
  if (!is_qname(text)) raise("XQDY0074", fmt::format("'{}' is not a valid name", text));
  const Name name = resolve_name(text, namespaces, use_default_namespace);
  if (!name) raise("XQDY0074", fmt::format("the prefix of '{}' is not declared", text));
  return name;
}

bool is_reserved(Name name) {
  return name.prefix() == "xmlns" || name.uri() == kXmlnsNamespace ||
         (name.prefix() == "xml") != (name.uri() == kXmlNamespace);
}

}  // namespace

Name computed_element_name(Items value, Namespaces namespaces) {
  const Name name = computed_name(value, namespaces, true);
  if (is_reserved(name)) {
    raise("XQDY0096", fmt::format("the name {} is reserved for namespaces", name.text()));
  }
  return name;
}

Name computed_attribute_name(Items value, Namespaces namespaces) {
  const Name name = computed_name(value, namespaces, false);
  if (name.uri() == kXmlNamespace && name.prefix().empty()) {
    return Name(name.uri(), "xml", name.local());
  }
  if (is_reserved(name) || (name.uri().empty() && name.local() == "xmlns")) {
    raise("XQDY0044", fmt::format("the name {} is reserved for namespaces", name.text()));
  }
  return name;
}

Name computed_target(Items value) {
  const std::string_view text = trim_space(name_value(value, false).text());
  if (!is_ncname(text)) {
    raise("XQDY0041", fmt::format("'{}' cannot be the target of a processing instruction", text));
  }
  if (text.size() == 3 && ::strncasecmp(text.data(), "xml", 3) == 0) {
    raise("XQDY0064", "a processing instruction cannot be called 'xml'");
  }
  return Name("", "", text);
}

}  // namespace xqopt

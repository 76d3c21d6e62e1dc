#pragma once

#include <optional>
#include <set>
#include <string>

#include "runtime/value/item.h"

namespace xqopt {

/// The parameters of "XSLT and XQuery Serialization 3.1". The defaults give what serialize() does.
struct Serialization {
  enum class Method : uint8_t { Xml, Xhtml, Html, Text, Json, Adaptive };

  Method method = Method::Xml;
  Method json_node_method = Method::Xml;
  bool indent = false;
  bool omits_declaration = true;
  bool byte_order_mark = false;
  bool includes_content_type = true;
  bool escapes_uris = true;
  std::optional<bool> standalone;
  std::optional<std::string> item_separator;
  std::string encoding = "UTF-8";
  std::string version;
  std::string html_version;
  std::string media_type = "text/html";
  std::string doctype_system;
  std::string doctype_public;
  std::string normalization_form = "none";
  /// Element names, each as `local` or `Q{uri}local`.
  std::set<std::string> cdata_elements;
  std::set<std::string> unindented_elements;

  bool operator==(const Serialization&) const = default;

  static bool has_parameter(std::string_view name);
  /// Whether the parameter's value is a list of element names.
  static bool takes_names(std::string_view name);
  /// Throws XQST0109 for an unknown parameter, and SEPM0016 for a value that it cannot have.
  void set(std::string_view name, std::string_view value);
};

/// The result in UTF-8. Where markup allows, a character that `how.encoding` lacks is escaped.
std::string serialize(Items items, const Serialization& how);

/// The bytes of that text in `how.encoding`. Throws SERE0008 for a character that it lacks.
std::string encoded(const std::string& text, const Serialization& how);

}  // namespace xqopt

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runtime/document/document.h"

namespace xqopt::check {

/// A node that can be changed, for generating and shrinking documents.
struct XmlNode {
  NodeKind kind = NodeKind::Element;
  Name name;
  std::string value;
  std::vector<XmlNode> children;  ///< Attributes among them.

  static XmlNode copy_of(const Document& document, Pre pre = 0);
  size_t size() const;
  std::string to_xml() const;
};

/// Text for XML content or an attribute value in double quotes.
std::string xml_escaped(std::string_view text);

/// Makes `root` smaller, step by step, as long as `still_fails` holds after the step. Returns
/// whether it changed.
bool shrink_tree(XmlNode& root, const std::function<bool()>& still_fails);

}  // namespace xqopt::check

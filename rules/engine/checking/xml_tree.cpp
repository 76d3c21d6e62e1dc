#include "rules/engine/checking/xml_tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "runtime/base/stack.h"

namespace xqopt::check {
namespace {

using Prefixes = std::map<std::string_view, std::string_view>;

void declare_prefix(Name name, Prefixes& prefixes, std::string& xml) {
  if (name.prefix() == "xml" || prefixes[name.prefix()] == name.uri()) return;
  prefixes[name.prefix()] = name.uri();
  xml += fmt::format(" xmlns{}{}=\"{}\"", name.prefix().empty() ? "" : ":", name.prefix(),
                     xml_escaped(name.uri()));
}

void write_node(const XmlNode& node, Prefixes prefixes, std::string& xml) {
  check_stack();
  switch (node.kind) {
    case NodeKind::Attribute: return;
    case NodeKind::Text: xml += xml_escaped(node.value); return;
    case NodeKind::Comment: xml += "<!--" + node.value + "-->"; return;
    case NodeKind::ProcessingInstruction:
      xml += fmt::format("<?{} {}?>", node.name.local(), node.value);
      return;
    case NodeKind::Document:
      for (const XmlNode& child : node.children) write_node(child, prefixes, xml);
      return;
    case NodeKind::Element: break;
  }
  xml.append("<").append(node.name.lexical());
  declare_prefix(node.name, prefixes, xml);
  for (const XmlNode& child : node.children) {
    if (child.kind != NodeKind::Attribute) continue;
    if (!child.name.prefix().empty()) declare_prefix(child.name, prefixes, xml);
    xml += fmt::format(" {}=\"", child.name.lexical());
    for (const char c : xml_escaped(child.value)) {
      xml += c == '\n' || c == '\t' ? fmt::format("&#{};", int{c}) : std::string(1, c);
    }
    xml += '"';
  }
  const size_t start = (xml += '>').size();
  for (const XmlNode& child : node.children) write_node(child, prefixes, xml);
  if (xml.size() == start) {
    xml.insert(start - 1, "/");
  } else {
    xml += fmt::format("</{}>", node.name.lexical());
  }
}

class TreeShrinking {
 public:
  explicit TreeShrinking(const std::function<bool()>& still_fails) : still_fails_(still_fails) {}

  bool changed = false;

  void visit(XmlNode& node) {
    check_stack();
    if (node.kind == NodeKind::Element) remove_children(node);
    for (size_t i = 0; i < node.children.size(); ++i) {
      while (lift_grandchild(node.children[i])) changed = true;
      visit(node.children[i]);
    }
    simplify_value(node);
  }

 private:
  /// Halves first, so that a user's large document takes few steps.
  void remove_children(XmlNode& node) {
    std::vector<XmlNode>& children = node.children;
    for (size_t run = children.size(); run > 0; run /= 2) {
      for (size_t at = 0; at + run <= children.size();) {
        const auto first = children.begin() + static_cast<long>(at);
        const auto last = first + static_cast<long>(run);
        std::vector<XmlNode> removed(std::make_move_iterator(first), std::make_move_iterator(last));
        children.erase(first, last);
        if (still_fails_()) {
          changed = true;
          continue;
        }
        children.insert(children.begin() + static_cast<long>(at),
                        std::make_move_iterator(removed.begin()),
                        std::make_move_iterator(removed.end()));
        at += run;
      }
    }
  }

  bool lift_grandchild(XmlNode& child) {
    for (size_t i = 0; i < child.children.size(); ++i) {
      if (child.children[i].kind != NodeKind::Element) continue;
      XmlNode other = child.children[i];
      std::swap(child, other);
      if (still_fails_()) return true;
      std::swap(child, other);
    }
    return false;
  }

  void simplify_value(XmlNode& node) {
    if (node.value.empty()) return;
    for (const char* simple : {"1", "2", "x"}) {
      if (node.value == simple) return;
      std::string old = std::exchange(node.value, simple);
      if (still_fails_()) {
        changed = true;
        return;
      }
      node.value = std::move(old);
    }
  }

  const std::function<bool()>& still_fails_;
};

}  // namespace

XmlNode XmlNode::copy_of(const Document& document, Pre pre) {
  check_stack();
  XmlNode node{document.kind(pre), document.name(pre)};
  if (node.kind > NodeKind::Element) node.value = document.string_value(pre);
  for (Pre child = pre + 1; child < document.end(pre); child = document.end(child)) {
    node.children.push_back(copy_of(document, child));
  }
  return node;
}

size_t XmlNode::size() const {
  size_t count = 1;
  for (const XmlNode& child : children) count += child.size();
  return count;
}

std::string XmlNode::to_xml() const {
  std::string xml;
  write_node(*this, {}, xml);
  return xml;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case '\r': escaped += "&#13;"; break;
      case '\n':
      case '\t': escaped += c; break;
      default: escaped += c >= 0 && c < ' ' ? '?' : c;  // XML has no other control characters.
    }
  }
  return escaped;
}

bool shrink_tree(XmlNode& root, const std::function<bool()>& still_fails) {
  TreeShrinking shrinking(still_fails);
  shrinking.visit(root);
  return shrinking.changed;
}

}  // namespace xqopt::check

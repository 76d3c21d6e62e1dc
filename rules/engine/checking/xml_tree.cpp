#include "rules/engine/checking/xml_tree.h"

#include <algorithm>
#include <utility>

#include "runtime/base/stack.h"
#include "runtime/document/tree_builder.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/characters.h"
#include "runtime/value/heap.h"

namespace xqopt::check {
namespace {

void build_node(const XmlNode& node, TreeBuilder& builder) {
  check_stack();
  switch (node.kind) {
    case NodeKind::Attribute: return builder.attribute(node.name, node.value);
    case NodeKind::Text: return builder.text(node.value);
    case NodeKind::Comment: return builder.comment(node.value);
    case NodeKind::ProcessingInstruction:
      return builder.processing_instruction(node.name, node.value);
    case NodeKind::Document: builder.start_document(); break;
    case NodeKind::Element: builder.start_element(node.name); break;
  }
  for (const bool attributes : {true, false}) {
    for (const XmlNode& child : node.children) {
      if ((child.kind == NodeKind::Attribute) == attributes) build_node(child, builder);
    }
  }
  builder.end();
}

class TreeShrinking {
 public:
  explicit TreeShrinking(const std::function<bool()>& still_fails) : still_fails_(still_fails) {}

  bool changed = false;

  void visit(XmlNode& node) {
    check_stack();
    if (node.kind == NodeKind::Element) remove_children(node);
    if (node.kind == NodeKind::Document) remove_beside_root(node);
    if (node.kind == NodeKind::Element) remove_namespace(node);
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

  void remove_beside_root(XmlNode& document) {
    for (size_t i = document.children.size(); i-- > 0;) {
      if (document.children[i].kind == NodeKind::Element) continue;
      const XmlNode removed = document.children[i];
      document.children.erase(document.children.begin() + static_cast<long>(i));
      if (still_fails_()) {
        changed = true;
      } else {
        document.children.insert(document.children.begin() + static_cast<long>(i), removed);
      }
    }
  }

  void remove_namespace(XmlNode& element) {
    if (element.name.uri().empty()) return;
    const Name old = std::exchange(element.name, Name("", "", element.name.local()));
    if (still_fails_()) {
      changed = true;
    } else {
      element.name = old;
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
    if (node.value.empty() || node.name.lexical() == "xml:id") return;  // An ID must stay unique.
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
  Heap heap;
  const Heap::Scope scope(heap);
  const ConstructionMode mode;
  TreeBuilder builder(mode);
  build_node(*this, builder);
  const Item root = builder.finish();
  return serialize({&root, 1});
}

std::string xml_escaped(std::string_view text) {
  std::string legal(text);
  // XML has no other control characters than these.
  std::ranges::replace_if(legal, [](char c) { return c >= 0 && c < ' ' && !is_xml_space(c); }, '?');
  const Item item = Item::string(legal);
  std::string escaped;
  for (const char c : serialize({&item, 1})) escaped += c == '"' ? "&quot;" : std::string(1, c);
  return escaped;
}

bool shrink_tree(XmlNode& root, const std::function<bool()>& still_fails) {
  TreeShrinking shrinking(still_fails);
  shrinking.visit(root);
  return shrinking.changed;
}

}  // namespace xqopt::check

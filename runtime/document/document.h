#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/value/item.h"

namespace xqopt {

enum class NodeKind : uint8_t {
  Document,
  Element,
  Attribute,
  Text,
  Comment,
  ProcessingInstruction
};

/// "element", "processing-instruction", "document-node": as in a kind test.
std::string_view kind_name(NodeKind kind);

/// A node's kind and name in one word, so that a name test is one comparison.
using NodeTag = uint32_t;
constexpr NodeTag make_tag(NodeKind kind, uint32_t name_id) {
  return name_id << 3 | static_cast<uint32_t>(kind);
}

/// A column store of nodes in document order, attributes directly after their element. It holds one
/// parsed document, whose document node is 0, or any number of constructed trees, one after
/// another. A parsed document may be read from several threads.
class Document {
 public:
  static constexpr Pre kNone = UINT32_MAX;

  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;
  ~Document();

  Pre node_count() const { return count_; }
  Item node(Pre pre) const { return Item::node(this, pre); }
  bool is_constructed() const { return constructed_; }
  /// The URI that a parsed document was read from; may be empty.
  const std::string& uri() const { return uri_; }

  NodeTag tag(Pre pre) const { return tags_[pre]; }
  NodeKind kind(Pre pre) const { return static_cast<NodeKind>(tags_[pre] & 7); }
  /// Of an element or attribute; the target of a processing instruction; else no name.
  Name name(Pre pre) const { return Name::from_id(tags_[pre] >> 3); }
  /// The number of nodes below, attributes included.
  uint32_t size(Pre pre) const { return sizes_[pre]; }
  /// The first position past the node's subtree.
  Pre end(Pre pre) const { return pre + sizes_[pre] + 1; }
  /// 0 for a root.
  uint32_t level(Pre pre) const { return levels_[pre]; }
  /// kNone for a root.
  Pre parent(Pre pre) const { return ups_[pre] == 0 ? kNone : pre - ups_[pre]; }
  Pre root(Pre pre) const { return constructed_ ? tree_of(pre).root : 0; }
  /// The position past the node's attributes: its first child, if less than end().
  Pre first_child(Pre pre) const {
    const Pre last = end(pre);
    for (++pre; pre < last && kind(pre) == NodeKind::Attribute;) ++pre;
    return pre;
  }
  /// The attribute of an element with that expanded name, or kNone.
  Pre find_attribute(Pre element, Name name) const;

  /// A slice of the store, unless the text lies in pieces: joining them is charged to the heap.
  std::string_view string_value(Pre pre) const {
    if (lengths_[pre] == kScattered) return gather_text(pre);
    return {values_[pre], lengths_[pre]};
  }
  Item typed_value(Pre pre) const {
    const bool untyped = kind(pre) < NodeKind::Comment;
    return Item::string(string_value(pre), untyped ? Type::UntypedAtomic : Type::String);
  }

  /// The bindings in scope at an element, without `xml`.
  std::vector<NamespaceBinding> in_scope_namespaces(Pre element) const;
  /// Appends the bindings that the element adds to its parent's: those declared on it, and those
  /// that its name and its attributes' names need. A prefix may come twice, with the same URI.
  void append_own_namespaces(Pre element, std::vector<NamespaceBinding>& out) const;
  /// Whether any name in the store has a namespace or any element declares one.
  bool uses_namespaces() const { return uses_namespaces_; }
  std::optional<std::string> base_uri(Pre pre) const;

  /// Whether an attribute is xml:id or declared ID; whether it is declared IDREF or IDREFS.
  bool is_id(Pre attribute) const;
  bool is_idref(Pre attribute) const;
  /// The first element with this ID in the tree at `root`, or kNone.
  Pre find_id(Pre root, std::string_view id) const;

  /// The elements with this expanded name, in document order. The index is built at the first call.
  /// Only for a parsed document.
  std::span<const Pre> elements_named(Name name) const;

  /// Trees are ordered by this number, which grows with each one parsed or constructed.
  uint64_t tree_serial(Pre pre) const { return tree_of(pre).serial; }

 private:
  friend class DocumentLoader;
  friend class Forest;
  friend class TreeBuilder;

  /// In place of a length: the string value is not one slice.
  static constexpr uint32_t kScattered = UINT32_MAX;

  struct Tree {
    Pre root;
    uint32_t base_uri;  ///< An index into base_uris_.
    uint64_t serial;
  };
  struct Declaration {
    Pre element;
    /// The prefix kNoInheritance hides the bindings of the element's ancestors.
    NamespaceBinding binding;
  };
  static constexpr std::string_view kNoInheritance = "#";
  struct Indexes;

  explicit Document(bool constructed);

  void start_tree(std::string_view base_uri);
  void reserve(size_t capacity);
  /// `parent` is kNone for a root.
  Pre append(NodeTag tag, Pre parent, uint32_t level, std::string_view value) {
    if (count_ == capacity_) reserve(size_t{count_} + 1);
    const Pre pre = count_++;
    tags_[pre] = tag;
    sizes_[pre] = 0;
    levels_[pre] = level;
    ups_[pre] = parent == kNone ? 0 : pre - parent;
    set_value(pre, value);
    return pre;
  }
  void set_value(Pre pre, std::string_view value) {
    values_[pre] = value.data();
    lengths_[pre] = static_cast<uint32_t>(value.size());
  }
  const Tree& tree_of(Pre pre) const;
  /// The declarations on the elements from `first` up to, and not including, `last`.
  std::span<const Declaration> declarations(Pre first, Pre last) const;
  std::string_view gather_text(Pre pre) const;

  NodeTag* tags_ = nullptr;
  uint32_t* sizes_ = nullptr;
  uint32_t* levels_ = nullptr;
  uint32_t* ups_ = nullptr;  // The distance to the parent, which a copied subtree keeps.
  const char** values_ = nullptr;
  uint32_t* lengths_ = nullptr;
  Pre count_ = 0;
  Pre capacity_ = 0;
  bool constructed_;
  bool uses_namespaces_ = false;

  std::string uri_;
  std::vector<Tree> trees_;
  std::vector<std::string> base_uris_;
  std::vector<Declaration> declarations_;  // Sorted, like the next two.
  std::vector<Pre> ids_;
  std::vector<Pre> idrefs_;
  mutable std::vector<std::unique_ptr<char[]>> text_blocks_;
  std::unique_ptr<Indexes> indexes_;
};

using DocumentPtr = std::shared_ptr<const Document>;

inline NodeKind node_kind(Item node) { return node.document().kind(node.pre()); }
inline Name node_name(Item node) { return node.document().name(node.pre()); }

}  // namespace xqopt

#include "runtime/document/tree_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "runtime/base/error.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"
#include "runtime/value/heap.h"

namespace xqopt {

/// A store, and the buffers of the one builder that is appending to it.
struct TreeBuilder::Buffers {
  std::unique_ptr<Document> store;
  Forest* forest = nullptr;
  // The text that is not yet a node: a single piece is referred to, several are joined.
  std::string_view piece;
  std::string joined;
  /// The levels at which documents were started inside other nodes.
  std::vector<uint32_t> inner_documents;

  bool has_text() const { return !piece.empty() || !joined.empty(); }
  std::string& buffer() {
    joined += std::exchange(piece, {});
    Heap::current().check_room(joined.size());
    return joined;
  }
};

/// The stores of a heap: as many as there have been builders open at one time.
class Forest {
 public:
  static TreeBuilder::Buffers& acquire() {
    std::shared_ptr<Forest>& forest = Heap::current().forest();
    if (!forest) forest = std::make_shared<Forest>();
    if (forest->idle_.empty()) {
      auto& added = forest->all_.emplace_back(std::make_unique<TreeBuilder::Buffers>());
      added->store.reset(new Document(true));
      added->forest = forest.get();
      forest->idle_.reserve(forest->all_.capacity());
      return *added;
    }
    TreeBuilder::Buffers& workspace = *forest->idle_.back();
    forest->idle_.pop_back();
    return workspace;
  }

  static void release(TreeBuilder::Buffers& workspace) {
    workspace.forest->idle_.push_back(&workspace);
  }

 private:
  std::vector<std::unique_ptr<TreeBuilder::Buffers>> all_;
  std::vector<TreeBuilder::Buffers*> idle_;
};

TreeBuilder::TreeBuilder(const ConstructionMode& mode)
    : mode_(mode), workspace_(Forest::acquire()), store_(*workspace_.store), root_(store_.count_) {}

TreeBuilder::~TreeBuilder() {
  if (finished_) return;
  store_.count_ = root_;
  const auto drop_own = [&](auto& list, auto position) {
    while (!list.empty() && std::invoke(position, list.back()) >= root_) list.pop_back();
  };
  drop_own(store_.trees_, &Document::Tree::root);
  drop_own(store_.declarations_, &Document::Declaration::element);
  drop_own(store_.ids_, std::identity());
  drop_own(store_.idrefs_, std::identity());
  workspace_.piece = {};
  workspace_.joined.clear();
  workspace_.inner_documents.clear();
  Forest::release(workspace_);
}

Item TreeBuilder::finish() {
  flush_text();
  if (store_.count_ == root_ || open_ != Document::kNone) {
    throw Error("", "a tree was finished with no root, or with an open element");
  }
  finished_ = true;
  Forest::release(workspace_);
  return store_.node(root_);
}

Pre TreeBuilder::append(NodeKind kind, Name name, std::string_view value) {
  after_atomic_ = false;
  if (open_ == Document::kNone) store_.start_tree(mode_.base_uri);
  return store_.append(make_tag(kind, name.id()), open_, level_, value);
}

void TreeBuilder::flush_text() {
  if (!workspace_.has_text()) return;
  const std::string_view piece = std::exchange(workspace_.piece, {});
  append(NodeKind::Text, {}, piece.empty() ? Heap::current().copy(workspace_.joined) : piece);
  workspace_.joined.clear();
}

void TreeBuilder::start_element(Name name, Namespaces declared) {
  flush_text();
  // An element that is built in place must be the same as one that is built apart and copied.
  const bool nested = open_ != Document::kNone;
  open_ = append(NodeKind::Element, name, "");
  ++level_;
  if (!store_.uses_namespaces_) store_.uses_namespaces_ = !declared.empty() || !name.uri().empty();
  if (nested && !mode_.inherit_namespaces) {
    store_.declarations_.push_back({open_, {Document::kNoInheritance, ""}});
  }
  if (nested && !mode_.preserve_namespaces) return;
  for (size_t i = 0; i < declared.size(); ++i) {
    const NamespaceBinding& binding = declared[i];
    const Namespaces later = declared.subspan(i + 1);
    const bool overridden =
        std::ranges::find(later, binding.prefix, &NamespaceBinding::prefix) != later.end() ||
        (binding.prefix == name.prefix() && binding.uri != name.uri());
    if (!overridden && binding.prefix != "xml") store_.declarations_.push_back({open_, binding});
  }
}

void TreeBuilder::start_document() {
  after_atomic_ = false;
  if (open_ != Document::kNone) return workspace_.inner_documents.push_back(level_);
  open_ = append(NodeKind::Document, {}, "");
  ++level_;
}

void TreeBuilder::end() {
  after_atomic_ = false;
  std::vector<uint32_t>& inner = workspace_.inner_documents;
  if (!inner.empty() && inner.back() == level_) return inner.pop_back();
  flush_text();
  // Until now the size has counted only the attributes, so end() is the first child. If there is no
  // other child, the node can share that one's text as its string value.
  const Pre child = store_.end(open_);
  if (child < store_.count_) {
    const bool same = store_.end(child) == store_.count_ && store_.kind(child) <= NodeKind::Text;
    store_.values_[open_] = store_.values_[child];
    store_.lengths_[open_] = same ? store_.lengths_[child] : Document::kScattered;
  }
  store_.sizes_[open_] = store_.count_ - open_ - 1;
  open_ = store_.parent(open_);
  --level_;
}

void TreeBuilder::check_attribute_place(Name name) {
  const std::vector<uint32_t>& inner = workspace_.inner_documents;
  if (store_.kind(open_) == NodeKind::Document || (!inner.empty() && inner.back() == level_)) {
    raise("XPTY0004", fmt::format("a document cannot hold the attribute {}", name.lexical()));
  }
  if (workspace_.has_text() || store_.end(open_) != store_.count_) {
    raise("XQTY0024", fmt::format("the attribute {} comes after other content of the element {}",
                                  name.lexical(), store_.name(open_).lexical()));
  }
  if (store_.find_attribute(open_, name) != Document::kNone) {
    raise("XQDY0025", fmt::format("the element {} gets the attribute {} twice",
                                  store_.name(open_).lexical(), name.lexical()));
  }
}

Name TreeBuilder::bind_attribute_prefix(Name name) {
  if (name.uri() == kXmlNamespace) return Name(name.uri(), "xml", name.local());
  store_.uses_namespaces_ = true;
  std::vector<NamespaceBinding> taken;
  if (open_ != Document::kNone) store_.append_own_namespaces(open_, taken);
  std::string prefix(name.prefix());
  const auto conflicts = [&](const NamespaceBinding& binding) {
    return binding.prefix == prefix && binding.uri != name.uri();
  };
  for (int number = 1; prefix.empty() || std::ranges::any_of(taken, conflicts); ++number) {
    prefix = fmt::format("{}_{}", name.prefix().empty() ? "ns" : name.prefix(), number);
  }
  return prefix == name.prefix() ? name : Name(name.uri(), prefix, name.local());
}

void TreeBuilder::attribute(Name name, std::string_view value) {
  if (name.uri().empty() ? name.local() == "xmlns" : name.uri() == kXmlnsNamespace) {
    raise("XQDY0044", fmt::format("an attribute cannot be called {}", name.text()));
  }
  if (open_ != Document::kNone) check_attribute_place(name);
  if (!name.uri().empty()) {
    name = bind_attribute_prefix(name);
    if (name.lexical() == "xml:id") value = Heap::current().copy(collapse_space(value));
  }
  append(NodeKind::Attribute, name, value);
  if (open_ != Document::kNone) ++store_.sizes_[open_];
}

void TreeBuilder::text(std::string_view value) {
  after_atomic_ = false;
  if (open_ == Document::kNone) {
    append(NodeKind::Text, {}, value);
  } else if (!workspace_.has_text()) {
    workspace_.piece = value;
  } else if (!value.empty()) {
    workspace_.buffer() += value;
  }
}

void TreeBuilder::comment(std::string_view value) {
  if (value.find("--") != value.npos || value.ends_with('-')) {
    raise("XQDY0072", "a comment cannot contain '--' or end in '-'");
  }
  flush_text();
  append(NodeKind::Comment, {}, value);
}

void TreeBuilder::processing_instruction(Name target, std::string_view value) {
  if (value.find("?>") != value.npos) {
    raise("XQDY0026", "a processing instruction cannot contain '?>'");
  }
  while (!value.empty() && is_xml_space(value[0])) value.remove_prefix(1);
  flush_text();
  append(NodeKind::ProcessingInstruction, target, value);
}

void TreeBuilder::add(Item item) {
  if (item.is_node()) return copy_node(item.document(), item.pre());
  if (after_atomic_) workspace_.buffer() += ' ';
  if (is_textual(item.type())) {
    text(item.text());
  } else {
    append_string_value(workspace_.buffer(), item);
  }
  after_atomic_ = true;
}

void TreeBuilder::copy_node(const Document& source, Pre pre) {
  switch (source.kind(pre)) {
    case NodeKind::Element: return copy_element(source, pre);
    case NodeKind::Text: return text(source.string_value(pre));
    case NodeKind::Attribute:
      attribute(source.name(pre), source.string_value(pre));
      return copy_id_marks(source, pre, store_.count_ - 1);
    case NodeKind::Document:
      start_document();
      for (Pre child = pre + 1; child < source.end(pre); child = source.end(child)) {
        copy_node(source, child);
      }
      return end();
    default: flush_text(); append(source.kind(pre), source.name(pre), source.string_value(pre));
  }
}

void TreeBuilder::copy_element(const Document& source, Pre pre) {
  flush_text();
  after_atomic_ = false;
  if (open_ == Document::kNone) store_.start_tree(mode_.base_uri);
  const Pre copy = store_.count_;
  const uint32_t count = source.size(pre) + 1;
  store_.reserve(size_t{copy} + count);  // The source may be this very store.
  std::copy_n(source.tags_ + pre, count, store_.tags_ + copy);
  std::copy_n(source.sizes_ + pre, count, store_.sizes_ + copy);
  std::copy_n(source.ups_ + pre, count, store_.ups_ + copy);
  std::copy_n(source.values_ + pre, count, store_.values_ + copy);
  std::copy_n(source.lengths_ + pre, count, store_.lengths_ + copy);
  const uint32_t deeper = level_ - source.level(pre);
  std::transform(source.levels_ + pre, source.levels_ + pre + count, store_.levels_ + copy,
                 [deeper](uint32_t level) { return level + deeper; });
  store_.ups_[copy] = open_ == Document::kNone ? 0 : copy - open_;
  store_.count_ += count;
  if (source.uses_namespaces_ || !mode_.inherit_namespaces) copy_namespaces(source, pre, copy);
  copy_id_marks(source, pre, copy);
}

void TreeBuilder::copy_namespaces(const Document& source, Pre pre, Pre copy) {
  store_.uses_namespaces_ = store_.uses_namespaces_ || source.uses_namespaces_;
  std::vector<Document::Declaration> added;
  if (!mode_.inherit_namespaces) {
    const Pre last = mode_.preserve_namespaces ? copy + 1 : store_.count_;
    for (Pre node = copy; node < last; ++node) {
      if (store_.kind(node) != NodeKind::Element) continue;
      added.push_back({node, {Document::kNoInheritance, ""}});
    }
  }
  if (mode_.preserve_namespaces) {
    for (const NamespaceBinding& binding : source.in_scope_namespaces(pre)) {
      added.push_back({copy, binding});
    }
    for (const auto& [element, binding] : source.declarations(pre + 1, source.end(pre))) {
      added.push_back({element - pre + copy, binding});
    }
  }
  store_.declarations_.insert(store_.declarations_.end(), added.begin(), added.end());
}

void TreeBuilder::copy_id_marks(const Document& source, Pre pre, Pre copy) {
  for (const auto list : {&Document::ids_, &Document::idrefs_}) {
    const std::vector<Pre>& marks = source.*list;  // May grow meanwhile, so it is read by index.
    size_t next = std::ranges::lower_bound(marks, pre) - marks.begin();
    for (; next < marks.size() && marks[next] < source.end(pre); ++next) {
      (store_.*list).push_back(marks[next] - pre + copy);
    }
  }
}

}  // namespace xqopt

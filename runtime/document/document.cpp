#include "runtime/document/document.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <unordered_map>

#include "runtime/base/error.h"
#include "runtime/document/huge_pages.h"
#include "runtime/document/node_test.h"
#include "runtime/value/characters.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

constexpr size_t kMostNodes = size_t{1} << 31;
constexpr size_t kBytesPerNode = 28;

template <typename T>
void resize_column(T*& column, size_t capacity) {
  void* memory = std::realloc(static_cast<void*>(column), capacity * sizeof(T));
  if (memory == nullptr) throw LimitError("there is not enough memory for the nodes");
  prefer_huge_pages(memory, capacity * sizeof(T));
  column = static_cast<T*>(memory);
}

}  // namespace

struct Document::Indexes {
  std::mutex mutex;
  std::unordered_map<uint32_t, std::vector<Pre>> elements;
  std::once_flag ids_built;
  std::unordered_map<std::string_view, Pre> ids;
  /// For each constructed tree in which an ID was sought, by its serial number.
  std::unordered_map<uint64_t, std::unordered_map<std::string_view, Pre>> ids_by_tree;
};

std::string_view kind_name(NodeKind kind) {
  constexpr std::array<std::string_view, 6> kNames{
      "document-node", "element", "attribute", "text", "comment", "processing-instruction"};
  return kNames[static_cast<size_t>(kind)];
}

Document::Document(bool constructed)
    : constructed_(constructed), indexes_(std::make_unique<Indexes>()) {}

Document::~Document() {
  for (uint32_t* column : {tags_, sizes_, levels_, ups_, lengths_}) std::free(column);
  std::free(static_cast<void*>(values_));
}

void Document::start_tree(std::string_view base_uri) {
  static std::atomic<uint64_t> next_serial = 0;
  if (base_uris_.empty() || base_uris_.back() != base_uri) base_uris_.emplace_back(base_uri);
  trees_.push_back({count_, static_cast<uint32_t>(base_uris_.size() - 1), next_serial++});
}

void Document::reserve(size_t capacity) {
  if (capacity <= capacity_) return;
  if (capacity > kMostNodes) {
    throw LimitError(fmt::format("a document has more than {} nodes", kMostNodes));
  }
  capacity = std::min(std::max({capacity, size_t{capacity_} * 2, size_t{16}}), kMostNodes);
  if (constructed_) Heap::current().charge((capacity - capacity_) * kBytesPerNode);
  for (uint32_t** column : {&tags_, &sizes_, &levels_, &ups_, &lengths_}) {
    resize_column(*column, capacity);
  }
  resize_column(values_, capacity);
  capacity_ = static_cast<Pre>(capacity);
}

const Document::Tree& Document::tree_of(Pre pre) const {
  if (pre >= trees_.back().root) return trees_.back();
  return *(std::ranges::upper_bound(trees_, pre, {}, &Tree::root) - 1);
}

Pre Document::find_attribute(Pre element, Name name) const {
  const Pre last = end(element);
  for (Pre pre = element + 1; pre < last && kind(pre) == NodeKind::Attribute; ++pre) {
    if (this->name(pre).expanded() == name.expanded()) return pre;
  }
  return kNone;
}

std::string_view Document::gather_text(Pre pre) const {
  size_t length = 0;
  std::string_view piece = "";
  for (Pre node = pre + 1; node < end(pre); ++node) {
    if (kind(node) != NodeKind::Text) continue;
    piece = string_value(node);
    length += piece.size();
  }
  if (length == piece.size()) return piece;
  if (length >= kScattered) throw LimitError("the text of a node is longer than 4 GB");
  // A constructed tree is read by one thread only, so it can keep the text for the next call.
  Heap& heap = Heap::current();
  if (constructed_) heap.charge(length);
  char* text = constructed_ ? text_blocks_.emplace_back(new char[length]).get()
                            : heap.allocate_array<char>(length);
  char* next = text;
  for (Pre node = pre + 1; node < end(pre); ++node) {
    if (kind(node) == NodeKind::Text) next = std::copy_n(values_[node], lengths_[node], next);
  }
  if (constructed_) {
    values_[pre] = text;
    lengths_[pre] = static_cast<uint32_t>(length);
  }
  return {text, length};
}

std::span<const Document::Declaration> Document::declarations(Pre first, Pre last) const {
  const auto from = std::ranges::lower_bound(declarations_, first, {}, &Declaration::element);
  auto to = from;
  while (to != declarations_.end() && to->element < last) ++to;
  return {from, to};
}

void Document::append_own_namespaces(Pre element, std::vector<NamespaceBinding>& out) const {
  for (const Declaration& declaration : declarations(element, element + 1)) {
    if (declaration.binding.prefix != kNoInheritance) out.push_back(declaration.binding);
  }
  const Pre last = first_child(element);
  for (Pre pre = element; pre < last; ++pre) {
    const Name used = name(pre);
    if (used.prefix().empty() ? pre == element : used.prefix() != "xml") {
      out.push_back({used.prefix(), used.uri()});
    }
  }
}

std::vector<NamespaceBinding> Document::in_scope_namespaces(Pre element) const {
  std::vector<NamespaceBinding> result;
  if (!uses_namespaces_) return result;
  std::vector<NamespaceBinding> own;
  for (Pre pre = element; pre != kNone && kind(pre) == NodeKind::Element; pre = parent(pre)) {
    own.clear();
    append_own_namespaces(pre, own);
    for (const NamespaceBinding& binding : own) {
      if (std::ranges::find(result, binding.prefix, &NamespaceBinding::prefix) == result.end()) {
        result.push_back(binding);
      }
    }
    const auto declared = declarations(pre, pre + 1);
    if (!declared.empty() && declared[0].binding.prefix == kNoInheritance) break;
  }
  std::erase_if(result, [](const NamespaceBinding& binding) { return binding.uri.empty(); });
  return result;
}

std::optional<std::string> Document::base_uri(Pre pre) const {
  static const Name xml_base(kXmlNamespace, "xml", "base");
  const Tree& tree = tree_of(pre);
  if (kind(tree.root) > NodeKind::Element) return std::nullopt;
  std::vector<std::string_view> references;
  for (; pre != kNone; pre = parent(pre)) {
    const Pre attribute = find_attribute(pre, xml_base);
    if (attribute != kNone) references.push_back(trim_space(string_value(attribute)));
  }
  std::string uri = base_uris_[tree.base_uri];
  if (uri.empty() && references.empty()) return std::nullopt;
  for (; !references.empty(); references.pop_back()) {
    uri = uri.empty() ? std::string(references.back()) : resolve_uri(references.back(), uri);
  }
  return uri;
}

bool Document::is_id(Pre attribute) const {
  static const NodeTag xml_id = make_tag(NodeKind::Attribute, Name::parse("xml:id").id());
  return tags_[attribute] == xml_id || std::ranges::binary_search(ids_, attribute);
}

bool Document::is_idref(Pre attribute) const {
  return std::ranges::binary_search(idrefs_, attribute);
}

Pre Document::find_id(Pre root, std::string_view id) const {
  const auto holds_id = [&](Pre pre) { return kind(pre) == NodeKind::Attribute && is_id(pre); };
  if (constructed_) {
    const auto [tree, is_new] = indexes_->ids_by_tree.try_emplace(tree_serial(root));
    for (Pre pre = root + 1; is_new && pre < end(root); ++pre) {
      if (holds_id(pre)) tree->second.emplace(string_value(pre), parent(pre));
    }
    const auto found = tree->second.find(id);
    return found == tree->second.end() ? kNone : found->second;
  }
  std::call_once(indexes_->ids_built, [&] {
    for (Pre pre = 0; pre < count_; ++pre) {
      if (holds_id(pre)) indexes_->ids.emplace(trim_space(string_value(pre)), parent(pre));
    }
  });
  const auto found = indexes_->ids.find(id);
  return found == indexes_->ids.end() ? kNone : found->second;
}

std::span<const Pre> Document::elements_named(Name name) const {
  const std::lock_guard lock(indexes_->mutex);
  const auto [entry, is_new] = indexes_->elements.try_emplace(name.expanded().id());
  if (is_new && name.uri().empty()) {
    // All elements of a name in no namespace have the same 32-bit tag. Searching the tags as a wide
    // string lets wmemchr() compare many at once.
    static_assert(sizeof(wchar_t) == sizeof(NodeTag));
    const std::wstring_view tags(reinterpret_cast<const wchar_t*>(tags_), count_);
    const auto tag = static_cast<wchar_t>(make_tag(NodeKind::Element, name.id()));
    for (size_t pre = tags.find(tag); pre != tags.npos; pre = tags.find(tag, pre + 1)) {
      entry->second.push_back(static_cast<Pre>(pre));
    }
  } else if (is_new) {
    const NodeTest test(NodeKind::Element, name);
    for (Pre pre = 0, count = count_; pre < count; ++pre) {
      if (test.matches(*this, pre)) entry->second.push_back(pre);
    }
  }
  return entry->second;
}

}  // namespace xqopt

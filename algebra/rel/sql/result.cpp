#include "algebra/rel/sql/result.h"

#include <set>

#include "algebra/rel/sql/store.h"
#include "runtime/value/heap.h"

namespace xqopt::sql {
namespace {

/// The bindings of an element. Of two for one prefix the first counts, and its own name's above
/// all.
std::vector<NamespaceBinding> bindings_of(std::string_view entries, Name name) {
  std::vector<NamespaceBinding> bindings;
  std::set<std::string_view> prefixes;
  while (!entries.empty()) {
    const std::string_view entry = entries.substr(1, entries.find(kNoXmlCharacter, 1) - 1);
    entries.remove_prefix(entry.size() + 1);
    const NamespaceBinding binding = NamespaceBinding::parse(entry);
    if (!prefixes.insert(binding.prefix).second) continue;
    if (binding.prefix != name.prefix() || binding.uri == name.uri()) bindings.push_back(binding);
  }
  return bindings;
}

}  // namespace

void ResultReader::take(Fields row) {
  const auto field = [&](size_t index) { return row[index].value_or(""); };
  const size_t level = std::stoull(std::string(field(2)));
  const char kind = field(3).at(0);
  const Name name = field(4).empty() ? Name() : Name(field(5), field(6), field(4));
  const std::string_view value = kind == '1' ? "" : Heap::current().copy(field(8));
  if (level == 0) end_item();
  if (kind == '0') return items_.push_back(Item::string(value));
  if (level == 0) tree_.emplace(mode_);
  if (!tree_ || level > open_) throw Refusal("the table xq_node is damaged: a node has no parent");
  close_to(level);
  switch (kind) {
    case '1': tree_->start_element(name, bindings_of(field(7), name)); break;
    case '2': return tree_->attribute(name, value);
    case '3': return tree_->text(value);
    case '4': return tree_->comment(value);
    case '5': return tree_->processing_instruction(name, value);
    default: tree_->start_document();
  }
  ++open_;
}

void ResultReader::close_to(size_t level) {
  for (; open_ > level; --open_) tree_->end();
}

void ResultReader::end_item() {
  if (!tree_) return;
  close_to(0);
  items_.push_back(tree_->finish());
  tree_.reset();
}

Sequence ResultReader::finish() {
  end_item();
  return std::move(items_);
}

}  // namespace xqopt::sql

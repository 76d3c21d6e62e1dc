#include "runtime/serialize/deep_equal.h"

#include <algorithm>

#include "runtime/value/compare.h"

namespace xqopt {
namespace {

bool same_name(Name left, Name right, DeepEqualOptions options) {
  return options.prefixes ? left == right : left.expanded() == right.expanded();
}

/// Compares two nodes and their attributes, and not their children.
bool shallow_equal(const Document& a, Pre left, const Document& b, Pre right,
                   DeepEqualOptions options) {
  if (a.kind(left) != b.kind(right) || !same_name(a.name(left), b.name(right), options)) {
    return false;
  }
  if (a.kind(left) > NodeKind::Element) return a.string_value(left) == b.string_value(right);
  const Pre last = a.first_child(left);
  if (last - left != b.first_child(right) - right) return false;
  for (Pre attribute = left + 1; attribute < last; ++attribute) {
    const Pre other = b.find_attribute(right, a.name(attribute));
    if (other == Document::kNone || !shallow_equal(a, attribute, b, other, options)) return false;
  }
  return true;
}

/// Two trees are equal if their nodes in document order are, each at the same depth.
bool trees_equal(Item left, Item right, DeepEqualOptions options) {
  const Document& a = left.document();
  const Document& b = right.document();
  const auto advance = [&](const Document& document, Pre pre, Pre last) {
    pre = document.first_child(pre);
    if (options.comments_and_instructions) return pre;
    while (pre < last && document.kind(pre) >= NodeKind::Comment) ++pre;
    return pre;
  };
  const Pre a_end = a.end(left.pre());
  const Pre b_end = b.end(right.pre());
  Pre i = left.pre();
  Pre j = right.pre();
  const uint32_t deeper = a.level(i) - b.level(j);
  for (; i < a_end && j < b_end; i = advance(a, i, a_end), j = advance(b, j, b_end)) {
    if (a.level(i) - b.level(j) != deeper || !shallow_equal(a, i, b, j, options)) return false;
  }
  return i == a_end && j == b_end;
}

size_t combined(size_t hash, size_t next) {
  return (hash ^ hash >> 29) * 0x9E3779B97F4A7C15 + next;
}

size_t tree_hash(const Document& document, Pre root) {
  size_t hash = 0;
  for (Pre pre = root; pre < document.end(root); ++pre) {
    const NodeKind kind = document.kind(pre);
    if (kind >= NodeKind::Comment && pre != root) continue;
    size_t own = document.name(pre).expanded().id();
    if (kind > NodeKind::Element) {
      own = combined(own, std::hash<std::string_view>()(document.string_value(pre)));
    }
    // The attributes of an element may come in any order, so they are added up.
    hash = kind == NodeKind::Attribute ? hash + combined(own, 0) : combined(hash, own);
  }
  return hash;
}

}  // namespace

size_t deep_hash(Items items) {
  size_t hash = 0;
  for (const Item item : items) {
    if (item.is_tuple()) refuse_tuple();
    hash =
        combined(hash, item.is_node() ? tree_hash(item.document(), item.pre()) : hash_value(item));
  }
  return hash;
}

bool deep_equal(Items left, Items right, DeepEqualOptions options) {
  return std::ranges::equal(left, right, [&](Item a, Item b) {
    if (a.is_tuple() || b.is_tuple()) refuse_tuple();
    if (a.is_node() != b.is_node()) return false;
    if (a.is_node()) return a.identical(b) || trees_equal(a, b, options);
    return same_value(a, b) &&
           (!options.exact_types || (a.type() == b.type() && string_value(a) == string_value(b)));
  });
}

}  // namespace xqopt

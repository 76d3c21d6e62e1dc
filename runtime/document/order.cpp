#include "runtime/document/order.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

thread_local constinit uint64_t tree_scramble = 0;

/// Whether `pre` alone orders these nodes.
bool in_one_store(Items nodes) {
  return tree_scramble == 0 && std::ranges::all_of(nodes, [&](Item node) {
           return &node.document() == &nodes[0].document();
         });
}

/// For sorted nodes of one store, in which trees lie in the order of their creation.
void note_if_trees_differ(Items sorted) {
  const Document& store = sorted[0].document();
  if (store.is_constructed() && store.root(sorted.back().pre()) > sorted[0].pre()) {
    Heap::current().note_tree_order();
  }
}

/// Each of the sorts returns how many different nodes there are.
size_t sort_in_store(std::span<Item> nodes) {
  const Document& store = nodes[0].document();
  size_t count = 0;
  if (nodes.size() > store.node_count() / 256 + 32) {
    // So many that marking them in a bitmap of the store is quicker than comparing them.
    std::vector<uint64_t> marks(store.node_count() / 64 + 1);
    for (const Item node : nodes) marks[node.pre() / 64] |= uint64_t{1} << node.pre() % 64;
    for (Pre word = 0; word < marks.size(); ++word) {
      for (uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
        nodes[count++] = store.node(word * 64 + std::countr_zero(bits));
      }
    }
  } else {
    std::ranges::sort(nodes, {}, &Item::pre);
    count = nodes.size() - std::ranges::unique(nodes, {}, &Item::pre).size();
  }
  note_if_trees_differ(nodes.first(count));
  return count;
}

size_t sort_across_stores(std::span<Item> nodes) {
  std::sort(nodes.begin(), nodes.end(), precedes);
  return nodes.size() - std::ranges::unique(nodes, &Item::identical).size();
}

Items sorted_operand(Items operand, Sequence& copy) {
  for (const Item item : operand) {
    if (item.is_node()) continue;
    raise("XPTY0004",
          fmt::format("union, intersect and except need nodes, not {}", describe(item)));
  }
  if (in_document_order(operand)) return operand;
  copy.assign(operand);
  sort_nodes(copy);
  return copy;
}

}  // namespace

ScrambledTreeOrder::ScrambledTreeOrder(uint64_t odd_factor) { tree_scramble = odd_factor; }
ScrambledTreeOrder::~ScrambledTreeOrder() { tree_scramble = 0; }
bool ScrambledTreeOrder::is_active() { return tree_scramble != 0; }

bool precedes_across_trees(Item left, Item right) {
  const uint64_t left_tree = left.document().tree_serial(left.pre());
  const uint64_t right_tree = right.document().tree_serial(right.pre());
  if (left_tree == right_tree) return left.pre() < right.pre();
  if (left.document().is_constructed() || right.document().is_constructed()) {
    Heap::current().note_tree_order();
  }
  if (tree_scramble == 0) return left_tree < right_tree;
  const auto rank = [](Item node, uint64_t tree) {
    return node.document().is_constructed() ? tree * tree_scramble : tree + (uint64_t{1} << 63);
  };
  return rank(left, left_tree) < rank(right, right_tree);
}

bool in_document_order(Items nodes) {
  bool one_store = true;
  for (size_t i = 1; i < nodes.size(); ++i) {
    if (&nodes[i - 1].document() == &nodes[i].document() && tree_scramble == 0) {
      if (nodes[i - 1].pre() >= nodes[i].pre()) return false;
    } else {
      one_store = false;
      if (!precedes_across_trees(nodes[i - 1], nodes[i])) return false;
    }
  }
  if (nodes.size() < 2) return true;
  if (one_store) {
    note_if_trees_differ(nodes);
  } else if (std::ranges::any_of(nodes, &Document::is_constructed, &Item::document)) {
    Heap::current().note_tree_order();
  }
  return true;
}

void sort_nodes(Sequence& nodes, size_t start) {
  const std::span<Item> part(nodes.begin() + start, nodes.end());
  if (in_document_order(part)) return;
  nodes.truncate(start + (in_one_store(part) ? sort_in_store(part) : sort_across_stores(part)));
}

void sort_path_result(Sequence& items, size_t start) {
  const Items part = items.from(start);
  const auto nodes = static_cast<size_t>(std::ranges::count_if(part, &Item::is_node));
  if (nodes == part.size()) return sort_nodes(items, start);
  if (nodes > 0) raise("XPTY0018", "the last step of a path gives both nodes and atomic values");
}

std::optional<SetOperation> parse_set_operation(std::string_view name) {
  if (name == "union") return SetOperation::Union;
  if (name == "intersect") return SetOperation::Intersect;
  if (name == "except") return SetOperation::Except;
  return std::nullopt;
}

void combine_nodes(SetOperation operation, Items left, Items right, Sequence& out) {
  Sequence left_copy;
  Sequence right_copy;
  left = sorted_operand(left, left_copy);
  right = sorted_operand(right, right_copy);
  const bool unite = operation == SetOperation::Union;
  size_t next = 0;
  for (const Item node : left) {
    for (; next < right.size() && precedes(right[next], node); ++next) {
      if (unite) out.push_back(right[next]);
    }
    const bool shared = next < right.size() && right[next].identical(node);
    if (shared) ++next;
    if (unite || shared == (operation == SetOperation::Intersect)) out.push_back(node);
  }
  if (unite) out.append(right.subspan(next));
}

}  // namespace xqopt

#pragma once

#include "runtime/document/document.h"
#include "runtime/value/sequence.h"

// Document order. Trees stand in the order of their creation; see Heap::consulted_tree_order().
namespace xqopt {

bool precedes_across_trees(Item left, Item right);

/// While one exists, this thread orders constructed trees by their serial numbers times a factor.
/// That shows whether a result depends on an order which XQuery leaves open.
class ScrambledTreeOrder {
 public:
  explicit ScrambledTreeOrder(uint64_t odd_factor);
  ScrambledTreeOrder(const ScrambledTreeOrder&) = delete;
  ScrambledTreeOrder& operator=(const ScrambledTreeOrder&) = delete;
  ~ScrambledTreeOrder();

  static bool is_active();
};

/// `<<` on two nodes.
inline bool precedes(Item left, Item right) {
  if (&left.document() == &right.document() && !left.document().is_constructed()) {
    return left.pre() < right.pre();
  }
  return precedes_across_trees(left, right);
}

/// Whether the nodes are in document order and free of duplicates.
bool in_document_order(Items nodes);

/// Sorts the nodes from `start` on and removes duplicates; linear if they are in order already.
void sort_nodes(Sequence& nodes, size_t start = 0);

/// The end of a path: sort_nodes() on nodes, nothing on atomic values, XPTY0018 on a mixture.
void sort_path_result(Sequence& items, size_t start = 0);

enum class SetOperation : uint8_t { Union, Intersect, Except };

std::optional<SetOperation> parse_set_operation(std::string_view name);

/// Appends the result in document order. The operands may be in any order, must be nodes
/// (XPTY0004) and must not lie in `out`.
void combine_nodes(SetOperation operation, Items left, Items right, Sequence& out);

}  // namespace xqopt

#include "runtime/document/axes.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/document/order.h"
#include "runtime/value/atomize.h"

namespace xqopt {
namespace {

/// Up to this many nodes, a scan is quicker than a look-up in the name index.
constexpr Pre kLongestScan = 96;

[[noreturn]] void refuse_context(Item context) {
  raise("XPTY0020", fmt::format("a path step needs a node, not {}", describe(context)));
}

inline void require_node(Item context) {
  if (!context.is_node()) refuse_context(context);
}

/// The nodes from `first` up to `last` that pass the test, if the name index has them ready.
std::optional<std::span<const Pre>> indexed_in(const Document& document, const NodeTest& test,
                                               Pre first, Pre last) {
  if (last - first <= kLongestScan || !test.name() || !test.is_simple() ||
      test.kind() != NodeKind::Element || document.is_constructed()) {
    return std::nullopt;
  }
  const std::span<const Pre> named = document.elements_named(test.name());
  const auto from = std::ranges::lower_bound(named, first);
  // No more can follow than there are nodes.
  const auto limit = from + std::min<ptrdiff_t>(named.end() - from, last - first);
  return std::span(from, std::lower_bound(from, limit, last));
}

/// Walks one document and hands each matching node to `emit`, which says whether to go on.
/// Ancestors come from the innermost outward, all else in document order.
template <typename Emit>
class AxisWalk {
 public:
  AxisWalk(const Document& document, const NodeTest& test, Emit emit)
      : document_(document), test_(test), emit_(emit) {}

  void along(Axis axis, Pre pre) {
    const Document& d = document_;
    switch (axis) {
      case Axis::Child: return siblings(pre + 1, d.end(pre));
      case Axis::Attribute: return attributes(pre);
      case Axis::Self: offer(pre); return;
      case Axis::DescendantOrSelf:
        if (!offer(pre)) return;
        [[fallthrough]];
      case Axis::Descendant: return range(pre + 1, d.end(pre));
      case Axis::Following: return range(d.end(pre), d.end(d.root(pre)));
      case Axis::Preceding: return preceding(pre);
      case Axis::Ancestor: return upward(d.parent(pre), 0);
      case Axis::AncestorOrSelf: return upward(pre, 0);
      default: break;
    }
    const Pre parent = d.parent(pre);
    if (parent == Document::kNone) return;
    if (axis == Axis::Parent) {
      offer(parent);
    } else if (axis == Axis::PrecedingSibling) {
      siblings(parent + 1, pre);
    } else if (d.kind(pre) != NodeKind::Attribute) {
      siblings(d.end(pre), d.end(parent));
    }
  }

  /// The same nodes in reverse document order.
  void backward(Axis axis, Pre pre) {
    const Document& d = document_;
    switch (axis) {
      case Axis::Child: return children_backward(pre);
      case Axis::Descendant: return range_backward(pre + 1, d.end(pre));
      case Axis::Following: return range_backward(d.end(pre), d.end(d.root(pre)));
      case Axis::Preceding: return range_backward(d.root(pre), pre);
      case Axis::Ancestor:
      case Axis::AncestorOrSelf: return along(axis, pre);
      default: break;
    }
    const Pre parent = d.parent(pre);
    if (parent == Document::kNone || d.kind(pre) == NodeKind::Attribute) return;
    if (axis == Axis::PrecedingSibling) {
      siblings_backward(parent, parent + 1, pre);
    } else {
      siblings_backward(parent, d.end(pre), d.end(parent));
    }
  }
  /// Whether backward() knows the axis.
  static bool goes_backward(Axis axis) {
    return axis != Axis::Attribute && axis != Axis::Self && axis != Axis::Parent &&
           axis != Axis::DescendantOrSelf;
  }

  /// The node and its ancestors, as far as they are not before `first`.
  void upward(Pre pre, Pre first) {
    while (pre != Document::kNone && pre >= first && offer(pre)) pre = document_.parent(pre);
  }

 private:
  bool offer(Pre pre) { return !test_.matches(document_, pre) || emit_(pre); }
  bool offer_unless_attribute(Pre pre) {
    return !test_.matches(document_, pre) || document_.kind(pre) == NodeKind::Attribute ||
           emit_(pre);
  }

  void siblings(Pre pre, Pre last) {
    while (pre < last && offer_unless_attribute(pre)) pre = document_.end(pre);
  }

  void attributes(Pre pre) {
    const Pre last = document_.end(pre);
    for (++pre; pre < last && document_.kind(pre) == NodeKind::Attribute && offer(pre);) ++pre;
  }

  void range(Pre pre, Pre last) {
    if (const auto named = indexed_in(document_, test_, pre, last)) {
      std::ranges::find_if_not(*named, emit_);
      return;
    }
    while (pre < last && offer_unless_attribute(pre)) ++pre;
  }

  /// The children of `parent` from `first` up to `last`. The node just before a child is its
  /// previous sibling, or lies below that.
  void siblings_backward(Pre parent, Pre first, Pre last) {
    while (last > first) {
      --last;
      while (document_.parent(last) != parent) last = document_.parent(last);
      if (!offer_unless_attribute(last)) return;
    }
  }

  /// A few children are listed sooner than their subtrees are climbed.
  void children_backward(Pre parent) {
    constexpr size_t kFewChildren = 64;
    Pre children[kFewChildren];
    size_t count = 0;
    Pre next = parent + 1;
    const Pre last = document_.end(parent);
    for (; next < last && count < kFewChildren; next = document_.end(next)) {
      children[count++] = next;
    }
    if (next < last) return siblings_backward(parent, parent + 1, last);
    while (count > 0 && offer_unless_attribute(children[--count])) continue;
  }

  /// The nodes whose subtrees lie between `first` and `last`.
  void range_backward(Pre first, Pre last) {
    if (const auto named = indexed_in(document_, test_, first, last)) {
      for (const Pre pre : std::views::reverse(*named)) {
        if (document_.end(pre) <= last && !emit_(pre)) return;
      }
      return;
    }
    for (Pre pre = last; pre-- > first;) {
      if (document_.end(pre) <= last && !offer_unless_attribute(pre)) return;
    }
  }

  void preceding(Pre context) {
    if (const auto named = indexed_in(document_, test_, document_.root(context), context)) {
      for (const Pre pre : *named) {
        if (document_.end(pre) <= context && !emit_(pre)) return;
      }
      return;
    }
    for (Pre pre = document_.root(context); pre < context; ++pre) {
      if (document_.end(pre) <= context && !offer_unless_attribute(pre)) return;
    }
  }

  const Document& document_;
  const NodeTest& test_;
  Emit emit_;
};

auto collecting_walk(const Document& document, const NodeTest& test, Sequence& out) {
  return AxisWalk(document, test, [&document, &out](Pre pre) {
    out.push_back(document.node(pre));
    return true;
  });
}

bool goes_upward(Axis axis) { return axis == Axis::Ancestor || axis == Axis::AncestorOrSelf; }

void join_descendants(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  const Document& document = contexts[0].document();
  Pre covered = 0;
  for (const Item context : contexts) {
    const Pre pre = context.pre();
    if (pre >= covered || document.kind(pre) == NodeKind::Attribute) step(axis, test, context, out);
    covered = std::max(covered, document.end(pre));
  }
}

void join_ancestors(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  const Document& document = contexts[0].document();
  const bool with_self = axis == Axis::AncestorOrSelf;
  Pre unseen = 0;
  for (const Item context : contexts) {
    const size_t start = out.size();
    const Pre pre = context.pre();
    collecting_walk(document, test, out).upward(with_self ? pre : document.parent(pre), unseen);
    std::reverse(out.begin() + start, out.end());
    unseen = with_self ? pre + 1 : pre;
  }
}

/// Of the children of one parent, only the first or the last context counts.
void join_siblings(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  const Document& document = contexts[0].document();
  std::unordered_set<Pre> parents;
  for (size_t i = 0; i < contexts.size(); ++i) {
    const Item context = contexts[is_reverse(axis) ? contexts.size() - 1 - i : i];
    if (node_kind(context) != NodeKind::Attribute &&
        parents.insert(document.parent(context.pre())).second) {
      step(axis, test, context, out);
    }
  }
}

/// The contexts are sorted and lie in one tree. The result is in order, but for rare cases.
void join_in_tree(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  const auto subtree_end = [](Item node) { return node.document().end(node.pre()); };
  switch (axis) {
    case Axis::Descendant:
    case Axis::DescendantOrSelf: return join_descendants(axis, test, contexts, out);
    case Axis::Ancestor:
    case Axis::AncestorOrSelf: return join_ancestors(axis, test, contexts, out);
    case Axis::Following:
      return step(axis, test, *std::ranges::min_element(contexts, {}, subtree_end), out);
    case Axis::Preceding: return step(axis, test, contexts.back(), out);
    default: return join_siblings(axis, test, contexts, out);
  }
}

void join_sorted(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  while (!contexts.empty()) {
    const Document& document = contexts[0].document();
    const Pre tree_end = document.end(document.root(contexts[0].pre()));
    size_t count = 1;
    while (count < contexts.size() && &contexts[count].document() == &document &&
           contexts[count].pre() < tree_end) {
      ++count;
    }
    join_in_tree(axis, test, contexts.first(count), out);
    contexts = contexts.subspan(count);
  }
}

}  // namespace

void step(Axis axis, const NodeTest& test, Item context, Sequence& out) {
  require_node(context);
  const size_t start = out.size();
  collecting_walk(context.document(), test, out).along(axis, context.pre());
  if (goes_upward(axis)) std::reverse(out.begin() + start, out.end());
}

void step_each(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  for (const Item context : contexts) step(axis, test, context, out);
}

bool walk_axis(Axis axis, const NodeTest& test, Item context, bool backward, Item& reached,
               Continuation visit) {
  require_node(context);
  const Document& document = context.document();
  bool wants_more = true;
  const auto emit = [&](Pre pre) {
    reached = document.node(pre);
    return wants_more = visit();
  };
  AxisWalk walk(document, test, emit);
  if (backward && walk.goes_backward(axis)) {
    walk.backward(axis, context.pre());
  } else if (!backward && !goes_upward(axis)) {
    walk.along(axis, context.pre());
  } else {
    Sequence nodes;
    step(axis, test, context, nodes);
    if (backward) std::ranges::reverse(nodes);
    std::ranges::find_if_not(nodes, emit, &Item::pre);
  }
  return wants_more;
}

std::optional<Item> first_on_axis(Axis axis, const NodeTest& test, Item context) {
  require_node(context);
  std::optional<Item> first;
  AxisWalk(context.document(), test, [&](Pre pre) {
    first = context.document().node(pre);
    return goes_upward(axis);
  }).along(axis, context.pre());
  return first;
}

size_t count_on_axis(Axis axis, const NodeTest& test, Item context) {
  require_node(context);
  if (axis == Axis::Descendant) {
    const Document& document = context.document();
    const auto named = indexed_in(document, test, context.pre() + 1, document.end(context.pre()));
    if (named) return named->size();
  }
  size_t count = 0;
  AxisWalk(context.document(), test, [&](Pre) {
    ++count;
    return true;
  }).along(axis, context.pre());
  return count;
}

void staircase_join(Axis axis, const NodeTest& test, Items contexts, Sequence& out) {
  if (contexts.size() == 1) return step(axis, test, contexts[0], out);
  const size_t start = out.size();
  std::ranges::for_each(contexts, require_node);
  if (axis == Axis::Attribute || axis == Axis::Self || axis == Axis::Parent ||
      ScrambledTreeOrder::is_active()) {
    step_each(axis, test, contexts, out);
  } else {
    Sequence sorted;
    if (!in_document_order(contexts)) {
      sorted.assign(contexts);
      sort_nodes(sorted);
      contexts = sorted;
    }
    (axis == Axis::Child ? step_each : join_sorted)(axis, test, contexts, out);
  }
  sort_nodes(out, start);
}

Item document_root(Item context) {
  require_node(context);
  const Item root = context.document().node(context.document().root(context.pre()));
  if (node_kind(root) != NodeKind::Document) {
    raise("XPDY0050",
          fmt::format("'/' needs a tree with a document node, but its root is {}", describe(root)));
  }
  return root;
}

}  // namespace xqopt

#include "algebra/pattern/matcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <forward_list>

#include "algebra/pattern/trees.sig.h"
#include "algebra/tax/tax.sig.h"
#include "algebra/tlc/tlc.sig.h"
#include "runtime/base/stack.h"
#include "runtime/document/axes.h"
#include "runtime/document/order.h"
#include "runtime/value/atomize.h"

namespace xqopt::pattern {
namespace {

using Branches = std::span<const Branch>;

/// The nodes from which an edge starts, and the number of the tree that they belong to.
struct Context {
  Items nodes;
  size_t tree;
};
using Contexts = std::vector<Context>;

/// The matches for each of some contexts in turn.
struct Matches {
  explicit Matches(size_t labels) : rows(labels) {}

  size_t first(size_t context) const { return context == 0 ? 0 : ends[context - 1]; }
  bool any(size_t context) const { return first(context) < ends[context]; }
  void end_context() { ends.push_back(rows.size()); }

  Trees rows;
  std::vector<size_t> ends;
};

/// One match without labels for each context that passes.
template <typename Passes>
Matches where(size_t contexts, const Passes& passes) {
  Matches result(0);
  result.ends.reserve(contexts);
  for (size_t i = 0; i < contexts; ++i) {
    if (passes(i)) result.rows.add({});
    result.end_context();
  }
  return result;
}

/// Each node as a context of its own.
Contexts one_by_one(const Contexts& sets) {
  Contexts singles;
  singles.reserve(sets.size());
  for (const Context& set : sets) {
    for (const Item& node : set.nodes) singles.push_back({Items(&node, 1), set.tree});
  }
  return singles;
}

/// One matching of a pattern in a portion. It owns the nodes of the matches.
class Matching {
 public:
  Matching(eval::Frame& frame, const Operand& input, const Trees& trees)
      : frame_(frame), input_(input), trees_(trees) {}

  /// The combinations of a match for each branch.
  Matches match_all(Branches branches, const Contexts& contexts) {
    if (branches.empty()) return where(contexts.size(), [](size_t) { return true; });
    Matches all = match(branches.front(), contexts);
    for (const Branch& branch : branches.subspan(1)) {
      Contexts alive;
      for (size_t i = 0; i < contexts.size(); ++i) {
        if (all.any(i)) alive.push_back(contexts[i]);
      }
      all = combine(all, match(branch, alive));
    }
    return all;
  }

  Matches annotate(Matches matches, Annotation annotation) {
    if (!annotation.optional && !annotation.nested) return matches;
    Matches result(matches.rows.width());
    std::vector<Items> classes(matches.rows.width());
    for (size_t i = 0; i < matches.ends.size(); ++i) {
      if (matches.any(i) ? annotation.nested : annotation.optional) {
        for (size_t label = 0; label < classes.size(); ++label) {
          classes[label] = logical_class(matches, i, label);
        }
        result.rows.add(classes);
      } else {
        for (size_t row = matches.first(i); row < matches.ends[i]; ++row) {
          result.rows.add(matches.rows[row]);
        }
      }
      result.end_context();
    }
    return result;
  }

 private:
  Matches match(const Branch& branch, const Contexts& contexts) {
    check_stack();
    if (branch.kind == Branch::Kind::Test) {
      return where(contexts.size(), [&](size_t i) { return some_passes(branch, contexts[i]); });
    }
    Contexts found = structural_join(branch, contexts);
    if (branch.kind == Branch::Kind::Node) return annotate(label(branch, found), branch.annotation);

    // All children but the last are conditions, which are tested on each node. The last can start
    // from all nodes that pass at once, in one structural join.
    const Branches children = branch.children;
    if (children.size() > 1) found = restricted(found, children.first(children.size() - 1));
    Matches below = match_all(children.last(children.empty() ? 0 : 1), found);
    if (branch.kind == Branch::Kind::Via) return below;
    return where(found.size(), [&](size_t i) { return !found[i].nodes.empty() && below.any(i); });
  }

  /// For each context, the nodes at the other end of the edge, in document order.
  Contexts structural_join(const Branch& edge, const Contexts& contexts) {
    return collect(contexts, [&](const Context& context, Sequence& out) {
      if (!context.nodes.empty()) staircase_join(edge.axis, edge.test, context.nodes, out);
    });
  }

  /// The nodes that have all of `conditions`: a structural semi-join.
  Contexts restricted(const Contexts& sets, Branches conditions) {
    const Matches met = match_all(conditions, one_by_one(sets));
    size_t single = 0;
    return collect(sets, [&](const Context& set, Sequence& out) {
      for (const Item& node : set.nodes) {
        if (met.any(single++)) out.push_back(node);
      }
    });
  }

  /// The contexts with the nodes that `append` gives for each.
  template <typename Append>
  Contexts collect(const Contexts& contexts, const Append& append) {
    Sequence& nodes = storage_.emplace_front();
    std::vector<size_t> ends;
    ends.reserve(contexts.size());
    for (const Context& context : contexts) {
      const size_t before = nodes.size();
      append(context, nodes);
      frame_.run.tick(nodes.size() - before);
      ends.push_back(nodes.size());
    }
    Contexts result = contexts;
    for (size_t i = 0, start = 0; i < ends.size(); start = ends[i++]) {
      result[i].nodes = {nodes.data() + start, ends[i] - start};
    }
    return result;
  }

  /// Each found node, with each combination of the matches below it.
  Matches label(const Branch& node, const Contexts& found) {
    if (node.children.empty() && node.annotation.nested) {
      Matches classes(1);
      for (const Context& set : found) {
        if (!set.nodes.empty()) classes.rows.add({&set.nodes, 1});
        classes.end_context();
      }
      return classes;
    }
    const Contexts singles = one_by_one(found);
    const Matches below = match_all(node.children, singles);
    Matches result(1 + below.rows.width());
    size_t single = 0;
    for (const Context& set : found) {
      for (const size_t end = single + set.nodes.size(); single < end; ++single) {
        for (size_t row = below.first(single); row < below.ends[single]; ++row) {
          result.rows.add({&singles[single].nodes, 1}, below.rows[row]);
        }
      }
      result.end_context();
    }
    return result;
  }

  bool some_passes(const Branch& test, const Context& context) {
    input_.bind(frame_, trees_[context.tree]);
    bool passes = false;
    for (const Item& node : context.nodes) {
      frame_.bind_item(test.slot, node);
      passes |= test.predicate->truth(frame_);
      if (passes && !frame_.run.eager) break;
    }
    return passes;
  }

  /// `later` has an entry for each context in which `earlier` has a match.
  Matches combine(const Matches& earlier, const Matches& later) {
    Matches result(earlier.rows.width() + later.rows.width());
    for (size_t i = 0, alive = 0; i < earlier.ends.size(); alive += earlier.any(i++) ? 1 : 0) {
      for (size_t left = earlier.first(i); left < earlier.ends[i]; ++left) {
        for (size_t right = later.first(alive); right < later.ends[alive]; ++right) {
          frame_.run.tick();
          result.rows.add(earlier.rows[left], later.rows[right]);
        }
        if (result.rows.size() > kLongestSequence) {
          throw LimitError(fmt::format("a pattern has more than {} matches", kLongestSequence));
        }
      }
      result.end_context();
    }
    return result;
  }

  /// All nodes that bear a label in some match of a context, in document order.
  Items logical_class(const Matches& matches, size_t context, size_t label) {
    const size_t first = matches.first(context);
    if (matches.ends[context] == first + 1) return matches.rows[first][label];
    scratch_.clear();
    for (size_t row = first; row < matches.ends[context]; ++row) {
      scratch_.append(matches.rows[row][label]);
    }
    sort_nodes(scratch_);
    return classes_.copy(scratch_);
  }

  eval::Frame& frame_;
  const Operand& input_;
  const Trees& trees_;
  std::forward_list<Sequence> storage_;
  NodePool classes_;
  Sequence scratch_;
};

/// Appends the labels that the branch yields to `labels`.
Branch compile_branch(eval::Compiler& compiler, const Term& term, std::vector<Term>& labels) {
  check_stack();
  Branch branch;
  if (term.is(op::Test)) {
    branch.slot = compiler.new_slot();
    branch.predicate =
        compiler.items(term[op::Test.predicate], {{term[op::Test.node], branch.slot}});
    return branch;
  }
  if (term.is_any(tax::op::Node, tlc::op::Node)) {
    branch.kind = Branch::Kind::Node;
    branch.annotation = Annotation::of_node(term);
    labels.push_back(term.statics().back());
  } else if (term.is_any(op::Via, op::Has)) {
    branch.kind = term.is(op::Via) ? Branch::Kind::Via : Branch::Kind::Has;
  } else {
    eval::refuse_operator(term);
  }
  const eval::AxisStep step(term);
  branch.axis = step.axis;
  branch.test = step.test;
  std::vector<Term> unseen;
  for (const Term& child : term.inputs()) {
    const bool yields = term.is_any(tax::op::Node, tlc::op::Node) ||
                        (term.is(op::Via) && &child == &term.inputs().back());
    branch.children.push_back(compile_branch(compiler, child, yields ? labels : unseen));
  }
  return branch;
}

void require_nodes(Items roots, const eval::Expr& source) {
  for (const Item& root : roots) {
    if (root.is_node()) continue;
    raise(source.traits.is_focus ? "XPTY0020" : "XPTY0019",
          fmt::format("a path starts from {}, which is not a node", describe(root)));
  }
}

}  // namespace

TreePattern::TreePattern(eval::Compiler& compiler, const Term& term, bool gather)
    : input_(compiler, term), gather_(gather), columns_(input_.columns()) {
  const Term& pattern = term.dependents().front();
  if (!pattern.is(op::From)) eval::refuse_operator(pattern);
  const eval::Compiler::Scope scope(compiler, input_.columns());
  root_ = compiler.items(pattern[op::From.nodes]);
  for (const Term& child : pattern.inputs().subspan(1)) {
    branches_.push_back(compile_branch(compiler, child, labels_));
  }
  for (const Term& label : labels_) columns_.push_back({label, compiler.new_slot()});
}

void TreePattern::bind(eval::Frame& frame, Tree tree, Tree match) const {
  input_.bind(frame, tree);
  for (size_t i = 0; i < match.size(); ++i) {
    frame.bind(columns_[input_.columns().size() + i].slot, match[i]);
  }
}

bool TreePattern::for_each(eval::Frame& frame, Output& output, const Visit& visit) const {
  return input_.collection().run(
      frame, [&](const Trees& trees) { return match_portion(frame, trees, output, visit); });
}

bool TreePattern::match_portion(eval::Frame& frame, const Trees& trees, Output& output,
                                const Visit& visit) const {
  Contexts roots;
  roots.reserve(trees.size());
  NodePool computed;
  Sequence scratch;
  std::exception_ptr failure;  // It waits until the trees before it have been handed on.
  try {
    for (size_t i = 0; i < trees.size(); ++i) {
      input_.bind(frame, trees[i]);
      const Items nodes = root_->view(frame, scratch);
      require_nodes(nodes, *root_);
      roots.push_back({root_->traits.is_atom ? nodes : computed.copy(nodes), i});
    }
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    failure = std::current_exception();
  }
  Matching matching(frame, input_, trees);
  const Matches matches =
      matching.annotate(matching.match_all(branches_, roots), {gather_, gather_});
  return output.fill([&] {
    for (size_t i = 0; i < roots.size(); ++i) {
      if (!visit({trees[i], roots[i].nodes, matches.rows, matches.first(i), matches.ends[i]})) {
        return false;
      }
    }
    if (failure) std::rethrow_exception(failure);
    return true;
  });
}

}  // namespace xqopt::pattern

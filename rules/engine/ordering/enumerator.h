#pragma once

#include "algebra/cost/formula.h"
#include "rules/engine/ordering/join_graph.h"

// Choosing the order of joins. It knows no algebra, only the graph and the cost formulas.

namespace xqopt::ordering {

struct JoinCosts {
  /// An operator whose two inputs are the sides, and its formula.
  struct Priced {
    const Operator* op = nullptr;
    const cost::Formula* formula = nullptr;
  };
  Priced join;
  Priced product;
  Priced sort;  ///< It restores the order of the inputs. None if the algebra has no need of that.
};

/// The cheapest order that is found, or `given` if that is nearly as good. With no samples behind
/// the graph, `given` stays unless another has fewer joins without an equality.
JoinOrder choose_order(const JoinGraph& graph, const JoinOrder& given, const JoinCosts& costs,
                       bool is_sampled);

/// The inputs below each input and join of `order`, from left to right.
std::vector<std::vector<size_t>> inputs_below(const JoinOrder& order);

bool is_connected(const JoinGraph& graph);

}  // namespace xqopt::ordering

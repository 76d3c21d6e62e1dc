#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt::ordering {

struct JoinInput {
  Term term;         ///< With the conditions that read nothing else.
  std::string name;  ///< The variables that it binds.
  double rows = 1;
};

/// All conditions that read the same two inputs.
struct JoinEdge {
  std::vector<Term> conditions;
  double selectivity = 1;  ///< The share of the pairs that meet them all.
  /// The share that an index finds by the best of them; 1 if none can use an index.
  double found_by_index = 1;
  bool has_equality = false;
};

/// The vertices are numbered as the query lists the inputs.
using JoinGraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, JoinInput, JoinEdge>;

/// An order in which to join the inputs. The joins of each side come before their own, so the last
/// one gives the result.
struct JoinOrder {
  /// Each side is an input or, counting on from the inputs, an earlier join.
  struct Join {
    size_t left;
    size_t right;
  };
  std::vector<Join> joins;
};

/// What became of one join graph.
struct JoinChoice {
  JoinGraph graph;
  JoinOrder order;
  bool is_sampled = false;  ///< Otherwise its figures are guesses.
};

}  // namespace xqopt::ordering

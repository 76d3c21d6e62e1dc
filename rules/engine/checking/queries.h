#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rules/engine/checking/value_pool.h"

// Random queries on generated documents.

namespace xqopt::check {

/// A derivation in the grammar of query_grammar.h.
struct Query {
  char symbol = 0;  ///< 0 for a piece of text.
  std::string piece;
  std::vector<Query> parts;

  std::string text() const;
};

/// One for the documents of plain_sample(). `size` is about the number of subexpressions.
Query generate_query(Random& random, size_t size);
/// One for the documents of edge_sample(): it also has the values of `pool`, casts to their type,
/// tests for all kinds of node, and the second document.
Query generate_query(Random& random, size_t size, const ValuePool& pool);

/// The smallest query that was found on the way down with `fails` true throughout. A step may leave
/// a variable unbound; `fails` has to be false then.
Query shrink_query(Query query, const std::function<bool(const std::string&)>& fails);

}  // namespace xqopt::check

#pragma once

#include "algebra/rel/sql/writer.h"

// From the pieces of constructed trees to a table of nodes like xq_node.

namespace xqopt::sql {

/// The kinds of piece. Those of nodes are the numbers of the column `kind`.
inline constexpr int kAtomicPiece = 0;
inline constexpr int kElementPiece = 1;
inline constexpr int kAttributePiece = 2;
inline constexpr int kTextPiece = 3;
inline constexpr int kCommentPiece = 4;
inline constexpr int kInstructionPiece = 5;
inline constexpr int kDocumentPiece = 6;
inline constexpr int kEndPiece = 7;

/// The SQL for the columns of a piece. Pieces are ordered by tree, slot, position and source.
struct Piece {
  std::string tree;
  std::string slot;
  std::string position = "0";
  std::string level;
  std::string owner;  ///< The slot of the parent; for an end, of what it ends.
  std::string part;
  std::string kind;
  std::string name;
  std::string uri;
  std::string prefix;
  std::string namespaces;
  std::string value;
  std::string source = "0";  ///< The `pre` of the node that it copies.
  std::string size = "0";
  std::string inherited = "''";  ///< The prefixes that the nodes below a copy inherit.

  /// Makes it a copy of the node in the row `alias`, below a parent with these namespaces.
  void take_node(const std::string& alias, std::string scope, Dialect dialect);
  std::string select(const Block& block) const;
};

struct TreeShape {
  int64_t first_pre = 0;
  bool has_text = false;
  /// Whether an attribute may come late or twice.
  bool checks_attributes = false;
  /// The tables from which subtrees are copied.
  std::set<std::string> sources;
};

/// The names of two stages.
struct Trees {
  std::string tops;  ///< The nodes that stem from pieces, each with its `tree`.
  std::string nodes;
};

/// `pieces` are SELECTs from Piece::select().
Trees build_trees(Writer& writer, const Texts& pieces, const TreeShape& shape);

}  // namespace xqopt::sql

#pragma once

#include "algebra/rel/sql/database.h"

namespace xqopt::sql {

/// The columns of a table of nodes.
std::string node_columns(Dialect dialect);

/// The servers that hold a coordinator's nodes. Its table xq_node is partitioned by ranges of
/// `doc`, and each partition is a foreign table, so all nodes of a document lie on one shard.
class Shards {
 public:
  /// The bits of `doc` from here up are the shard's number.
  static constexpr int kShift = 56;

  /// `urls` may be empty: a coordinator knows its shards.
  Shards(Database& coordinator, Texts urls);
  /// Drops what create() made on the shards, unless keep() was called.
  ~Shards();

  bool are_given() const { return !urls_.empty(); }
  /// Makes the tables on the shards, and xq_node on the coordinator.
  void create();
  void keep() { undo_.clear(); }
  /// Throws an Error if shards are given and the database has others.
  void check();
  /// The number of the shard with the fewest nodes; nothing if the database has no shards.
  std::optional<int64_t> emptiest();
  /// Has each shard gather statistics, on which the coordinator's plans rest.
  void analyze();

 private:
  Database& coordinator_;
  Texts urls_;
  std::vector<std::pair<std::unique_ptr<Database>, std::string>> undo_;
};

}  // namespace xqopt::sql

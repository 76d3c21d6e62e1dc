#pragma once

#include <map>
#include <optional>
#include <set>

#include "algebra/facts/facts.h"
#include "algebra/rel/sql/dialect.h"
#include "runtime/value/item.h"

// A table of the algebra as SQL. Operators pile up in one SELECT, a Block, until one of them needs
// its input whole. The block then becomes a Stage: a named table.

namespace xqopt::sql {

inline const std::string kNodeTable = "xq_node";

/// A cell: one SQL expression for each type that its item may have. At most one is not NULL. The
/// types are Node, UntypedAtomic, String, AnyUri, Double, Decimal, Integer and Boolean.
struct Value {
  std::map<Type, std::string> parts;
  bool is_optional = true;
  std::optional<Item> constant;
  bool may_be_nan = true;
  /// Of a boolean: a shorter form for WHERE, which may be NULL in place of FALSE.
  std::string shorthand;

  Kinds node_kinds = 0;
  std::set<std::string> stores;  ///< The tables that its nodes may lie in.
  std::string row;               ///< The alias of the node's row, if the block has joined it.

  static Value of(Type type, std::string sql, bool is_optional);
  bool has(Type type) const { return parts.contains(type); }
  /// These two are for a value of one type.
  Type type() const { return parts.begin()->first; }
  const std::string& sql() const { return parts.begin()->second; }

  std::string present() const;
  std::string absent() const;
  /// A value for each type.
  std::vector<Value> alternatives() const;
  Value without(Type type) const;
  /// Takes on what is known of the nodes of `other`.
  void admit_nodes(const Value& other);
};

/// The one of `values` that is there; no two are at once.
Value merged(const std::vector<Value>& values, bool is_optional);
/// The value where the condition holds.
Value only_if(const std::string& condition, Value value);

/// By the plan's names. Names that start with '#' are the generator's own.
using Columns = std::map<std::string, Value>;

struct Stage {
  std::string name;
  Columns columns;  ///< Their parts are names of SQL columns.
};

struct Block {
  Texts from;
  Texts where;
  Columns columns;
  bool is_distinct = false;
  /// Expressions that raise an error or are NULL.
  Texts checks;
  /// Whether some expression may raise an error. The block must then become a stage before it is
  /// filtered or joined, so that the engine evaluates it for just the rows that it has now.
  bool may_fail = false;
  /// Whether it joins only nodes of one document with each other, as a shard can.
  bool stays_in_documents = false;
  /// The stage that `from` starts with, if any, and its alias.
  std::string stage;
  std::string alias;

  const Value& operator[](const std::string& column) const;
  /// The SELECT with these results.
  std::string select(const Texts& results) const;
};

}  // namespace xqopt::sql

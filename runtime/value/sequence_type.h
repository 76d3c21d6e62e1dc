#pragma once

#include <string>

#include "runtime/document/node_test.h"
#include "runtime/value/sequence.h"

namespace xqopt {

struct SequenceType {
  enum class Kind : uint8_t { Empty, AnyItem, Atomic, Node };

  Kind kind = Kind::AnyItem;
  Type atomic = Type::AnyAtomic;  ///< For Kind::Atomic.
  NodeTest node;                  ///< For Kind::Node.
  bool allows_empty = true;       ///< `?` or `*`
  bool allows_many = true;        ///< `+` or `*`
  std::string text = "item()*";

  /// Reads XQuery's syntax with names as in NodeTest::parse(): `xs:integer?`, `item()+`,
  /// `element(Q{u}a, xs:untyped)*`, `empty-sequence()`. Throws an Error for anything else.
  static SequenceType parse(std::string_view text);

  /// Whether this is `item()*`, which needs no check and no conversion.
  bool accepts_all() const { return kind == Kind::AnyItem && allows_empty && allows_many; }
  bool allows_count(size_t count) const {
    return count == 0 ? allows_empty : kind != Kind::Empty && (count == 1 || allows_many);
  }
  bool matches_item(Item item) const;
  /// `instance of`
  bool matches(Items items) const;

  /// Raises `code` unless the items match. `role` opens the message: "the value of $x".
  void require(Items items, const char* code, std::string_view role) const;

  /// The function conversion rules, in place on the items from `start` on: atomizes, casts untyped
  /// values, promotes, and raises XPTY0004 unless the result matches.
  void coerce(Sequence& items, std::string_view role, size_t start = 0) const;
};

}  // namespace xqopt

#pragma once

#include <string>
#include <vector>

#include "algebra/kernel/value.h"

// The functions of the kernel that are written in C++. A structural one works on rows, operands or
// whole sequences, and the prover knows it by heart. A scalar one works on items, and the prover
// knows only what its lemmas say.

namespace xqopt::kernel {

class Interpreter;

/// An argument of a function. It is evaluated when it is first needed, and only once.
class Argument;

/// A call of a primitive.
struct Call {
  Interpreter& interpreter;
  std::span<Argument> arguments;
  const ScopePtr& scope;  ///< That of the operator whose meaning makes the call.

  const Value& operator[](size_t index) const;
  Item item(size_t index) const { return (*this)[index].as_item(); }
  Sequence items(size_t index) const { return (*this)[index].as_items(); }
  std::string_view text(size_t index) const { return (*this)[index].as_text(); }
  /// The sequences in a list of `{part: ...}` records.
  std::vector<Sequence> parts(size_t index) const;
  /// The operand or input that an argument names, without evaluating it.
  const Term& term(size_t index) const;
};

struct Primitive {
  enum class Type : uint8_t {
    Any,      ///< Only for structural primitives.
    Item,     ///< Exactly one, such as a word.
    Items,    ///< Any number.
    Parts,    ///< A list of `{part: items}` records.
    Boolean,  ///< As a result.
    Nodes,    ///< As a result: in document order without duplicates.
  };
  enum Traits : unsigned {
    kTotal = 0,
    kMayFail = 1,
    kConstructs = 2,
    kStructural = 4,
    kIgnoresIdentity = 8,  ///< A copy of a whole tree gives the same as the tree.
  };
  using Body = Value (*)(const Call& call);

  /// `usage` is such as "cast(type: item, value: items): items". A type left out is Any.
  Primitive(std::string_view usage, unsigned traits, std::string_view doc, Body body);

  std::string_view usage;
  unsigned traits;
  std::string_view doc;
  Body body;
  std::string name;
  std::vector<Type> parameters;
  Type result = Type::Any;
};

const std::vector<Primitive>& primitives();
const Primitive* find_primitive(std::string_view name);

/// The parts of primitives(), one file each.
std::vector<Primitive> structural_primitives();
std::vector<Primitive> value_primitives();
std::vector<Primitive> node_primitives();

/// The kernel's `=`: the same node, or the same type and value.
bool identical(Item left, Item right);

/// The equality of `distinct-values` and `group by`, with nodes compared by identity.
bool alike(Item left, Item right);

/// Negative, zero or positive for two keys of `order by`.
int compare_keys(const Value& left, const Value& right);

}  // namespace xqopt::kernel

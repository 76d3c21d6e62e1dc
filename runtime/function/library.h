#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "runtime/function/context.h"
#include "runtime/value/sequence_type.h"

// The built-in functions. Those named `op:...` stand for syntax:
//
//   op:to(a, b)                     a to b
//   op:negate(x), op:plus(x)        unary - and +
//   op:predicate(value, position)   whether a predicate with this value keeps that position
//   op:item-at(items, n)            items[n] for an integer n
//   op:last-item(items)             items[last()]
//   op:switch-match(a, b)           whether a `switch` operand matches a case
//   op:nodes(items)                 the items, or XPTY0019 unless all are nodes
//   op:cast-qname(x, namespaces)    x cast as xs:QName?, with a sequence of "prefix=uri" strings
//   op:castable-qname(x, namespaces)
namespace xqopt {

/// The values of the arguments, each of its parameter's type. None may lie in the call's `out`.
using Arguments = std::span<const Items>;

struct Builtin {
  /// What a call without the last argument means. No function reads the focus itself.
  enum class Default : uint8_t { None, ContextItem, ContextString };

  /// Appends the result to `out`.
  using Body = void (*)(Arguments arguments, DynamicContext& context, Sequence& out);

  std::string_view name;  ///< As in plans: `count`, `op:to`.
  std::vector<SequenceType> parameters;
  bool variadic = false;  ///< The last parameter may repeat, as in concat.
  SequenceType result;    ///< Its text is `result.text`.
  Default missing_argument = Default::None;
  /// It raises no error, limits apart, once its arguments have the declared types.
  bool total = false;
  /// It opens documents: doc, doc-available and collection.
  bool opens_input = false;
  Body body = nullptr;

  const SequenceType& parameter(size_t index) const {
    return parameters[index < parameters.size() ? index : parameters.size() - 1];
  }
  /// Applies the function conversion rules to the items of `value` from `start` on, as argument
  /// `index` (from 0). Not needed if the parameter accepts_all() or matches() already.
  void coerce_argument(size_t index, Sequence& value, size_t start = 0) const;
  /// Converts the arguments in place and calls the body.
  void call(std::span<Sequence> arguments, DynamicContext& context, Sequence& out) const;
};

/// The function that takes exactly `arity` arguments, or null. A call such as `name()` is found
/// under `arity + 1`, with a missing_argument other than None.
const Builtin* find_builtin(std::string_view name, size_t arity);

/// One entry for each name and arity, sorted by both.
std::span<const Builtin> all_builtins();

}  // namespace xqopt

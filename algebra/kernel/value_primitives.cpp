// The scalar primitives on atomic values, types and the dynamic context.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "algebra/kernel/primitives.h"
#include "runtime/base/error.h"
#include "runtime/document/order.h"
#include "runtime/function/library.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/cast.h"
#include "runtime/value/compare.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"

namespace xqopt::kernel {
namespace {

std::string_view kind_of(Item item) {
  if (item.is_node()) {
    return node_kind(item) == NodeKind::Document ? "document" : kind_name(node_kind(item));
  }
  const Type type = item.type();
  if (type == Type::UntypedAtomic) return "untyped";
  if (type == Type::Boolean) return "boolean";
  if (is_string(type)) return "string";
  if (is_integer(type)) return "integer";
  if (is_decimal(type)) return "decimal";
  if (is_floating(type)) return "floating";
  return item.is_atomic() ? "other-atomic" : "tuple";
}

template <class Parsed>
Parsed known_word(const std::optional<Parsed>& parsed, std::string_view word) {
  if (!parsed) throw Error("", fmt::format("a meaning uses the unknown word '{}'", word));
  return *parsed;
}

Value compare_two(const Call& call) {
  const auto [kind, relation] = known_word(Comparison::parse(call.text(0)), call.text(0));
  const Item left = call.item(1);
  const Item right = call.item(2);
  if (kind == Comparison::Kind::Node) {
    return Value::boolean(*compare({kind, relation}, {&left, 1}, {&right, 1}));
  }
  return Value::boolean(kind == Comparison::Kind::General
                            ? compare_general(relation, atomize(left), atomize(right))
                            : compare_values(relation, atomize(left), atomize(right)));
}

Value calculate_two(const Call& call) {
  const Arithmetic operation = known_word(parse_arithmetic(call.text(0)), call.text(0));
  const Item result = calculate(operation, atomize(call.item(1)), atomize(call.item(2)));
  if (result.is_big()) call.interpreter.tick(result.text().size());
  return Value(result);
}

Value call_builtin(const Call& call) {
  std::vector<Sequence> arguments = call.parts(1);
  const Builtin* function = find_builtin(call.text(0), arguments.size());
  if (function == nullptr) {
    raise("XPST0017",
          fmt::format("there is no function {} with {} arguments", call.text(0), arguments.size()));
  }
  for (const Sequence& argument : arguments) call.interpreter.tick(argument.size());
  if (call.text(0) == "op:to" && std::ranges::all_of(arguments, [](const Sequence& bound) {
        return bound.size() == 1 && is_integer(bound[0].type());
      })) {
    // The one function that makes far more than it is given pays before it has filled the memory.
    call.interpreter.tick(static_cast<uint64_t>(
        std::clamp(to_double(arguments[1][0]) - to_double(arguments[0][0]), 0.0, 1e15)));
  }
  Sequence result;
  function->call(arguments, call.interpreter.context, result);
  // A long string counts too, or a recursion could double one at no cost.
  const bool is_text = result.size() == 1 && is_textual(result[0].type());
  call.interpreter.tick(is_text ? result[0].text().size() / 16 : result.size());
  return Value(Items(result));
}

const SequenceType& cast_target(const Call& call) {
  const SequenceType& type = call.interpreter.type(call.text(0));
  if (type.kind != SequenceType::Kind::Atomic || type.allows_many) {
    raise("XPST0051", fmt::format("cannot cast to {}: it is no atomic type", type.text));
  }
  if (is_abstract(type.atomic)) raise("XPST0080", "cannot cast to the abstract type " + type.text);
  return type;
}

Value cast_value(const Call& call) {
  const SequenceType& type = cast_target(call);
  Sequence result;
  cast(call.items(1), type.atomic, type.allows_empty, result);
  return Value(Items(result));
}

Value coerced(const Call& call) {
  Sequence value = call.items(1);
  call.interpreter.type(call.text(0)).coerce(value, "the value");
  return Value(Items(value));
}

Value common_type(const Call& call) {
  const Sequence keys = call.items(0);
  std::string_view widest = "exact";
  for (const Item key : keys) {
    if (keys.size() > 1 && !comparable(keys[0].type(), key.type(), true)) {
      raise("XPTY0004",
            fmt::format("{} cannot be ordered against {}", describe(keys[0]), describe(key)));
    }
    if (key.type() == Type::Double) widest = "xs:double";
    if (key.type() == Type::Float && widest == "exact") widest = "xs:float";
  }
  return Value(Item::string(widest));
}

/// A sort key is a nested tuple of these fields, which compare_keys() reads.
enum SortKeyField : size_t { kClass, kValue, kDescending, kFields };

Value sort_key(const Call& call) {
  Sequence value = call.items(0);
  if (value.size() > 1) refuse_many(value, "a sort key");
  if (!value.empty() && call.text(1) != "exact") {
    value[0] = cast(value[0], known_word(find_atomic_type(call.text(1)), call.text(1)));
  }
  // NaN lies between the empty key and all others.
  const int64_t distance = value.empty() ? 2 : is_nan(value[0]) ? 1 : 0;
  const Item key_class = Item::integer(call.text(3) == "greatest" ? distance : -distance);
  const Item descending = Item::boolean(call.text(2) == "descending");
  const Items fields[kFields] = {
      {&key_class, 1}, distance == 0 ? Items(value) : Items(), {&descending, 1}};
  return Value(pack_tuple(fields));
}

int compare_atomic(Item left, Item right) {
  if (compare_values(Relation::Less, left, right)) return -1;
  return compare_values(Relation::Less, right, left) ? 1 : 0;
}

int compare_key_items(Item left, Item right) {
  const auto is_sort_key = [](Item key) { return key.is_tuple() && key.tuple_size() == kFields; };
  if (is_sort_key(left) && is_sort_key(right)) {
    const std::span<const Items> a = tuple_fields(left);
    const std::span<const Items> b = tuple_fields(right);
    int order = compare_atomic(a[kClass][0], b[kClass][0]);
    if (order == 0 && !a[kValue].empty()) order = compare_atomic(a[kValue][0], b[kValue][0]);
    return a[kDescending][0].as_boolean() ? -order : order;
  }
  if (left.is_node() && right.is_node()) {
    return left.identical(right) ? 0 : precedes(left, right) ? -1 : 1;
  }
  if (is_integer(left.type()) && is_integer(right.type())) return compare_atomic(left, right);
  // Other keys have no meaningful order, but a sort needs some order.
  const auto rank = [](Item key) { return is_integer(key.type()) ? Type::Integer : key.type(); };
  if (rank(left) != rank(right)) return rank(left) < rank(right) ? -1 : 1;
  return left.is_tuple() ? 0 : string_value(left).compare(string_value(right));
}

Value apply_setting(const Call& call) {
  const std::string value(call.text(1));
  ConstructionMode& mode = call.interpreter.construction;
  if (call.text(0) == "base-uri") {
    std::string& base = call.interpreter.context.base_uri;
    base = base.empty() || is_absolute_uri(value) ? value : resolve_uri(value, base);
    mode.base_uri = base;
  } else if (call.text(0) == "copy-namespaces") {
    mode.preserve_namespaces = value.find("no-preserve") == std::string::npos;
    mode.inherit_namespaces = value.find("no-inherit") == std::string::npos;
  }
  return row_value({});
}

Value context_item(const Call& call) {
  const std::optional<Item>& item = call.interpreter.context.context_item;
  if (!item) raise("XPDY0002", "there is no context item; give a document with -c");
  return Value(*item);
}

}  // namespace

int compare_keys(const Value& left, const Value& right) {
  for (size_t i = 0; i < std::min(left.size(), right.size()); ++i) {
    const int order =
        compare_key_items(Value(left.members()[i]).as_item(), Value(right.members()[i]).as_item());
    if (order != 0) return order;
  }
  return static_cast<int>(left.size() > right.size()) -
         static_cast<int>(left.size() < right.size());
}

std::vector<Primitive> value_primitives() {
  using enum Primitive::Traits;
  using C = const Call&;
  return {
      {"kind(x: item): item", kIgnoresIdentity,
       "document, element, attribute, text, comment, processing-instruction, untyped, string, "
       "boolean, integer, decimal, floating, other-atomic or tuple.",
       [](C c) { return Value(Item::string(kind_of(c.item(0)))); }},
      {"is-node(x: item): boolean", kIgnoresIdentity, "Whether it is a node.",
       [](C c) { return Value::boolean(c.item(0).is_node()); }},
      {"is-atomic(x: item): boolean", kIgnoresIdentity, "Whether it is an atomic value.",
       [](C c) { return Value::boolean(c.item(0).is_atomic()); }},
      {"atom(x: item): item", kMayFail | kIgnoresIdentity,
       "The typed value of a node; an atomic value as it is.",
       [](C c) { return Value(atomize(c.item(0))); }},
      {"truth(items: items): boolean", kMayFail | kIgnoresIdentity,
       "XQuery's effective boolean value.",
       [](C c) { return Value::boolean(effective_boolean_value(c.items(0))); }},
      {"alike(a: item, b: item): boolean", kTotal,
       "Whether a grouping takes them for equal: one node, or values that `same-value` accepts.",
       [](C c) { return Value::boolean(alike(c.item(0), c.item(1))); }},
      {"all-alike(a: items, b: items): boolean", kTotal, "The same, item by item.",
       [](C c) { return Value::boolean(std::ranges::equal(c.items(0), c.items(1), alike)); }},
      {"compare(comparison: item, a: item, b: item): boolean", kMayFail,
       "Any of XQuery's comparisons, on two items.", compare_two},
      {"same-value(a: item, b: item): boolean", kIgnoresIdentity,
       "Whether both are atomic, and equal as in `distinct-values`.",
       [](C c) {
         return Value::boolean(c.item(0).is_atomic() && c.item(1).is_atomic() &&
                               same_value(c.item(0), c.item(1)));
       }},
      {"calculate(operation: item, a: item, b: item): item", kMayFail, "Arithmetic on two items.",
       calculate_two},
      {"call(function: item, arguments: parts): items", kMayFail,
       "A function of the library, with the conversion of its arguments.", call_builtin},
      {"cast(type: item, value: items): items", kMayFail | kIgnoresIdentity, "`cast as`",
       cast_value},
      {"castable(type: item, value: items): boolean", kMayFail | kIgnoresIdentity, "`castable as`",
       [](C c) {
         const SequenceType& type = cast_target(c);
         return Value::boolean(castable(c.items(1), type.atomic, type.allows_empty));
       }},
      {"matches(type: item, value: items): boolean", kMayFail | kIgnoresIdentity, "`instance of`",
       [](C c) { return Value::boolean(c.interpreter.type(c.text(0)).matches(c.items(1))); }},
      {"coerce(type: item, value: items): items", kMayFail, "The function conversion rules.",
       coerced},
      {"common-type(keys: items): item", kMayFail | kIgnoresIdentity,
       "What a sort promotes these atomic values to: xs:double, xs:float, or `exact` for nothing. "
       "An error unless they can be ordered.",
       common_type},
      {"sort-key(value: items, type: item, direction: item, empty: item): item", kIgnoresIdentity,
       "At most one value, promoted to its common type, as a key for `order by`.", sort_key},
      {"context-item(): item", kMayFail, "The initial context item.", context_item},
      {"external(label: item): items", kMayFail, "The value that the caller gave for a variable.",
       [](C c) {
         return Value(Items(given_value(c.interpreter.context.variables, std::string(c.text(0)))));
       }},
      {"function-name(name: item, arity: item): item", kTotal, "Such as `local:f#2`.",
       [](C c) {
         return Value(new_string(fmt::format("{}#{}", c.text(0), string_value(c.item(1)))));
       }},
      {"set(setting: item, value: item)", kMayFail,
       "Applies a prolog's `base-uri` or `copy-namespaces`, and gives an empty row.",
       apply_setting},
  };
}

}  // namespace xqopt::kernel

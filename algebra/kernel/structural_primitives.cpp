// The primitives on rows, operands and whole sequences.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/interpreter.h"
#include "algebra/kernel/primitives.h"
#include "algebra/term/scope.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/document/order.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/compare.h"

namespace xqopt::kernel {
namespace {

using Equality = bool (*)(Item left, Item right);

bool equal(const Value& left, const Value& right, Equality items_equal) {
  return std::ranges::equal(left, right, [&](const Member& a, const Member& b) {
    if (a.index() != b.index()) return false;
    if (const Item* item = std::get_if<Item>(&a)) return items_equal(*item, std::get<Item>(b));
    if (const auto* operand = std::get_if<OperandPtr>(&a)) {
      return (*operand)->term == std::get<OperandPtr>(b)->term;
    }
    const Row& row = *std::get<RowPtr>(a);
    const Row& other = *std::get<RowPtr>(b);
    return row.cells.size() == other.cells.size() &&
           std::ranges::all_of(row.cells, [&](const Row::Cell& cell) {
             const Value* value = other.find(cell.name);
             return value != nullptr && equal(cell.value, *value, items_equal);
           });
  });
}

/// A number that is the same for keys that are equal. Without it, each key would meet every group.
uint64_t digest_of(const Value& key, Equality items_equal) {
  uint64_t digest = 0;
  for (const Member& member : key) {
    if (const auto* row = std::get_if<RowPtr>(&member)) {
      for (const Row::Cell& cell : (*row)->cells) {
        digest += cell.name.id() * digest_of(cell.value, items_equal);
      }
    } else if (const Item* item = std::get_if<Item>(&member)) {
      constexpr uint64_t kSpread = 1'000'003;
      // To `alike`, 1 and 1e0 are equal, so there a number says nothing.
      const bool is_telling =
          item->type() == Type::Integer && !item->is_big() && items_equal == identical;
      digest = digest * kSpread + (item->is_node() ? item->pre()
                                   : is_telling    ? item->as_integer()
                                                   : 0);
    }
  }
  return digest;
}

/// Puts each record into the first group with an equal key; with `kAdjacent`, only into the last.
template <Equality kEqual, bool kAdjacent>
Value grouped(const Call& call) {
  std::vector<std::pair<Value, std::vector<Member>>> groups;
  std::unordered_map<uint64_t, std::vector<size_t>> by_digest;
  for (const Member& member : call[0]) {
    const Value key = Value(member).as_row()->field("key");
    std::vector<size_t>& candidates = by_digest[kAdjacent ? 0 : digest_of(key, kEqual)];
    call.interpreter.tick(candidates.size() / 4);
    auto found = std::ranges::find_if(
        candidates, [&](size_t group) { return equal(groups[group].first, key, kEqual); });
    if (found == candidates.end()) {
      if (kAdjacent) candidates.clear();
      found = candidates.insert(candidates.end(), groups.size());
      groups.push_back({key, {}});
    }
    groups[*found].second.push_back(member);
  }
  std::vector<Member> records;
  for (auto& [key, members] : groups) {
    const Value first(members.front());
    records.emplace_back(
        record({{"first", first}, {"members", Value(std::move(members))}}).as_row());
  }
  return Value(std::move(records));
}

Value tied(const Call& call) {
  const auto key_of = [](const Member& member) { return Value(member).as_row()->field("key"); };
  const auto is_before = [&](const Member& a, const Member& b) {
    return compare_keys(key_of(a), key_of(b)) < 0;
  };
  std::vector<Member> sorted(call[0].begin(), call[0].end());
  call.interpreter.tick(sorted.size());
  std::ranges::stable_sort(sorted, is_before);
  std::vector<Member> records;
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto last = std::find_if(first + 1, sorted.end(),
                                   [&](const Member& next) { return is_before(*first, next); });
    const Value members(std::vector<Member>(first, last));
    records.emplace_back(record({{"first", Value(*first)}, {"members", members}}).as_row());
    first = last;
  }
  return Value(std::move(records));
}

Value merged(std::initializer_list<Value> lists) {
  Row all;
  for (const Value& rows : lists) {
    for (const Member& member : rows) {
      const RowPtr row = Value(member).as_row();
      for (const Row::Cell& cell : row->cells) all.set(cell.name, cell.value);
    }
  }
  return row_value(std::move(all));
}

Value operand_in_scope(const Call& call, const Term& term) {
  return Value(std::make_shared<const Operand>(Operand{term, call.scope}));
}

Value column_names(const Call& call) {
  std::vector<Member> names;
  for (const Term& name : call.term(0).columns().by_name()) {
    names.push_back(*operand_in_scope(call, name).begin());
  }
  return Value(std::move(names));
}

Value names_in_row(const Call& call) {
  std::vector<Member> names;
  for (const Row::Cell& cell : call[0].as_row()->cells) {
    names.push_back(*operand_in_scope(call, cell.name).begin());
  }
  return Value(std::move(names));
}

Value projected(const Call& call) {
  const auto scope = std::make_shared<const Scope>(Scope{call[0].as_row(), call.scope});
  Row kept;
  for (const Member& member : call[1]) {
    const Term name = Value(member).as_operand().term;
    kept.set(name, call.interpreter.evaluate(name, scope));
  }
  return row_value(std::move(kept));
}

Value without(const Call& call) {
  Row rest = *call[0].as_row();
  for (const Member& member : call[1]) {
    const Term name = Value(member).as_operand().term;
    std::erase_if(rest.cells, [&](const Row::Cell& cell) { return cell.name == name; });
  }
  return row_value(std::move(rest));
}

bool raises(const Call& call) {
  try {
    static_cast<void>(call[0]);
    return false;
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    return true;
  }
}

Value vanishes(const Call& call) { return Value::boolean(!raises(call) && call[0].size() == 0); }

Value as_one_item(const Call& call) {
  const RowPtr* row = call[0].size() == 1 ? std::get_if<RowPtr>(call[0].begin()) : nullptr;
  std::vector<Row::Cell> cells =
      row != nullptr ? (*row)->cells : std::vector{Row::Cell{{}, call[0]}};
  if (row != nullptr) {
    std::ranges::sort(cells, {}, [](const Row::Cell& cell) { return cell.name.text(); });
  }
  std::vector<Sequence> values;
  for (const Row::Cell& cell : cells) values.push_back(cell.value.as_items());
  return Value(pack_tuple(std::vector<Items>(values.begin(), values.end())));
}

/// `.`, the variable of a path or predicate, or an operator that only reads such a variable.
bool is_focus(const Term& term) {
  if (!term.is_apply()) return term.is_variable() && names_focus(term);
  if (term.op().has_trait("focus")) return true;
  return !term.statics().empty() && parameter_of(term, 0).sort->is_variable() && is_focus(term[0]);
}

Value in_document_order(const Call& call) {
  Sequence nodes = call.items(0);
  if (!std::ranges::all_of(nodes, &Item::is_node)) throw Error("", "only nodes have an order");
  call.interpreter.tick(nodes.size());
  std::sort(nodes.begin(), nodes.end(), precedes);
  nodes.truncate(nodes.size() - std::ranges::unique(nodes, &Item::identical).size());
  return Value(Items(nodes));
}

Item integer_argument(const Call& call, size_t index) {
  const Item value = call.item(index);
  if (!is_integer(value.type())) {
    throw Error("", "a meaning needs an integer here, but has " + describe(value));
  }
  return value;
}

template <Arithmetic kOperation>
Value on_integers(const Call& call) {
  const Item left = integer_argument(call, 0);
  return Value(calculate(kOperation, left, integer_argument(call, 1)).retyped(Type::Integer));
}

Value nested_loops(const Call& call) {
  std::vector<Member> rows{std::make_shared<const Row>()};
  for (const Member& member : call[1]) {
    const Operand operand = Value(member).as_operand();
    std::vector<Member> longer;
    for (const Member& row : rows) {
      const RowPtr seen = merged({call[0], Value(row)}).as_row();
      const auto scope = std::make_shared<const Scope>(Scope{seen, operand.scope});
      for (const Member& more : call.interpreter.evaluate(operand.term, scope)) {
        call.interpreter.tick();
        longer.emplace_back(merged({Value(row), Value(more)}).as_row());
      }
    }
    rows = std::move(longer);
  }
  return Value(std::move(rows));
}

Value packed(const Call& call) {
  const std::vector<Sequence> parts = call.parts(0);
  const std::vector<Items> fields(parts.begin(), parts.end());
  return Value(pack_tuple(fields));
}

Value unpacked(const Call& call) {
  const Item tuple = call.item(0);
  const int64_t position = integer_argument(call, 1).as_integer();
  const int64_t size = integer_argument(call, 2).as_integer();
  if (!tuple.is_tuple() || tuple.tuple_size() != size || position < 1 || position > size) {
    raise("XPTY0004",
          fmt::format("expected a nested tuple of {} fields, but got {}", size, describe(tuple)));
  }
  return Value(tuple_fields(tuple)[position - 1]);
}

Value fail(const Call& call) {
  std::string message;
  for (const Item piece : call.items(1)) message += string_value(piece);
  throw Error(std::string(call.text(0)), message);
}

}  // namespace

bool alike(Item left, Item right) {
  if (left.is_atomic() && right.is_atomic()) return same_value(left, right);
  if (!left.is_tuple() || !right.is_tuple()) return left.identical(right);
  check_stack();
  return std::ranges::equal(tuple_fields(left), tuple_fields(right),
                            [](Items a, Items b) { return std::ranges::equal(a, b, alike); });
}

bool identical(Item left, Item right) {
  if (left.identical(right)) return true;
  if (left.type() != right.type() || left.is_node()) return false;
  if (left.is_tuple()) {
    check_stack();
    return std::ranges::equal(tuple_fields(left), tuple_fields(right),
                              [](Items a, Items b) { return std::ranges::equal(a, b, identical); });
  }
  if (left.type() == Type::QName || (left.is_small_integer() && right.is_small_integer())) {
    return false;
  }
  return string_value(left) == string_value(right);
}

std::vector<Primitive> structural_primitives() {
  constexpr unsigned kPlain = Primitive::kStructural;
  using C = const Call&;
  return {
      {"=(a, b)", kPlain, "The same members: the same nodes, or the same types and values.",
       [](C c) {
         const Value& left = c[0];
         return Value::boolean(equal(left, c[1], identical));
       }},
      {"<(a, b)", kPlain, "On integers.",
       [](C c) {
         const Item left = integer_argument(c, 0);
         return Value::boolean(compare_values(Relation::Less, left, integer_argument(c, 1)));
       }},
      {"+(a, b)", kPlain, "On integers.", on_integers<Arithmetic::Add>},
      {"-(a, b)", kPlain, "On integers.", on_integers<Arithmetic::Subtract>},
      {"++(row, row)", kPlain, "The columns of both; those of the right hide those of the left.",
       [](C c) { return merged({Value(c[0].as_row()), Value(c[1].as_row())}); }},
      {"merge(rows)", kPlain, "`++` on any number of rows.", [](C c) { return merged({c[0]}); }},
      {"project(row, names)", kPlain, "A row of these variables, read with `row` in scope.",
       projected},
      {"without(row, names)", kPlain, "The row less these columns.", without},
      {"columns(operand)", kPlain, "The names of its columns. It is not evaluated.", column_names},
      {"names-in(row)", kPlain, "The names of a row's columns.", names_in_row},
      {"variable(name)", kPlain, "The variable or column of this name.",
       [](C c) { return operand_in_scope(c, Term::variable(c.text(0))); }},
      {"count(sequence)", kPlain, "The number of members.",
       [](C c) { return Value::integer(c[0].size()); }},
      {"first(sequence)", kPlain, "Its first member, if it has any.",
       [](C c) { return c[0].size() == 0 ? Value() : Value(*c[0].begin()); }},
      {"vanishes(sequence)", kPlain, "Whether it is empty. If it raises an error, false.",
       vanishes},
      {"fails(value)", kPlain, "Whether it raises an error.",
       [](C c) { return Value::boolean(raises(c)); }},
      {"precedes(a, b)", kPlain,
       "Whether `order by` puts item `a` before `b`. On nodes, that is document order.",
       [](C c) {
         const Value a(c.item(0));
         return Value::boolean(compare_keys(a, Value(c.item(1))) < 0);
       }},
      {"as-item(value)", kPlain, "A row of items, or any items, as one nested tuple.", as_one_item},
      {"fail(code, message)", kPlain, "Raises an error.", fail},
      {"is-focus(operand)", kPlain, "Whether it stands for `.`; only the code of an error may ask.",
       [](C c) { return Value::boolean(is_focus(c.term(0))); }},
      {"document-order(nodes)", kPlain, "The nodes in document order, each once.",
       in_document_order},
      {"groups(records)", kPlain,
       "`{first, members}` for each `key`, by first occurrence. Atomic values are equal as in "
       "`distinct-values`.",
       grouped<alike, false>},
      {"identical-groups(records)", kPlain, "The same, with keys compared by `=`.",
       grouped<identical, false>},
      {"runs(records)", kPlain, "The same, for each run of neighbours whose keys are `=`.",
       grouped<identical, true>},
      {"ties(records)", kPlain,
       "The same, for the keys that tie under `order by`, and in the order of those keys.", tied},
      {"nested-loops(row, operands)", kPlain,
       "Each combination of a row of each operand, which sees `row` and the earlier ones.",
       nested_loops},
      {"pack(parts)", kPlain, "One item, a nested tuple, with a field for each part.", packed},
      {"unpack(tuple, position, size)", kPlain, "A field of a nested tuple that has `size` fields.",
       unpacked},
      {"declare(declarations)", kPlain,
       "The merged rows of operands that see that very row. Each is evaluated when it is first "
       "read, or else in its turn.",
       [](C c) { return c.interpreter.declare(c[0], c.scope); }},
  };
}

}  // namespace xqopt::kernel

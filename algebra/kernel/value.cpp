#include "algebra/kernel/value.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/value/atomize.h"

namespace xqopt::kernel {
namespace {

std::string describe_member(const Member& member) {
  if (const Item* item = std::get_if<Item>(&member)) return describe(*item);
  return std::holds_alternative<RowPtr>(member) ? "a row" : "an operand that is not evaluated";
}

[[noreturn]] void refuse(std::string_view wanted, std::span<const Member> found) {
  throw Error(
      "", fmt::format("a meaning needs {} here, but has {}", wanted,
                      found.size() == 1 ? describe_member(found[0])
                                        : fmt::format("a sequence of length {}", found.size())));
}

template <class Wanted>
const Wanted& only(std::span<const Member> members, std::string_view wanted) {
  if (members.size() != 1 || !std::holds_alternative<Wanted>(members[0])) refuse(wanted, members);
  return std::get<Wanted>(members[0]);
}

}  // namespace

Value::Value(std::vector<Member> members) {
  if (members.size() > kLongestSequence) {
    throw LimitError(fmt::format("a sequence has more than {} members", kLongestSequence));
  }
  if (members.size() == 1) {
    members_ = std::move(members[0]);
  } else if (!members.empty()) {
    members_ = std::make_shared<const std::vector<Member>>(std::move(members));
  }
}

std::span<const Member> Value::members() const {
  if (const Member* one = std::get_if<1>(&members_)) return {one, 1};
  if (const auto* many = std::get_if<2>(&members_)) return **many;
  return {};
}

Item Value::as_item() const { return only<Item>(members(), "one item"); }
const RowPtr& Value::as_row() const { return only<RowPtr>(members(), "one row"); }
const Operand& Value::as_operand() const { return *only<OperandPtr>(members(), "one operand"); }

bool Value::as_boolean() const {
  const Item item = only<Item>(members(), "true or false");
  if (item.type() != Type::Boolean) refuse("true or false", members());
  return item.as_boolean();
}

std::string_view Value::as_text() const {
  const Item item = only<Item>(members(), "a word");
  if (!is_textual(item.type())) refuse("a word", members());
  return item.text();
}

Sequence Value::as_items() const {
  Sequence items;
  for (const Member& member : members()) items.push_back(only<Item>({&member, 1}, "items"));
  return items;
}

const Value* Row::find(const Term& name) const {
  const auto found = std::ranges::find(cells, name, &Cell::name);
  return found == cells.end() ? nullptr : &found->value;
}

const Value& Row::field(std::string_view name) const {
  for (const Cell& cell : cells) {
    if (cell.name.is_word() && cell.name.text() == name) return cell.value;
  }
  throw Error("", fmt::format("a meaning reads the field '{}' of a record that has none", name));
}

void Row::set(const Term& name, Value value) {
  std::erase_if(cells, [&](const Cell& cell) { return cell.name == name; });
  cells.push_back({name, std::move(value)});
}

Value row_value(Row row) { return Value(std::make_shared<const Row>(std::move(row))); }

Value record(std::initializer_list<std::pair<std::string_view, Value>> fields) {
  Row row;
  for (const auto& [name, value] : fields) row.cells.push_back({Term::word(name), value});
  return row_value(std::move(row));
}

}  // namespace xqopt::kernel

#include "algebra/kernel/inference.h"

#include <algorithm>

#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/tuple_facts.h"
#include "algebra/kernel/outline.h"
#include "algebra/kernel/primitives.h"
#include "runtime/base/stack.h"
#include "runtime/function/library.h"

namespace xqopt::kernel {
namespace {

using Outlines = std::vector<Outline>;

ItemFacts one_of_kind(Kinds kinds) { return ItemFacts::of(Count::one(), kinds); }

std::optional<bool> known_truth(const Outline& condition) {
  const Term value = condition.constant();
  if (!value) return std::nullopt;
  return value == Outline::boolean(true).constant();
}

Stretch one_row(const Outline& value) {
  Stretch row = value.whole();
  if (row.kind != Stretch::Kind::Rows || row.items.count != Count::one()) throw BeyondOutline();
  return row;
}

Outline field_of(const Stretch& record, const std::string& field) {
  for (const auto& [name, value] : record.fields) {
    if (name == field) return value;
  }
  throw BeyondOutline();
}

Outline merged_rows(std::span<const Outline> lists) {
  Outline all = Outline::empty_row();
  for (const Outline& rows : lists) {
    for (const Stretch& row : rows.stretches) {
      const Stretch only = one_row({{row}});
      for (const auto& [name, facts] : only.columns) all.stretches[0].set(name, facts);
    }
  }
  return all;
}

const std::vector<Stretch>& operands_in(const Outline& list) {
  const auto is_operand = [](const Stretch& one) {
    return one.kind == Stretch::Kind::Operand && one.items.count == Count::one();
  };
  if (!std::ranges::all_of(list.stretches, is_operand)) throw BeyondOutline();
  return list.stretches;
}

/// One run of the meaning of the operator at an occurrence.
class OutlineRun {
 public:
  OutlineRun(const Meanings& meanings, const Occurrence& occurrence, int& labels, bool& may_fail)
      : meanings_(meanings), occurrence_(occurrence), labels_(labels), may_fail_(may_fail) {}

  Outline result() {
    const Term& term = occurrence_.term();
    if (term.op().expand) throw BeyondOutline();
    const Definition& meaning = meanings_.of(term.op());
    Outlines slots(meaning.slots);
    for (int p = 0; p < std::ssize(term.op().parameters); ++p) {
      const Passing passing = passing_of(term.op(), meaning, p);
      for (const Term& operand : operands_of(term, p)) {
        const size_t child = &operand - term.children().data();
        if (passing == Passing::Input || passing == Passing::InputOnUse) {
          slots[p] = value_of(child);
          slots[p].input = operand;
        } else if (passing == Passing::Constant && !operand.is_variable() && !operand.is_apply()) {
          const bool is_number = operand.kind() == Term::Kind::Number;
          slots[p].stretches.push_back(
              {.items = one_of_kind(is_number ? kinds::kNumeric : kinds::kString),
               .term = is_number ? Term() : Term::word(operand.text())});
        } else {
          slots[p].stretches.push_back(
              {.kind = Stretch::Kind::Operand, .term = operand, .child = child});
        }
      }
    }
    return outline(meaning.body, slots);
  }

 private:
  using Kind = Expression::Kind;

  Outline value_of(size_t child) {
    const Term& operand = occurrence_.term()[child];
    const Facts& facts = occurrence_.child(child);
    if (sort_name(operand) == sorts::kItems) return Outline::of(facts.items);
    if (yields_records(*operand.op().sort, meanings_)) {
      return OutlineRun(meanings_, Occurrence(occurrence_, child), labels_, may_fail_).result();
    }
    Stretch rows{.kind = Stretch::Kind::Rows, .items = ItemFacts::of(facts.count(), kinds::kAny)};
    for (const Term& name : operand.columns()) {
      ColumnFacts column = facts.columns.find(name);
      column.value.anchor = {};  // It may name another column, which the meaning is free to drop.
      rows.columns.emplace_back(name, ColumnFacts{column.value, column.all});
    }
    return {{std::move(rows)}};
  }

  Outline applied(const Stretch& operand, const Stretch& row) {
    if (const ColumnFacts* column = row.column(operand.term)) return Outline::of(column->value);
    if (!operand.child) return Outline::of({});
    Outline value = value_of(*operand.child);
    // What lies in or below a column of the row lies in or below that column's own anchor.
    const auto follow_anchor = [&](ItemFacts& items) {
      const ColumnFacts* column = items.anchor ? row.column(items.anchor) : nullptr;
      if (column == nullptr) return;
      items.anchor = column->value.anchor;
      items.below_anchor |= column->value.below_anchor;
    };
    for (Stretch& stretch : value.stretches) {
      follow_anchor(stretch.items);
      for (auto& [name, facts] : stretch.columns) follow_anchor(facts.all);
    }
    return value;
  }

  Outline outline(const Expression& expression, Outlines& slots) {
    check_stack();
    if (++steps_ > kMostSteps) throw BeyondOutline();
    const std::vector<Expression>& parts = expression.parts;
    switch (expression.kind) {
      case Kind::Name: return slots[expression.slot];
      case Kind::String:
        return Outline::of(one_of_kind(kinds::kString), Term::word(expression.text));
      case Kind::Integer:
        return Outline::of(one_of_kind(kinds::kInteger), Term::integer(expression.number));
      case Kind::Boolean: return Outline::boolean(expression.number != 0);
      case Kind::Sequence:
      case Kind::Row:
      case Kind::Record: return composite(expression, slots);
      case Kind::Field: return field_of(outline(parts[0], slots).whole(), expression.text);
      case Kind::Apply: {
        const Outline operand = outline(parts[0], slots);
        if (operands_in(operand).size() != 1) throw BeyondOutline();
        return applied(operand.stretches[0],
                       one_row(parts.size() > 1 ? outline(parts[1], slots) : Outline::empty_row()));
      }
      case Kind::Call: return call(expression, slots);
      case Kind::For:
      case Kind::Some:
      case Kind::Sort: return loop(expression, slots);
      case Kind::Let:
        slots[expression.slot] = outline(parts[0], slots);
        return outline(parts[1], slots);
      case Kind::If: break;
    }
    if (const std::optional<bool> known = known_truth(outline(parts[0], slots))) {
      return outline(parts[*known ? 1 : 2], slots);
    }
    const Outline taken = outline(parts[1], slots);
    return taken.either(outline(parts[2], slots));
  }

  Outline composite(const Expression& expression, Outlines& slots) {
    Outlines values;
    for (const Expression& part : expression.parts) values.push_back(outline(part, slots));
    Outline all = expression.kind == Kind::Sequence ? Outline() : Outline::empty_row();
    for (size_t i = 0; i < values.size(); ++i) {
      if (expression.kind == Kind::Sequence) {
        std::ranges::copy(values[i].stretches, std::back_inserter(all.stretches));
      } else if (expression.kind == Kind::Record) {
        all.stretches[0].kind = Stretch::Kind::Records;
        all.stretches[0].fields.emplace_back(expression.names[i], values[i]);
      } else if (i % 2 == 1) {
        const Stretch cell = values[i].whole();
        if (cell.kind != Stretch::Kind::Items) throw BeyondOutline();
        for (const Stretch& name : operands_in(values[i - 1])) {
          all.stretches[0].set(name.term, {cell.items, cell.items});
        }
      }
    }
    return all;
  }

  Outline loop(const Expression& expression, Outlines& slots) {
    const Outline source = outline(expression.parts[0], slots);
    bool may_hold = false;
    bool always_holds = true;
    Outline all = for_each_member(source, labels_, [&](Outline member, Outline position) {
      slots[expression.slot] = std::move(member);
      if (expression.names.size() > 1) slots[expression.slot + 1] = std::move(position);
      Outline body = outline(expression.parts[1], slots);
      may_hold |= known_truth(body).value_or(true);
      always_holds &= known_truth(body).value_or(false);
      return body;
    });
    if (expression.kind == Kind::For) return all;
    if (expression.kind == Kind::Some) {
      if (always_holds && source.count().least == 1) return Outline::boolean(true);
      return may_hold ? Outline::boolean() : Outline::boolean(false);
    }
    Stretch sorted = source.whole();
    sorted.items = sorted.items.shuffled();
    for (auto& [name, facts] : sorted.columns) facts.all = facts.all.shuffled();
    return {{std::move(sorted)}};
  }

  Outline call(const Expression& expression, Outlines& slots) {
    Outlines arguments;
    for (const Expression& part : expression.parts) arguments.push_back(outline(part, slots));
    if (expression.primitive != nullptr) {
      return (expression.primitive->traits & Primitive::kStructural) != 0
                 ? structural(expression.text, arguments)
                 : scalar(*expression.primitive, arguments);
    }
    arguments.resize(expression.function->slots);
    return outline(expression.function->body, arguments);
  }

  Outline scalar(const Primitive& primitive, const Outlines& arguments) {
    using Type = Primitive::Type;
    const std::string& name = primitive.name;
    const ItemFacts first = arguments.empty() ? ItemFacts() : arguments[0].whole().items;
    if (name == "truth") {
      may_fail_ |= !first.has_truth_value();
      return Outline::boolean();
    }
    if (name == "call" && arguments[0].constant()) {
      const std::string function = arguments[0].constant().text();
      const Builtin* builtin = find_builtin(function, arguments[1].stretches.size());
      may_fail_ |= function != "count" && function != "exists" && function != "empty";
      const bool is_certain = std::ranges::all_of(arguments[1].stretches, [](const Stretch& part) {
        return part.items.count == Count::one();
      });
      if (builtin != nullptr && is_certain) return Outline::of(infer::of_type(builtin->result));
    }
    for (size_t i = 0; i < arguments.size(); ++i) {
      may_fail_ |= primitive.parameters[i] == Type::Item && arguments[i].count() != Count::one();
    }
    if (name == "atom") {
      may_fail_ |= !first.only(kinds::kItem);
      return Outline::of(one_of_kind(first.atomized().kinds));
    }
    if (name == "is-node" && first.only(kinds::kNode)) return Outline::boolean(true);
    may_fail_ |= (primitive.traits & Primitive::kMayFail) != 0;
    if (primitive.result == Type::Boolean) return Outline::boolean();
    if (primitive.result == Type::Nodes) {
      return Outline::of(ItemFacts{.kinds = kinds::kNode, .ordered = true}.completed());
    }
    if (primitive.result == Type::Any) throw BeyondOutline();
    return Outline::of(primitive.result == Type::Item ? one_of_kind(kinds::kAny) : ItemFacts());
  }

  Outline structural(const std::string& name, const Outlines& arguments) {
    if (name == "++" || name == "merge") return merged_rows(arguments);
    if (name == "project" || name == "without" || name == "columns" || name == "names-in") {
      return on_columns(name, arguments);
    }
    if (name == "nested-loops") return nested_loops(arguments[0], operands_in(arguments[1]));
    if (name == "fail") {
      may_fail_ = true;
      return {.always_fails = true};
    }
    if (name == "=") {
      const Term left = arguments[0].constant();
      const Term right = arguments[1].constant();
      return left && right ? Outline::boolean(left == right) : Outline::boolean();
    }
    if (name == "fails" || name == "is-focus") return Outline::boolean();
    if (name == "vanishes") {
      return arguments[0].count().least == 1 ? Outline::boolean(false) : Outline::boolean();
    }
    if (name == "count") {
      Outline number = Outline::of(one_of_kind(kinds::kInteger));
      number.stretches[0].at_most = arguments[0].count().most;
      return number;
    }
    Stretch first = arguments[0].whole();
    if (name == "<" || name == "+" || name == "-") {
      const Stretch second = arguments[1].whole();
      for (const ItemFacts& number : {first.items, second.items}) {
        may_fail_ |= number.count != Count::one() || !number.only(kinds::kInteger);
      }
      if (name != "<") return Outline::of(one_of_kind(kinds::kInteger));
      const bool is_false = first.term == Term::integer(1) && second.at_most <= 1;
      return is_false ? Outline::boolean(false) : Outline::boolean();
    }
    if (name == "first") {
      if (first.items.count.most > 1) first.items.count.most = 1;
      return {{std::move(first)}};
    }
    if (name == "document-order") {
      may_fail_ |= !first.items.only(kinds::kNode);
      first.items.ordered = true;
      return Outline::of(first.items.completed());
    }
    if (!name.ends_with("groups") && name != "runs") throw BeyondOutline();
    Stretch groups{.kind = Stretch::Kind::Records, .items = first.items};
    first.items = one_of_kind(kinds::kAny);
    groups.fields.emplace_back("first", Outline{{first}});
    first.items = ItemFacts::of({1, Count::kMany}, kinds::kAny);
    groups.fields.emplace_back("members", Outline{{first}});
    return {{std::move(groups)}};
  }

  Outline on_columns(const std::string& name, const Outlines& arguments) {
    Outline result;
    const auto add_name = [&](const Term& column) {
      result.stretches.push_back({.kind = Stretch::Kind::Operand, .term = column});
    };
    if (name == "columns") {
      const Term operand = arguments[0].input ? arguments[0].input : arguments[0].whole().term;
      if (!operand) throw BeyondOutline();
      std::ranges::for_each(operand.columns().by_name(), add_name);
      return result;
    }
    Stretch row = one_row(arguments[0]);
    if (name == "names-in") {
      for (const auto& [column, facts] : row.columns) add_name(column);
      return result;
    }
    result = name == "project" ? Outline::empty_row() : Outline{{row}};
    for (const Stretch& column : operands_in(arguments[1])) {
      if (name == "project") {
        const ItemFacts value = applied(column, row).whole().items;
        result.stretches[0].set(column.term, {value, value});
      } else {
        std::erase_if(result.stretches[0].columns,
                      [&](const auto& known) { return known.first == column.term; });
      }
    }
    return result;
  }

  Outline nested_loops(const Outline& outer, const std::vector<Stretch>& operands) {
    Outline rows = Outline::empty_row();
    for (const Stretch& operand : operands) {
      rows = for_each_member(rows, labels_, [&](const Outline& row, const Outline&) {
        const Outline more = applied(operand, one_row(merged_rows(Outlines{outer, row})));
        return for_each_member(more, labels_, [&](const Outline& next, const Outline&) {
          return merged_rows(Outlines{row, next});
        });
      });
    }
    return rows;
  }

  /// Only recursion takes so many.
  static constexpr int kMostSteps = 5'000;

  const Meanings& meanings_;
  const Occurrence& occurrence_;
  int& labels_;
  bool& may_fail_;
  int steps_ = 0;
};

}  // namespace

void infer_by_meaning(const Meanings& meanings, const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  int labels = 0;
  Stretch result;
  try {
    const Outline outline = OutlineRun(meanings, occurrence, labels, facts.may_fail).result();
    if (outline.always_fails) return;
    result = outline.whole();
  } catch (const BeyondOutline&) {
    facts.may_fail = true;
    return;
  }
  if (result.kind == Stretch::Kind::Records) return;
  const bool is_items = term.op().sort->is_items();
  if (result.items.count.most > 0 && is_items != (result.kind == Stretch::Kind::Items)) {
    facts.may_fail = true;
    return;
  }
  // A meaning that fails on every member gives nothing in each run that ends. But a rule would then
  // drop it, with the error that the query asks for.
  if (result.items.count.most == 0 && facts.may_fail) return;
  facts.items = is_items ? result.items : ItemFacts{.count = result.items.count};
  for (auto& [name, column] : result.columns) {
    for (ItemFacts* items : {&column.value, &column.all}) {
      if (items->anchor && !term.free_variables().contains(items->anchor)) items->anchor = {};
    }
    facts.columns = facts.columns.with(name, column);
  }
}

}  // namespace xqopt::kernel

// The operators on one table, and Union.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/shapes.h"
#include "algebra/rel/sql/generator.h"

namespace xqopt::sql {
namespace {

/// An atomic value with all its text as xs:string, and its integers as xs:decimal if it has
/// decimals. Values of one type then compare as XQuery's do; xs:double stays apart.
Value by_family(Scalars& scalars, const Value& value) {
  std::vector<Value> results;
  for (const Value& one : scalars.atomized(value).alternatives()) {
    const bool is_promoted = one.has(Type::Integer) && value.has(Type::Decimal);
    results.push_back(scalars.converted(one, is_textual(one.type()) ? Type::String
                                             : is_promoted          ? Type::Decimal
                                                                    : one.type()));
  }
  return merged(results, value.is_optional);
}

Value numbers_of(const Value& value) { return value.without(Type::String).without(Type::Boolean); }

void keep_only(Block& block, const Texts& columns) {
  Columns kept;
  for (const std::string& column : columns) kept[column] = block[column];
  block.columns = std::move(kept);
}

/// Checks that the keys of each partition can be ordered, and promotes its numbers to xs:double if
/// it has one.
Value unified_key(Scalars& scalars, const Value& key, const std::string& window) {
  const auto occurs = [&](const Value& some) {
    return fmt::format("count({}){} > 0", only_if(some.present(), "1"), window);
  };
  const Value numbers = numbers_of(key);
  Texts families;
  for (const Value& one : key.alternatives()) {
    if (!is_numeric(one.type())) families.push_back(occurs(one));
  }
  if (!numbers.parts.empty()) families.push_back(occurs(numbers));
  for (size_t i = 1; i < families.size(); ++i) {
    scalars.fail_if(all_of({families[i], any_of({families.begin(), families.begin() + i})}),
                    "XPTY0004", "the keys of an order by have types that cannot be compared");
  }
  if (numbers.parts.size() < 2) return key;
  const Value exact = numbers.without(Type::Double);
  const std::string has_double = occurs(numbers.alternatives()[0]);
  return merged(
      {key.without(exact.type()), only_if(has_double, scalars.converted(exact, Type::Double)),
       only_if("NOT " + has_double, exact)},
      key.is_optional);
}

}  // namespace

Block Generator::unit(const Term&) { return {}; }

Block Generator::literal_table(const Term& term) {
  Block none;
  std::vector<Value> values;
  for (const Term& literal : term.dependents()) {
    values.push_back(Scalars(writer_, none).value(literal));
  }
  return values_table(term, values);
}

/// The first two statics of `term` name the position and the item.
Block Generator::values_table(const Term& term, const std::vector<Value>& values) {
  if (values.empty()) return writer_.scan(no_rows(term.columns()));
  const Value shape = merged(values, false);
  const std::string alias = writer_.new_alias('v');
  Texts rows;
  for (const Value& value : values) {
    Texts fields = {dialect_.typed(std::to_string(rows.size() + 1), Type::Integer)};
    for (const auto& [type, any] : shape.parts) {
      fields.push_back(value.has(type) ? value.sql() : "NULL");
    }
    rows.push_back('(' + joined(fields, ", ") + ')');
  }
  Value item{.is_optional = false};
  for (const auto& [type, any] : shape.parts) {
    item.parts.emplace(type, fmt::format("{}.column{}", alias, item.parts.size() + 2));
  }
  Block block{.from = {fmt::format("(VALUES {}) {}", joined(rows, ", "), alias)},
              .columns = {{term.operand(param::position).text(),
                           Value::of(Type::Integer, alias + ".column1", false)},
                          {term.operand(param::item).text(), item}}};
  writer_.renew(block, "literals");
  return block;
}

Block Generator::compute(const Term& term) {
  Block block = open_input(term);
  const Term expression = rel::added_value(term);
  const std::optional<Input> input = writer_.inputs.read_by(expression);
  if (!input) {
    Value value = Scalars(writer_, block).value(expression);
    block.columns[term.operand(param::name).text()] = std::move(value);
    return block;
  }
  if (input->is_collection) dialect_.refuse("collection() as a tuple function");
  block.columns[term.operand(param::name).text()] = document_node(block, *input);
  return block;
}

void Generator::filter(Block& block, const Term& term, const std::string& condition) {
  if (!block.may_fail) return block.where.push_back(condition);
  if (!block.is_distinct) prune(block, term);
  block.columns["#holds"] = boolean_value(condition);
  writer_.renew(block, "tested");
  block.where.push_back(block["#holds"].sql());
}

Block Generator::select(const Term& term) {
  Block block = open_input(term);
  const Term& test = term.operand(param::condition);
  Scalars scalars(writer_, block);
  const Value value = scalars.value(test);
  filter(block, term, value.shorthand.empty() ? scalars.truth(value) : value.shorthand);
  if (rel::is_call(test, "exists") && test[op::Call.arguments][0].is_variable()) {
    const auto column = block.columns.find(test[op::Call.arguments][0].text());
    if (column != block.columns.end()) column->second.is_optional = column->second.parts.empty();
  }
  return block;
}

/// table() drops the other columns, but not from under a DISTINCT.
Block Generator::project(const Term& term) {
  const Term& input = term.inputs()[0];
  return term.columns() == input.columns() ? table(input) : plain_table(input);
}

Block Generator::distinct(const Term& term) {
  Block block = table(term.operand(param::input));
  keep_only(block, column_names(term.statics()));
  block.is_distinct = true;
  return block;
}

Block Generator::union_all(const Term& term) {
  std::vector<Block> parts;
  for (const Term& input : term.inputs()) {
    Block& part = parts.emplace_back(plain_table(input));
    prune(part, term);
  }
  return writer_.scan(parts.empty() ? no_rows(term.columns()) : writer_.unite(parts, "union"));
}

Block Generator::row_number(const Term& term) {
  if (!outline_.readers.needed(term).contains(term.operand(param::name))) {
    return table(term.inputs()[0]);
  }
  Block block = plain_table(term.operand(param::input));
  const Texts order = writer_.order_terms(block, column_names(term.dependents()));
  if (order.empty()) {
    block.columns[term.operand(param::name).text()] =
        Scalars(writer_, block).constant(Item::integer(1));
    return block;
  }
  const Texts partition = Writer::group_terms(block, column_names(term.operands(param::partition)));
  return numbered(block, term,
                  Value::of(Type::Integer, "dense_rank()" + Writer::over(partition, order), false));
}

Block Generator::rank(const Term& term) {
  Block block = plain_table(term.operand(param::input));
  const Texts partition = column_names(term.operands(param::partition));
  const auto key_column = [](size_t i) { return fmt::format("#key_{}", i + 1); };
  const Term::Span keys = term.dependents();
  Scalars scalars(writer_, block);
  bool are_mixed = false;
  for (size_t i = 0; i < keys.size(); ++i) {
    const Value key = by_family(scalars, scalars.value(keys[i].operand(param::value)));
    are_mixed |= key.parts.size() > 1;
    block.columns[key_column(i)] =
        unified_key(scalars, key, Writer::over(Writer::group_terms(block, partition), {}));
  }
  if (are_mixed || block.may_fail) writer_.renew(block, "keys");

  Texts order;
  for (size_t i = 0; i < keys.size(); ++i) {
    const Value& key = block[key_column(i)];
    const bool descends = keys[i].operand(param::direction).text() == "descending";
    const bool are_empties_least = keys[i].operand(param::empty).text() == "least";
    const std::string direction = descends ? " DESC" : "";
    // NaN lies between the empty keys and all others.
    const std::string is_nan =
        key.has(Type::Double) ? key.parts.at(Type::Double) + " = 'NaN'" : "FALSE";
    if (key.is_optional || is_nan != "FALSE") {
      order.push_back(fmt::format("CASE WHEN {} THEN 0 {}ELSE 2 END{}", key.absent(),
                                  is_nan == "FALSE" ? "" : "WHEN " + is_nan + " THEN 1 ",
                                  are_empties_least == descends ? " DESC" : ""));
    }
    for (const std::string& own : writer_.order_terms(key)) order.push_back(own + direction);
  }
  const std::string window = Writer::over(Writer::group_terms(block, partition), order);
  return numbered(block, term, Value::of(Type::Integer, "dense_rank()" + window, false));
}

Block Generator::classify(const Term& term) {
  Block block = plain_table(term.operand(param::input));
  Texts partition = Writer::group_terms(block, column_names(term.operands(param::partition)));
  Scalars scalars(writer_, block);
  for (const Term& column : term.dependents()) {
    const Value value = by_family(scalars, block[column.text()]);
    // Equality is not transitive among these, so it makes no partition.
    if (numbers_of(value).parts.size() > 1) {
      dialect_.refuse("grouping of xs:double together with other numbers");
    }
    for (const auto& [type, sql] : value.parts) partition.push_back(sql);
  }
  const Value position = block[term.operand(param::position).text()];
  Value least{.is_optional = position.is_optional};
  least.admit_nodes(position);
  for (const auto& [type, sql] : position.parts) {
    least.parts[type] = fmt::format("first_value({}){}", sql,
                                    Writer::over(partition, writer_.order_terms(position)));
  }
  return numbered(block, term, least);
}

}  // namespace xqopt::sql

// Functions of whole sequences: a content is grouped by its keys and joined to the loop.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/generator.h"
#include "algebra/rel/sql/store.h"
#include "runtime/function/library.h"

namespace xqopt::sql {
namespace {

bool is_statistic(const Term& term) {
  if (!term.is(op::Call)) return false;
  const std::string& name = term[op::Call.function].text();
  return name == "sum" || name == "avg" || name == "min" || name == "max";
}

/// The error for an operand with more than one item.
const char* code_for_many(const Term& term) {
  if (term.is(op::Treat)) return "XPDY0050";
  if (!term.is(op::Call)) return "XPTY0004";
  return term[op::Call.function].text() == "exactly-one"   ? "FORG0005"
         : term[op::Call.function].text() == "zero-or-one" ? "FORG0003"
                                                           : "XPTY0004";
}

/// Whether an operator has a meaning for an operand of several items, other than an error.
bool takes_many(const Term& term, size_t operand) {
  if (term.is_any(op::Arithmetic, op::Cast, op::Castable, op::Root)) {
    return false;
  }
  if (term.is(op::Compare)) {
    return Comparison::parse(term[op::Compare.comparison].text()).value().kind ==
           Comparison::Kind::General;
  }
  if (term.is_any(op::Treat, op::Assert, op::Coerce)) {
    const SequenceType type = SequenceType::parse(term.operand(param::type).text());
    return type.allows_count(2);
  }
  const Builtin* builtin = term.is(op::Call)
                               ? find_builtin(term[op::Call.function].text(), term.inputs().size())
                               : nullptr;
  return builtin == nullptr || (builtin->parameter(operand).allows_many &&
                                !term[op::Call.function].text().ends_with("-one"));
}

/// The least or greatest of integers and decimals has the type of the first item with that value.
/// So all rows of a group take their "#decimal" from that item.
void keep_decimal_of_extreme(Block& items, const Texts& keys, Dialect dialect, bool greatest) {
  const std::string value = dialect.ordered(items["#value"].sql(), Type::Decimal);
  const std::string window = Writer::over(Writer::group_terms(items, keys),
                                          {value + (greatest ? " DESC" : ""), items["#pos"].sql()});
  items.columns["#decimal"] =
      Value::of(Type::Decimal, "first_value(" + items["#decimal"].sql() + ")" + window, true);
}

}  // namespace

const Content* Loop::content(const Term& operand) const {
  const auto found = operand.is_variable() ? contents.find(operand.text()) : contents.end();
  return found == contents.end() ? nullptr : &found->second;
}

Loop Generator::loop_of(const Term& term) {
  const Stage rows = writer_.close(table(term.inputs()[0]), "loop");
  Loop loop{writer_.scan(rows)};
  for (const Term& content : term.inputs().subspan(1)) {
    if (!content.is(rel::op::Content)) dialect_.refuse("the operator " + content.op().name);
    Block items = writer_.scan(stage_unless_empty(content[rel::op::Content.input], rows));
    const Value item = items[content[rel::op::Content.item].text()];
    items.where.push_back(item.present());
    items.columns["#item"] = merged({item}, false);
    loop.contents[content[rel::op::Content.name].text()] = {
        writer_.close(items, "items"), column_names(content[rel::op::Content.keys]),
        column_names(content.dependents())};
  }
  return loop;
}

Block Generator::positioned(const Content& content, bool from_end) {
  Block items = writer_.scan(content.stage);
  Texts order = writer_.order_terms(items, content.order);
  for (std::string& term : order) term += from_end ? " DESC" : "";
  const std::string window = Writer::over(Writer::group_terms(items, content.keys), order);
  Columns kept = {{"#item", items["#item"]}, {"#pos", integer_value("row_number()" + window)}};
  for (const std::string& key : content.keys) kept[key] = items[key];
  items.columns = std::move(kept);
  writer_.renew(items, "positions");
  return items;
}

Columns Generator::attach(Block& loop, Block items, const Texts& keys, const Columns& aggregates) {
  const Texts groups = Writer::group_terms(items, keys);
  Columns results = aggregates;
  for (const std::string& key : keys) results[key] = items[key];
  items.columns = std::move(results);
  Block summary = writer_.scan(writer_.close(
      items, "grouped", groups.empty() ? "" : "\n  GROUP BY " + joined(groups, ", ")));
  writer_.join(loop, summary.from[0], writer_.agree(loop, summary, keys), true);
  for (auto& [name, value] : summary.columns) value.is_optional = true;
  return summary.columns;
}

Value Generator::count(Block& loop, const Block& items, const Texts& keys) {
  const Columns found = attach(loop, items, keys, {{"#count", integer_value("count(*)")}});
  return integer_value(coalesced({found.at("#count").sql(), "0"}));
}

std::pair<std::string, Value> Generator::count_and_single(Block& loop, const Content& content) {
  const Block items = writer_.scan(content.stage);
  Value any = items["#item"];
  for (auto& [type, sql] : any.parts) {
    sql = fmt::format("{}({})", type == Type::Boolean ? dialect_.pick("min", "bool_and") : "min",
                      sql);
  }
  const Columns found =
      attach(loop, items, content.keys, {{"#count", integer_value("count(*)")}, {"#single", any}});
  return {coalesced({found.at("#count").sql(), "0"}), found.at("#single")};
}

Value Generator::item_at(Block& loop, const Content& content, const Value& position,
                         bool from_end) {
  const Block items =
      content.order.empty() ? writer_.scan(content.stage) : positioned(content, from_end);
  Texts on = writer_.agree(loop, items, content.keys);
  const std::string own = content.order.empty() ? "1" : items["#pos"].sql();
  if (position.parts.empty() || position.sql() != dialect_.typed(own, Type::Integer)) {
    on.push_back(position.parts.empty() ? "FALSE"
                                        : own + " = " + dialect_.unindexed(position.sql()));
  }
  writer_.join(loop, items.from[0], on, true);
  return merged({items["#item"]}, true);
}

/// An aggregate of the column "#value" in the order of "#pos".
std::string Generator::in_order(Block& items, const std::string& function,
                                const std::string& more) {
  if (!dialect_.is_sqlite()) {
    return fmt::format("{}({}{} ORDER BY {})", function, items["#value"].sql(), more,
                       items["#pos"].sql());
  }
  // SQLite before 3.44 has no ORDER BY in aggregates. It feeds them in the order of their input.
  items = writer_.scan(
      writer_.close(items, "ordered", "\n  ORDER BY " + items["#pos"].sql() + " LIMIT -1"));
  return fmt::format("{}({}{})", function, items["#value"].sql(), more);
}

/// The min or max of the column "#value": NaN if that is among them, and the first of two zeros.
std::string Generator::extreme_of_doubles(Block& items, const std::string& function) {
  std::string extreme = in_order(items, function);
  const std::string value = items["#value"].sql();
  if (!dialect_.is_sqlite()) {
    // Of equal values SQLite keeps the first, and PostgreSQL the last.
    extreme = fmt::format("{}({} ORDER BY {} DESC)", function, value, items["#pos"].sql());
  }
  if (function == "max") return extreme;
  return fmt::format("CASE WHEN max({0}) = 'NaN' THEN max({0}) ELSE {1} END", value, extreme);
}

Value Generator::string_join(Block& loop, const Content& content, const Value& separator) {
  Block items = positioned(content);
  const Value texts = Scalars(writer_, items).text(items["#item"]);
  if (texts.parts.empty() || separator.parts.empty()) return {};
  items.columns["#value"] = texts;
  items.columns.erase("#item");
  // A separator that differs from row to row of the loop takes the place of a mark.
  const std::string mark = separator.constant ? separator.sql() : dialect_.quoted(kNoXmlCharacter);
  const std::string sql = in_order(items, dialect_.pick("group_concat", "string_agg"), ", " + mark);
  const Columns found =
      attach(loop, items, content.keys,
             {{"#joined",
               Value::of(Type::String, only_if("count(*) > 0", coalesced({sql, "''"})), true)}});
  const Value& text = found.at("#joined");
  if (separator.constant) return text;
  return Value::of(Type::String,
                   fmt::format("replace({}, {}, {})", text.sql(), mark, separator.sql()), true);
}

/// sum, avg, min or max.
Value Generator::statistic(Loop& loop, const Term& call) {
  const std::string& name = call.operand(param::function).text();
  const bool adds = name == "sum" || name == "avg";
  if (!adds && call.inputs().size() > 1) dialect_.refuse(name + "() with a collation");
  const Stage rows = writer_.close(loop.rows, "loop");
  const Content& content = *loop.content(call.operands(param::arguments)[0]);
  const Value& item = content.stage.columns.at("#item");
  // Of equal items the first one wins, which shows for 1 and 1.0, and for 0e0 and -0e0.
  const bool needs_order = adds || (item.has(Type::Decimal) && item.has(Type::Integer)) ||
                           item.has(Type::Double) || item.has(Type::UntypedAtomic) ||
                           item.has(Type::Node);
  Block items = needs_order ? positioned(content) : writer_.scan(content.stage);
  // A content may have items for iterations that the loop has lost. These must raise no error.
  writer_.restrict(items, rows, content.keys, true);
  Scalars scalars(writer_, items);
  std::vector<Value> choices;
  for (const Value& one : scalars.atomized(items["#item"]).alternatives()) {
    if (adds && !is_numeric(one.type()) && !one.has(Type::UntypedAtomic)) {
      scalars.fail_if(one.present(), "FORG0006",
                      fmt::format("cannot add up {}", type_name(one.type())));
    } else {
      choices.push_back(one.has(Type::UntypedAtomic) ? scalars.converted(one, Type::Double) : one);
    }
  }
  Value values = merged(choices, false);
  const bool is_mixed =
      values.parts.size() == 2 && values.has(Type::Decimal) && values.has(Type::Integer);
  if (values.parts.size() > 1 && !is_mixed) {
    dialect_.refuse(fmt::format("{}() of {} together with {}", name, type_name(values.type()),
                                type_name(values.parts.rbegin()->first)));
  }
  if (is_mixed) {
    items.columns["#decimal"] = values.alternatives()[0];
    values = scalars.cast(values, Type::Decimal);
  }
  if (values.parts.empty()) {
    values = Value::of(Type::Integer, dialect_.typed("NULL", Type::Integer), true);
  }
  const Type type = values.type();
  items.columns["#value"] = values;
  writer_.renew(items, "values");
  if (is_mixed && !adds) {
    keep_decimal_of_extreme(items, content.keys, dialect_, name == "max");
    writer_.renew(items, "extremes");
  }

  const std::string value = items["#value"].sql();
  std::string sql = fmt::format("{}({})", name, dialect_.ordered(value, type));
  if (adds && type == Type::Double) {
    sql = in_order(items, dialect_.pick("xq_double_sum", "sum"));
  } else if (adds) {
    sql = dialect_.typed(
        fmt::format("{}({})",
                    type == Type::Decimal ? dialect_.pick("xq_decimal_sum", "sum") : "sum", value),
        type);
  } else if (type == Type::Double) {
    sql = extreme_of_doubles(items, name);
  } else if (type == Type::Boolean && !dialect_.is_sqlite()) {
    sql = fmt::format("bool_{}({})", name == "min" ? "and" : "or", value);
  }
  Columns aggregates = {{"#total", Value::of(type, sql, true)}};
  if (name == "avg") aggregates["#count"] = integer_value("count(*)");
  if (is_mixed) aggregates["#decimals"] = integer_value("count(" + items["#decimal"].sql() + ")");
  const Columns found = attach(loop.rows, items, content.keys, aggregates);

  Scalars outer(writer_, loop.rows);
  Value total = found.at("#total");
  if (name == "avg") return outer.arithmetic("div", total, found.at("#count"));
  if (is_mixed) {
    const std::string decimals = found.at("#decimals").sql();
    total = merged({only_if(decimals + " > 0", total),
                    outer.converted(only_if(decimals + " = 0", total), Type::Integer)},
                   true);
  }
  if (name != "sum") return total;
  const Value zero = call.inputs().size() == 1
                         ? outer.constant(Item::integer(0))
                         : outer.atomized(outer.value(call.operands(param::arguments)[1]));
  return merged({total, only_if(found.at("#total").absent(), zero)}, zero.is_optional);
}

/// A call whose first argument is a content that may have several items.
Value Generator::call_on_content(Loop& loop, const Term& call) {
  const std::string& name = call.operand(param::function).text();
  const Content& content = *loop.content(call.operands(param::arguments)[0]);
  Scalars scalars(writer_, loop.rows);
  const Value one = scalars.constant(Item::integer(1));
  const auto size = [&] {
    return count(loop.rows, writer_.scan(content.stage), content.keys).sql();
  };
  const auto second = [&](const char* type) {
    return scalars.coerced(scalars.value(call.operands(param::arguments)[1]),
                           SequenceType::parse(type));
  };
  if (name == "count") return integer_value(size());
  if (name == "exists" || name == "empty") {
    return boolean_value(size() + (name == "empty" ? " = 0" : " > 0"));
  }
  if (name == "head" || name == "op:last-item") {
    return item_at(loop.rows, content, one, name != "head");
  }
  if (name == "op:item-at") return item_at(loop.rows, content, second("xs:integer?"), false);
  if (name == "string-join") {
    const Value separator =
        call.inputs().size() == 1 ? scalars.constant(Item::string("")) : second("xs:string");
    return Value::of(Type::String,
                     scalars.text_or_empty(string_join(loop.rows, content, separator)), false);
  }
  if (name != "boolean" && name != "not" && name != "op:predicate") {
    dialect_.refuse(name + "() of a sequence");
  }
  std::vector<Value> operands = {item_at(loop.rows, content, one, false)};
  const std::string is_atomic = operands[0].without(Type::Node).present();
  if (is_atomic != "FALSE") {
    scalars.fail_if(all_of({is_atomic, size() + " > 1"}), "FORG0006",
                    "a sequence of several values is neither true nor false");
  }
  for (const Term& operand : call.inputs().subspan(1)) operands.push_back(scalars.value(operand));
  return scalars.applied(call, operands);
}

/// An operator that wants at most one item of each content, or only asks whether it has more.
Value Generator::applied_to_singles(Loop& loop, const Term& term) {
  Scalars scalars(writer_, loop.rows);
  std::vector<Value> operands;
  Texts have_many;
  Texts have_any;
  for (const Term& operand : term.inputs()) {
    if (const Content* content = loop.content(operand)) {
      if (takes_many(term, operands.size())) {
        dialect_.refuse(
            (term.is(op::Call) ? term[op::Call.function].text() + "()" : term.op().name) +
            " of a sequence");
      }
      const auto [size, single] = count_and_single(loop.rows, *content);
      operands.push_back(only_if(size + " = 1", single));
      have_many.push_back(size + " > 1");
      have_any.push_back(size + " > 0");
    } else {
      have_any.push_back(operands.emplace_back(scalars.value(operand)).present());
    }
  }
  if (term.is(op::Castable)) {
    return boolean_value(
        all_of({"NOT " + any_of(have_many), scalars.applied(term, operands).sql()}));
  }
  // It is no error if the other operand is empty.
  const bool is_lenient = term.is_any(op::Arithmetic, op::Compare);
  scalars.fail_if(all_of({any_of(have_many), is_lenient ? all_of(have_any) : "TRUE"}),
                  code_for_many(term),
                  fmt::format("{} got more than one item",
                              term.statics().empty() ? term.op().name : term[0].text()));
  return scalars.applied(term, operands);
}

Value Generator::instance_of(Loop& loop, const Term& term) {
  const SequenceType type = SequenceType::parse(term.operand(param::type).text());
  const Content& content = *loop.content(term.operand(param::input));
  Block items = writer_.scan(content.stage);
  const std::string fits = only_if(Scalars(writer_, items).matches(items["#item"], type), "1");
  const Columns found = attach(
      loop.rows, items, content.keys,
      {{"#count", integer_value("count(*)")}, {"#fitting", integer_value("count(" + fits + ")")}});
  const std::string size = coalesced({found.at("#count").sql(), "0"});
  return boolean_value(all_of({size + " = " + coalesced({found.at("#fitting").sql(), "0"}),
                               type.allows_empty ? "TRUE" : size + " > 0",
                               type.allows_many ? "TRUE" : size + " < 2"}));
}

Block Generator::aggregate(const Term& term) {
  Loop loop = loop_of(term);
  const Term& value = term.operand(param::value);
  Scalars scalars(writer_, loop.rows);
  const bool starts_with_content =
      value.is_apply() && !value.inputs().empty() && loop.content(value.inputs()[0]) != nullptr;
  Value result;
  if (const Content* content = loop.content(value)) {
    result = item_at(loop.rows, {content->stage, content->keys}, scalars.constant(Item::integer(1)),
                     false);
  } else if (!value.is_apply() || !value.dependents().empty()) {
    result = scalars.value(value);
  } else if (starts_with_content && is_statistic(value)) {
    result = statistic(loop, value);
  } else if (starts_with_content && value.is(op::InstanceOf)) {
    result = instance_of(loop, value);
  } else if (starts_with_content && value.is(op::Call) && takes_many(value, 0)) {
    result = call_on_content(loop, value);
  } else {
    result = applied_to_singles(loop, value);
  }
  loop.rows.columns[term.operand(param::name).text()] = result;
  return loop.rows;
}

}  // namespace xqopt::sql

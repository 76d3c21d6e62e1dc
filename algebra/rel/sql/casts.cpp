// Constants, atomization, casts and type tests.
#include <fmt/core.h>

#include <cmath>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/scalars.h"
#include "runtime/value/cast.h"

namespace xqopt::sql {
namespace {

bool has_sql_type(Type type) {
  return type == Type::UntypedAtomic || type == Type::String || type == Type::Double ||
         type == Type::Decimal || type == Type::Integer || type == Type::Boolean;
}

struct Conversion {
  Type from;  ///< String stands for all text.
  Type to;
  bool may_fail;
  const char* sqlite;
  const char* postgresql;  ///< Null if it has no exact form.
};

constexpr Conversion kConversions[] = {
    {Type::String, Type::Double, true, "xq_double({})", "xq_double({})"},
    {Type::String, Type::Decimal, true, "xq_decimal({})", "xq_decimal({})"},
    {Type::String, Type::Integer, true, "xq_integer({})", "xq_integer({})"},
    {Type::String, Type::Boolean, true, "xq_boolean({})", "xq_boolean({})"},
    {Type::Double, Type::String, false, "xq_double_text({})", "xq_double_text({})"},
    {Type::Double, Type::Decimal, true, "xq_double_decimal({})", nullptr},
    {Type::Double, Type::Integer, true, "xq_double_integer({})", "xq_double_integer({})"},
    {Type::Double, Type::Boolean, false, "({} NOT IN (0, 'NaN'))", "({} NOT IN (0, 'NaN'))"},
    {Type::Decimal, Type::String, false, "{}", "trim_scale({})::text"},
    {Type::Decimal, Type::Double, false, "xq_double({})", "{}::float8"},
    {Type::Decimal, Type::Integer, true, "xq_decimal_integer({})", "trunc({})::bigint"},
    {Type::Decimal, Type::Boolean, false, "({} <> '0')", "({} <> 0)"},
    {Type::Integer, Type::String, false, "({} || '')", "{}::text"},
    {Type::Integer, Type::Double, false, "({} * 1.0)", "{}::float8"},
    {Type::Integer, Type::Decimal, false, "({} || '')", "{}::numeric"},
    {Type::Integer, Type::Boolean, false, "({} <> 0)", "({} <> 0)"},
    {Type::Boolean, Type::String, false, "CASE {} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END",
     "{}::text"},
    {Type::Boolean, Type::Double, false, "({} * 1.0)", "{}::integer::float8"},
    {Type::Boolean, Type::Decimal, false, "({} || '')", "{}::integer::numeric"},
    {Type::Boolean, Type::Integer, false, "{}", "{}::integer::bigint"},
};

}  // namespace

Value Scalars::constant(Item item) const {
  const Type type = item.type();
  if (!has_sql_type(type)) dialect_.refuse(fmt::format("the type {}", type_name(type)));
  if (type == Type::Integer && item.is_big()) dialect_.refuse("an integer beyond 64 bits");
  std::string sql(xqopt::string_value(item));
  if (type == Type::Boolean) {
    sql = item.as_boolean() ? "TRUE" : "FALSE";
  } else if (type == Type::Integer) {
    sql = dialect_.typed(item.as_integer() < 0 ? '(' + sql + ')' : sql, type);
  } else if (type == Type::Double && dialect_.is_sqlite()) {
    // SQLite does not always read digits as the nearest double.
    const double number = item.as_double();
    const bool is_whole = !std::signbit(number) && number < 1e15 && number == std::floor(number);
    sql = is_whole ? fmt::format("{:.1f}", number) : fmt::format("xq_double('{}')", sql);
  } else {
    sql = dialect_.typed(dialect_.quoted(sql), type);
  }
  Value value = Value::of(type, sql, false);
  value.constant = item;
  value.may_be_nan = is_nan(item);
  return value;
}

std::string Scalars::string_value(const Value& node) {
  return writer_.property(block_, node, [&](const std::string& row, const std::string& store) {
    if ((node.node_kinds & (kinds::kElement | kinds::kDocument)) == 0) return row + ".value";
    const std::string texts =
        fmt::format("FROM {0} WHERE {1} = 3 AND pre > {2}.pre AND pre <= {2}.pre + {2}.size", store,
                    dialect_.unindexed("kind"), row);
    const std::string gathered =
        dialect_.is_sqlite()
            ? "(SELECT group_concat(value, '') FROM (SELECT value " + texts + " ORDER BY pre))"
            : "(SELECT string_agg(value, '' ORDER BY pre) " + texts + ")";
    const bool is_sure = !node.is_optional && node.stores.size() == 1;
    return only_if(is_sure ? "TRUE" : row + ".pre IS NOT NULL",
                   fmt::format("coalesce({}.value,\n      {}, '')", row, gathered));
  });
}

Value Scalars::atomized(const Value& value) {
  if (!value.has(Type::Node)) return value;
  Value node = value.alternatives()[0];
  std::vector<Value> choices = {value.without(Type::Node)};
  if ((node.node_kinds & kinds::kOtherNode) == 0) {
    choices.push_back(Value::of(Type::UntypedAtomic, string_value(node), true));
  } else {
    if (node.stores.size() == 1) node.row = writer_.row_of(block_, node, *node.stores.begin());
    const std::string kind =
        writer_.property(block_, node, [](const auto& row, const auto&) { return row + ".kind"; });
    const std::string text = string_value(node);
    choices.push_back(Value::of(Type::String, only_if(kind + " IN (4, 5)", text), true));
    if (node.node_kinds != kinds::kOtherNode) {
      choices.push_back(
          Value::of(Type::UntypedAtomic, only_if(kind + " NOT IN (4, 5)", text), true));
    }
  }
  return merged(choices, value.is_optional);
}

std::string Scalars::conversion(const Value& value, Type target) {
  const Type from = is_textual(value.type()) ? Type::String : value.type();
  const Type to = is_textual(target) ? Type::String : target;
  for (const Conversion& known : kConversions) {
    if (known.from != from || known.to != to) continue;
    const char* form = dialect_.pick(known.sqlite, known.postgresql);
    if (form == nullptr) {
      dialect_.refuse(fmt::format("a cast from {} to {}", type_name(from), type_name(to)));
    }
    block_.may_fail |= known.may_fail;
    return fmt::format(fmt::runtime(form), value.sql());
  }
  return value.sql();
}

Value Scalars::converted(const Value& value, Type target) {
  if (value.type() == target) return value;
  if (value.constant) {
    if (const auto item = try_cast(*value.constant, target)) return constant(*item);
  }
  if (value.type() == Type::AnyUri && !is_textual(target)) {
    fail_if(value.present(), "XPTY0004",
            fmt::format("cannot cast xs:anyURI to {}", type_name(target)));
    return Value::of(target, dialect_.typed("NULL", target), true);
  }
  Value result = Value::of(target, conversion(value, target), value.is_optional);
  result.may_be_nan = is_textual(value.type());
  return result;
}

Value Scalars::cast(const Value& value, Type target) {
  if (!has_sql_type(target)) dialect_.refuse(fmt::format("the type {}", type_name(target)));
  std::vector<Value> results;
  for (const Value& one : value.alternatives()) results.push_back(converted(one, target));
  return merged(results, value.is_optional);
}

std::string Scalars::text_or_empty(const Value& value) {
  const Value own = text(value);
  if (own.parts.empty()) return constant(Item::string("")).sql();
  return own.is_optional ? coalesced({own.sql(), "''"}) : own.sql();
}

std::string Scalars::truth(const Value& value) {
  Texts choices;
  for (const Value& one : value.alternatives()) {
    choices.push_back(one.type() == Type::Node ? only_if(one.present(), "TRUE")
                      : is_textual(one.type()) ? '(' + one.sql() + " <> '')"
                                               : converted(one, Type::Boolean).sql());
  }
  if (value.is_optional) choices.emplace_back("FALSE");
  return coalesced(choices);
}

Value Scalars::castable(const Value& value, const SequenceType& type) {
  const Type target = type.atomic;
  if (!has_sql_type(target)) dialect_.refuse(fmt::format("the type {}", type_name(target)));
  Texts choices = {type.allows_empty ? value.absent() : "FALSE"};
  for (const Value& one : value.alternatives()) {
    std::string test = "TRUE";
    if (is_textual(one.type()) && !is_textual(target)) {
      test = one.type() == Type::AnyUri
                 ? "FALSE"
                 : fmt::format("xq_castable({}, '{}')", one.sql(), type_name(target));
    } else if (one.type() == Type::Double && is_decimal(target)) {
      test = conversion(one, Type::String) + " NOT IN ('NaN', 'INF', '-INF')";
    }
    choices.push_back(all_of({one.present(), test}));
  }
  return boolean_value(any_of(choices));
}

std::string Scalars::matches(const Value& value, const SequenceType& type) {
  if (type.kind == SequenceType::Kind::AnyItem) return value.present();
  Texts choices;
  bool takes_all = true;
  for (const Value& one : value.alternatives()) {
    const bool is_node = one.type() == Type::Node;
    if (is_node && type.kind == SequenceType::Kind::Node && type.node.kind()) {
      const rel::TestParts test(type, dialect_.title());
      const auto passes = [&](const std::string& row, const std::string&) {
        return '(' + all_of(test_conditions(dialect_, test, row)) + ')';
      };
      choices.push_back(coalesced({writer_.property(block_, one, passes), "FALSE"}));
      takes_all = false;
    } else if (is_node ? type.kind == SequenceType::Kind::Node
                       : type.kind == SequenceType::Kind::Atomic &&
                             derives_from(one.type(), type.atomic)) {
      choices.push_back(one.present());
    } else {
      takes_all = false;
    }
  }
  return takes_all ? value.present() : any_of(choices);
}

Value Scalars::required(const Value& value, const SequenceType& type, std::string_view code) {
  if (!type.allows_empty) {
    fail_if(value.absent(), code, "an empty sequence does not match " + type.text);
  }
  std::vector<Value> kept;
  for (const Value& one : value.alternatives()) {
    const std::string test = matches(one, type);
    if (test != one.present()) {
      fail_if(all_of({one.present(), "NOT " + boolean_value(test).sql()}), code,
              fmt::format("{} does not match {}",
                          one.has(Type::Node) ? "a node" : type_name(one.type()), type.text));
    }
    if (test != "FALSE") kept.push_back(one);
  }
  return merged(kept, value.is_optional && type.allows_empty);
}

Value Scalars::coerced(const Value& value, const SequenceType& type) {
  if (type.kind != SequenceType::Kind::Atomic) return required(value, type, "XPTY0004");
  const Type wanted = type.atomic;
  std::vector<Value> results;
  for (const Value& one : atomized(value).alternatives()) {
    const bool is_untyped = one.type() == Type::UntypedAtomic && wanted != Type::AnyAtomic;
    const bool is_promoted = (is_numeric(one.type()) && is_floating(wanted)) ||
                             (one.type() == Type::AnyUri && wanted == Type::String);
    results.push_back(is_untyped || is_promoted
                          ? cast(one, wanted == Type::Numeric ? Type::Double : wanted)
                          : one);
  }
  return required(merged(results, value.is_optional), type, "XPTY0004");
}

Value Scalars::type_operator(const Term& term, const Value& operand) {
  const SequenceType type = SequenceType::parse(term.operand(param::type).text());
  if (term.is(op::Coerce)) return coerced(operand, type);
  if (term.is(op::Castable)) return castable(atomized(operand), type);
  if (term.is(op::InstanceOf)) {
    return boolean_value(
        any_of({matches(operand, type), type.allows_empty ? operand.absent() : "FALSE"}));
  }
  if (!term.is(op::Cast)) {
    return required(operand, type, term.is(op::Treat) ? "XPDY0050" : "XPTY0004");
  }
  if (!type.allows_empty) {
    fail_if(operand.absent(), "XPTY0004", "cannot cast an empty sequence to " + type.text);
  }
  return merged({cast(atomized(operand), type.atomic)}, operand.is_optional && type.allows_empty);
}

}  // namespace xqopt::sql

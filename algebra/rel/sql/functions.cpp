// The built-in functions on operands of at most one item.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/rel/sql/scalars.h"
#include "runtime/function/library.h"
#include "runtime/value/arithmetic.h"

namespace xqopt::sql {
namespace {

/// A function on strings. {0}, {1} and {2} are its arguments, none of them NULL.
struct TextFunction {
  std::string_view name;
  size_t arity;
  const char* sqlite;      ///< Null for the library's own, through xq_call.
  const char* postgresql;  ///< Null if there is no exact form.
};

constexpr TextFunction kTextFunctions[] = {
    {"contains", 2, "(instr({0}, {1}) > 0)", "(strpos({0}, {1}) > 0)"},
    {"starts-with", 2, "(instr({0}, {1}) = 1)", "starts_with({0}, {1})"},
    {"ends-with", 2, "(substr({0}, length({0}) - length({1}) + 1) = {1})",
     "(right({0}, length({1})) = {1})"},
    {"substring-before", 2, "substr({0}, 1, max(instr({0}, {1}) - 1, 0))",
     "left({0}, greatest(strpos({0}, {1}) - 1, 0))"},
    {"substring-after", 2, "coalesce(substr({0}, nullif(instr({0}, {1}), 0) + length({1})), '')",
     "coalesce(substr({0}, nullif(strpos({0}, {1}), 0) + length({1})), '')"},
    {"string-length", 1, "length({0})", "length({0})::bigint"},
    {"normalize-space", 1, nullptr, "btrim(regexp_replace({0}, E'[ \\t\\r\\n]+', ' ', 'g'))"},
    {"translate", 3, nullptr, "translate({0}, {1}, {2})"},
    {"substring", 2, nullptr, "xq_substring({0}, {1})"},
    {"substring", 3, nullptr, "xq_substring({0}, {1}, {2})"},
    {"upper-case", 1, nullptr, "upper(xq_ascii({0}) COLLATE \"C\")"},
    {"lower-case", 1, nullptr, "lower(xq_ascii({0}) COLLATE \"C\")"},
    {"matches", 2, nullptr, nullptr},
    {"matches", 3, nullptr, nullptr},
    {"replace", 3, nullptr, nullptr},
    {"replace", 4, nullptr, nullptr},
    {"normalize-unicode", 1, nullptr, nullptr},
    {"normalize-unicode", 2, nullptr, nullptr},
    {"encode-for-uri", 1, nullptr, nullptr},
    {"iri-to-uri", 1, nullptr, nullptr},
    {"escape-html-uri", 1, nullptr, nullptr},
};

/// PostgreSQL's form of a function on one number, or null.
const char* postgresql_number_function(const std::string& name, Type type) {
  if (name == "op:negate") return "(- {})";
  if (name == "abs") return "abs({})";
  if (name == "floor") return "floor({})";
  if (name == "ceiling") return "ceil({})";
  if (name == "round") return type == Type::Double ? "xq_round({})" : "floor({} + 0.5)";
  return nullptr;
}

/// Halves, so that a long chain nests less deeply than SQLite's limit.
std::string concatenation(std::span<const std::string> texts) {
  constexpr size_t kLongestChain = 100;
  if (texts.size() <= kLongestChain) {
    return '(' + joined({texts.begin(), texts.end()}, " || ") + ')';
  }
  return concatenation(Texts{concatenation(texts.first(texts.size() / 2)),
                             concatenation(texts.subspan(texts.size() / 2))});
}

}  // namespace

Value Scalars::call(const std::string& name, std::vector<Value> arguments) {
  const Builtin* builtin = find_builtin(name, arguments.size());
  if (builtin == nullptr) dialect_.refuse(name + "()");
  for (size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = coerced(arguments[i], builtin->parameter(i));
  }
  if (auto result = call_on_items(name, arguments)) return *result;
  if (arguments.size() == 1) {
    if (auto result = call_on_node(name, arguments[0])) return *result;
  }
  if (builtin->result.atomic != Type::Numeric) return call_on_text(name, arguments);
  Texts more;
  for (const Value& argument : std::span(arguments).subspan(1)) {
    if (argument.parts.empty()) return {};
    more.push_back(argument.sql());
  }
  std::vector<Value> results;
  for (const Value& one : arguments[0].alternatives()) {
    results.push_back(call_on_number(name, one, more));
  }
  return merged(results, arguments[0].is_optional);
}

std::optional<Value> Scalars::call_on_items(const std::string& name,
                                            const std::vector<Value>& arguments) {
  if (name == "true" || name == "false") return constant(Item::boolean(name == "true"));
  if (arguments.empty()) return std::nullopt;
  const Value& first = arguments[0];
  for (const char* same :
       {"data", "op:plus", "zero-or-one", "op:last-item", "head", "unordered", "reverse"}) {
    if (name == same) return name == "data" ? atomized(first) : first;
  }
  if (name == "boolean") return boolean_value(truth(first));
  if (name == "not") return boolean_value("NOT " + truth(first));
  if (name == "exists") return boolean_value(first.present());
  if (name == "empty") return boolean_value(first.absent());
  if (name == "count") return converted(boolean_value(first.present()), Type::Integer);
  if (name == "number") return number(first);
  if (name == "sum" ||
      ((name == "avg" || name == "min" || name == "max") && arguments.size() == 1)) {
    return statistic(name, arguments);
  }
  if (name == "string" || name == "string-join") {
    return Value::of(Type::String, text_or_empty(first), false);
  }
  if (name == "exactly-one" || name == "one-or-more") {
    fail_if(first.absent(), name == "exactly-one" ? "FORG0005" : "FORG0004",
            name + "() got an empty sequence");
    return merged({first}, false);
  }
  if (name == "op:nodes") return required(first, SequenceType::parse("node()*"), "XPTY0019");
  if (name == "concat") {
    Texts texts;
    for (const Value& argument : arguments) texts.push_back(text_or_empty(argument));
    return Value::of(Type::String, concatenation(texts), false);
  }
  const Comparison equal{Comparison::Kind::Value, Relation::Equal};
  if (name == "op:item-at") {
    return only_if(relation(equal, arguments[1], constant(Item::integer(1))), first);
  }
  if (name == "op:predicate") {
    Texts choices;
    for (const Value& one : first.alternatives()) {
      choices.push_back(is_numeric(one.type()) ? relation(equal, one, arguments[1]) : truth(one));
    }
    return boolean_value(coalesced({any_of(choices), "FALSE"}));
  }
  if (name == "compare" && arguments.size() == 2) {
    const auto is = [&](Relation wanted) {
      return relation({equal.kind, wanted}, first, arguments[1]);
    };
    const std::string sign =
        fmt::format("CASE WHEN {} THEN -1 WHEN {} THEN 0 WHEN {} THEN 1 END", is(Relation::Less),
                    is(Relation::Equal), is(Relation::Greater));
    return Value::of(Type::Integer, dialect_.typed(sign, Type::Integer), true);
  }
  return std::nullopt;
}

std::optional<Value> Scalars::call_on_node(const std::string& name, const Value& node) {
  const char* form = name == "name" ? "coalesce(nullif({0}.prefix, '') || ':', '') || {0}.name"
                     : name == "local-name"    ? "{0}.name"
                     : name == "namespace-uri" ? "{0}.uri"
                     : name == "root"          ? "{0}.doc"
                                               : nullptr;
  if (form == nullptr) return std::nullopt;
  Texts choices;
  if (node.has(Type::Node)) {
    choices.push_back(
        writer_.property(block_, node, [&](const std::string& row, const std::string&) {
          return fmt::format(fmt::runtime(form), row);
        }));
  }
  if (name != "root") {
    choices.push_back(constant(Item::string("")).sql());
    return Value::of(name == "namespace-uri" ? Type::AnyUri : Type::String, coalesced(choices),
                     false);
  }
  if (choices.empty()) return Value();
  Value root = Value::of(Type::Node, choices[0], node.is_optional);
  root.stores = node.stores;
  root.node_kinds = node.stores == std::set{kNodeTable} ? kinds::kDocument : kinds::kNode;
  return root;
}

Value Scalars::number(const Value& value) {
  Texts choices;
  for (const Value& one : value.alternatives()) {
    if (one.type() == Type::AnyUri) continue;
    const std::string test =
        is_textual(one.type()) ? "xq_castable(" + one.sql() + ", 'xs:double')" : "TRUE";
    choices.push_back(only_if(test, converted(one, Type::Double).sql()));
  }
  choices.push_back(dialect_.typed("'NaN'", Type::Double));
  return Value::of(Type::Double, coalesced(choices), false);
}

/// sum, avg, min or max of at most one item.
Value Scalars::statistic(const std::string& name, const std::vector<Value>& arguments) {
  const Value& item = arguments[0];
  std::vector<Value> choices;
  for (Value one : item.alternatives()) {
    if (one.has(Type::UntypedAtomic)) one = converted(one, Type::Double);
    if (one.has(Type::Integer) && name == "avg") one = converted(one, Type::Decimal);
    if (!is_numeric(one.type()) && (name == "sum" || name == "avg")) {
      fail_if(one.present(), "FORG0006", fmt::format("cannot add up {}", type_name(one.type())));
    }
    choices.push_back(one);
  }
  if (name != "sum" || !item.is_optional) return merged(choices, item.is_optional);
  const Value zero = arguments.size() > 1 ? arguments[1] : constant(Item::integer(0));
  choices.push_back(only_if(item.absent(), zero));
  return merged(choices, zero.is_optional);
}

Value Scalars::call_on_number(const std::string& name, const Value& number, const Texts& more) {
  const Type type = number.type();
  if (number.constant && name == "op:negate") return constant(negate(*number.constant));
  if (type == Type::Integer && more.empty() && name != "abs" && name != "op:negate") return number;
  if (dialect_.is_sqlite()) {
    Texts operands = {dialect_.quoted(name), number.sql()};
    operands.insert(operands.end(), more.begin(), more.end());
    return Value::of(
        type,
        failing(fmt::format("xq_{}_call({})", type_name(type).substr(3), joined(operands, ", "))),
        true);
  }
  const char* form = postgresql_number_function(name, type);
  if (form == nullptr) dialect_.refuse(name + "()");
  return Value::of(type, failing(fmt::format(fmt::runtime(form), number.sql())), true);
}

Value Scalars::call_on_text(const std::string& name, const std::vector<Value>& arguments) {
  const auto* function = std::ranges::find_if(kTextFunctions, [&](const TextFunction& known) {
    return known.name == name && known.arity == arguments.size();
  });
  if (function == std::end(kTextFunctions) ||
      (!dialect_.is_sqlite() && function->postgresql == nullptr)) {
    const bool has_namesake = std::ranges::count(kTextFunctions, name, &TextFunction::name) > 0 &&
                              function == std::end(kTextFunctions);
    dialect_.refuse(name + (has_namesake ? "() with a collation" : "()"));
  }
  const Builtin& builtin = *find_builtin(name, arguments.size());
  Texts operands;
  for (const Value& argument : arguments) {
    const bool is_text = builtin.parameter(operands.size()).atomic == Type::String;
    // A number is missing only where a check has failed.
    operands.push_back(is_text                  ? text_or_empty(argument)
                       : argument.parts.empty() ? "0"
                                                : argument.sql());
  }
  const char* form = dialect_.pick(function->sqlite, function->postgresql);
  std::string sql = fmt::format("xq_call('{}', {})", name, joined(operands, ", "));
  if (form != nullptr) {
    operands.resize(3);
    sql = fmt::format(fmt::runtime(form), operands[0], operands[1], operands[2]);
  }
  block_.may_fail |=
      form == nullptr || std::string_view(form).find("xq_") != std::string_view::npos;
  return Value::of(builtin.result.atomic, sql, false);
}

}  // namespace xqopt::sql

#include "algebra/rel/sql/block.h"

#include <algorithm>

namespace xqopt::sql {

Value Value::of(Type type, std::string sql, bool is_optional) {
  return {.parts = {{type, std::move(sql)}}, .is_optional = is_optional};
}

std::string Value::present() const {
  if (!is_optional) return "TRUE";
  Texts tests;
  for (const auto& [type, sql] : parts) tests.push_back(sql + " IS NOT NULL");
  return any_of(tests);
}

std::string Value::absent() const {
  if (!is_optional) return "FALSE";
  Texts tests;
  for (const auto& [type, sql] : parts) tests.push_back(sql + " IS NULL");
  return all_of(tests);
}

std::vector<Value> Value::alternatives() const {
  if (parts.size() == 1) return {*this};
  std::vector<Value> values;
  for (const auto& [type, sql] : parts) {
    values.push_back(of(type, sql, true));
    if (type == Type::Node) values.back().admit_nodes(*this);
  }
  return values;
}

Value Value::without(Type type) const {
  std::vector<Value> rest = alternatives();
  std::erase_if(rest, [&](const Value& value) { return value.has(type); });
  return merged(rest, is_optional || has(type));
}

void Value::admit_nodes(const Value& other) {
  node_kinds |= other.node_kinds;
  stores.insert(other.stores.begin(), other.stores.end());
}

Value merged(const std::vector<Value>& values, bool is_optional) {
  Value result = values.size() == 1 ? values[0] : Value();
  if (values.size() > 1) {
    std::map<Type, Texts> by_type;
    for (const Value& value : values) {
      for (const auto& [type, sql] : value.parts) by_type[type].push_back(sql);
      result.admit_nodes(value);
    }
    for (const auto& [type, choices] : by_type) result.parts[type] = coalesced(choices);
  }
  result.is_optional = is_optional || result.parts.empty();
  return result;
}

Value only_if(const std::string& condition, Value value) {
  if (condition == "TRUE") return value;
  Value result;
  for (const auto& [type, sql] : value.parts) result.parts[type] = only_if(condition, sql);
  result.admit_nodes(value);
  return result;
}

const Value& Block::operator[](const std::string& column) const {
  const auto found = columns.find(column);
  if (found == columns.end()) throw Error("XPST0008", "there is no column $" + column);
  return found->second;
}

std::string Block::select(const Texts& results) const {
  constexpr size_t kWidth = 100;
  std::string text = is_distinct ? "SELECT DISTINCT" : "SELECT";
  size_t line_start = 0;
  for (const std::string& result : results) {
    const bool is_first = &result == results.data();
    if (!is_first) text += ',';
    if (!is_first && text.size() - line_start + result.size() > kWidth) {
      line_start = text.size();
      text += "\n   ";
    }
    text += ' ' + result;
  }
  if (!from.empty()) text += "\n  FROM " + joined(from, "\n  ");
  Texts conditions = where;
  std::erase(conditions, "TRUE");
  if (!conditions.empty()) text += "\n  WHERE " + joined(conditions, "\n    AND ");
  return text;
}

}  // namespace xqopt::sql

#include "algebra/rel/sql/writer.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <cctype>

namespace xqopt::sql {
namespace {

/// After AS or a dot, PostgreSQL takes any word but the names of its system columns.
bool is_reserved(const std::string& word) {
  static const std::set<std::string> kOthers = {"true", "false", "tableoid", "xmin", "xmax",
                                                "cmin", "cmax",  "ctid",     "oid",  "rowid"};
  return kOthers.contains(word) ||
         sqlite3_keyword_check(word.data(), static_cast<int>(word.size())) != 0;
}

std::string plain_word(std::string_view name) {
  constexpr size_t kLongest = 40;
  std::string word;
  for (const unsigned char c : name.substr(0, kLongest)) {
    const bool is_plain = c < 0x80 && std::isalnum(c) != 0;
    if (is_plain || !word.empty()) word += is_plain ? static_cast<char>(std::tolower(c)) : '_';
  }
  return word.empty() || word[0] <= '9' ? "c" + word : word;
}

/// What a value keeps of its description when it moves to another block.
Value described_like(const Value& value) {
  Value bare{.is_optional = value.is_optional, .may_be_nan = value.may_be_nan};
  bare.admit_nodes(value);
  return bare;
}

/// The stage that a block only scans, with the block's names for its columns.
std::optional<Stage> scanned_stage(const Block& block) {
  const bool is_filtered = std::ranges::count(block.where, "TRUE") < std::ssize(block.where);
  if (block.stage.empty() || block.from.size() > 1 || is_filtered || block.is_distinct ||
      block.may_fail) {
    return std::nullopt;
  }
  Stage stage{block.stage};
  for (const auto& [name, value] : block.columns) {
    Value& own = stage.columns[name] = described_like(value);
    for (const auto& [type, sql] : value.parts) {
      if (!sql.starts_with(block.alias + '.') || sql.find(' ') != sql.npos) return std::nullopt;
      own.parts[type] = sql.substr(block.alias.size() + 1);
    }
  }
  return stage;
}

}  // namespace

std::string Writer::identifier(const std::string& column, std::optional<Type> type) {
  std::string& chosen = identifiers_[{column, type}];
  if (!chosen.empty()) return chosen;
  std::string stem = plain_word(column);
  if (type) stem += '_' + plain_word(*type == Type::Node ? "node" : type_name(*type).substr(3));
  if (is_reserved(stem)) stem += '_';
  chosen = stem;
  for (int number = 2; !taken_.insert(chosen).second; ++number) {
    chosen = stem + std::to_string(number);
  }
  return chosen;
}

Columns Writer::named(const Columns& columns, Texts& results) {
  Columns own;
  for (const auto& [name, value] : columns) {
    Value& column = own[name] = described_like(value);
    for (const auto& [type, sql] : value.parts) {
      const std::string& word = column.parts[type] =
          identifier(name, value.parts.size() > 1 ? std::optional(type) : std::nullopt);
      const bool has_name = sql.ends_with('.' + word) && sql.find(' ') == sql.npos;
      results.push_back(has_name ? sql : sql + " AS " + word);
    }
  }
  if (results.empty()) results.push_back("1 AS " + identifier("#present", {}));
  return own;
}

std::string Writer::add_stage(std::string_view hint, const std::string& select,
                              bool stays_in_documents) {
  std::string name = fmt::format("{}_{}", hint, ++stage_count_);
  stays_in_documents ? stages.add_within_documents(name, select) : stages.add(name, select);
  return name;
}

Stage Writer::close(const Block& block, std::string_view hint, const std::string& rest) {
  if (const auto same = scanned_stage(block); same && rest.empty()) return *same;
  Texts results;
  for (const std::string& check : block.checks) {
    results.push_back(check + " AS " +
                      identifier(fmt::format("#check_{}", results.size() + 1), {}));
  }
  Columns columns = named(block.columns, results);
  return {add_stage(hint, block.select(results) + rest, block.stays_in_documents),
          std::move(columns)};
}

Block Writer::scan(const Stage& stage) {
  const std::string alias = new_alias('t');
  Block block{.from = {stage.name + ' ' + alias},
              .columns = stage.columns,
              .stage = stage.name,
              .alias = alias};
  for (auto& [name, value] : block.columns) {
    for (auto& [type, sql] : value.parts) sql = alias + '.' + sql;
  }
  return block;
}

void Writer::settle(Block& block, std::string_view hint) {
  // SQLite joins at most 64 tables, and an expression that is read twice is written twice.
  constexpr size_t kMostTables = 16;
  constexpr size_t kLongestExpression = 120;
  bool is_large = block.from.size() > kMostTables || block.where.size() > kMostTables;
  for (const auto& [name, value] : block.columns) {
    for (const auto& [type, sql] : value.parts) is_large |= sql.size() > kLongestExpression;
  }
  if (block.may_fail || is_large) renew(block, hint);
}

Stage Writer::unite(const std::vector<Block>& blocks, std::string_view hint) {
  if (blocks.size() == 1) return close(blocks[0], hint);
  Columns shape;
  for (const Block& block : blocks) {
    for (const auto& [name, value] : block.columns) {
      Value& all = shape.try_emplace(name, Value{.is_optional = false}).first->second;
      all.is_optional |= value.is_optional;
      all.admit_nodes(value);
      for (const auto& [type, sql] : value.parts) all.parts[type] = dialect.typed("NULL", type);
    }
  }
  Texts selects;
  Columns columns;
  for (const Block& block : blocks) {
    Columns padded = shape;
    for (const auto& [name, value] : block.columns) {
      for (const auto& [type, sql] : value.parts) padded[name].parts[type] = sql;
    }
    Texts results;
    columns = named(padded, results);
    selects.push_back(block.select(results));
  }
  return {add_stage(hint, union_all(selects)), std::move(columns)};
}

void Writer::join(Block& block, const std::string& table, const Texts& on, bool is_outer) const {
  block.stays_in_documents = false;
  if (block.from.empty() && !is_outer) {
    block.from = {table};
    block.where.push_back(all_of(on));
    return;
  }
  if (block.from.empty()) block.from = {"(SELECT 1) unit"};
  const std::string condition = all_of(on);
  if (condition == "TRUE" && !is_outer) return block.from.push_back("CROSS JOIN " + table);
  const char* word = is_outer ? "LEFT JOIN" : dialect.pick("CROSS JOIN", "JOIN");
  block.from.push_back(fmt::format("{} {} ON {}", word, table, condition));
}

Texts Writer::agree(const Block& left, const Block& right, const Texts& keys) const {
  Texts conditions;
  for (const std::string& key : keys) {
    Texts equalities;
    for (const auto& [type, sql] : right[key].parts) {
      if (left[key].has(type)) {
        equalities.push_back(sql + " = " + dialect.unindexed(left[key].parts.at(type)));
      }
    }
    conditions.push_back(any_of(equalities));
  }
  return conditions;
}

void Writer::restrict(Block& block, const Stage& stage, const Texts& keys, bool wanted) {
  Block other = scan(stage);
  block.stays_in_documents = false;
  const bool are_plain = !keys.empty() && std::ranges::all_of(keys, [&](const std::string& key) {
    return block[key].parts.size() == 1 && other[key].parts.size() == 1 &&
           block[key].type() == other[key].type();
  });
  if (!dialect.is_sqlite() || !are_plain) {
    block.where.push_back(fmt::format("{}EXISTS (SELECT 1 FROM {} WHERE {})", wanted ? "" : "NOT ",
                                      other.from[0], all_of(agree(block, other, keys))));
  } else if (wanted) {
    // SQLite would scan the stage for each EXISTS. For IN and for a join it builds an index.
    Texts own;
    for (const std::string& key : keys) own.push_back(dialect.unindexed(block[key].sql()));
    block.where.push_back(fmt::format("({}) IN (SELECT {} FROM {})", joined(own, ", "),
                                      joined(group_terms(other, keys), ", "), other.from[0]));
  } else {
    renew(block);
    join(block, other.from[0], agree(block, other, keys), true);
    block.where.push_back(other[keys[0]].sql() + " IS NULL");
  }
}

std::string Writer::row_of(Block& block, const Value& node, const std::string& store) {
  if (!node.row.empty()) return node.row;
  std::string alias = new_alias('n');
  const bool is_sure = !node.is_optional && node.parts.size() == 1 && node.stores.size() == 1;
  join(block, store + ' ' + alias,
       {alias + ".pre = " + dialect.unindexed(node.parts.at(Type::Node))}, !is_sure);
  for (auto& [name, value] : block.columns) {
    if (is_sure && value.parts == node.parts) value.row = alias;
  }
  return alias;
}

std::string Writer::property(
    Block& block, const Value& node,
    const std::function<std::string(const std::string&, const std::string&)>& read) {
  Texts choices;
  for (const std::string& store : node.stores) {
    choices.push_back(read(row_of(block, node, store), store));
  }
  return coalesced(choices);
}

Texts Writer::order_terms(const Value& value) const {
  Texts terms;
  for (const auto& [type, sql] : value.parts) {
    if (type == Type::Node && value.stores.contains(kNodeTable) && inputs.are_several()) {
      terms.push_back(inputs.place_of(sql));
    }
    terms.push_back(dialect.ordered(sql, type));
  }
  return terms;
}

Texts Writer::order_terms(const Block& block, const Texts& columns) const {
  Texts terms;
  for (const std::string& column : columns) {
    if (!block[column].constant) {
      std::ranges::copy(order_terms(block[column]), std::back_inserter(terms));
    }
  }
  return terms;
}

Texts Writer::group_terms(const Block& block, const Texts& columns) {
  Texts terms;
  for (const std::string& column : columns) {
    for (const auto& [type, sql] : block[column].parts) terms.push_back(sql);
  }
  return terms;
}

std::string Writer::over(const Texts& partition, const Texts& order) {
  Texts clauses;
  if (!partition.empty()) clauses.push_back("PARTITION BY " + joined(partition, ", "));
  if (!order.empty()) clauses.push_back("ORDER BY " + joined(order, ", "));
  return " OVER (" + joined(clauses, " ") + ")";
}

}  // namespace xqopt::sql

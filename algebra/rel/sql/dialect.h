#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "algebra/rel/refusal.h"
#include "runtime/value/type.h"

namespace xqopt::sql {

using rel::Refusal;
using Texts = std::vector<std::string>;

std::string joined(const Texts& parts, std::string_view separator);
/// The conjunction, or TRUE.
std::string all_of(const Texts& conditions);
/// The disjunction in parentheses, or FALSE.
std::string any_of(const Texts& conditions);
/// The first that is not NULL.
std::string coalesced(const Texts& values);
/// `value` where the condition holds, else NULL.
std::string only_if(const std::string& condition, const std::string& value);
std::string union_all(Texts selects);

/// Where SQLite and PostgreSQL are spelled differently.
class Dialect {
 public:
  static Dialect sqlite() { return Dialect(true); }
  static Dialect postgresql() { return Dialect(false); }
  /// Reads "sqlite" or "postgresql"; else throws an Error.
  static Dialect named(std::string_view name);

  bool is_sqlite() const { return is_sqlite_; }
  const char* title() const { return pick("SQLite", "PostgreSQL"); }
  const char* pick(const char* sqlite, const char* postgresql) const {
    return is_sqlite_ ? sqlite : postgresql;
  }
  [[noreturn]] void refuse(std::string_view what) const { rel::refuse(title(), what); }

  /// A string literal on one line, whatever the text holds.
  std::string quoted(std::string_view text) const;
  /// A constant or NULL with the SQL type that holds `type`.
  std::string typed(const std::string& constant, Type type) const;
  /// The value as an operand of `<` or ORDER BY.
  std::string ordered(const std::string& value, Type type) const;
  /// Keeps SQLite from choosing an index for a column, and from applying its affinity.
  std::string unindexed(const std::string& column) const { return pick("+", "") + column; }
  /// A test for membership that probes an index on `column`.
  std::string among(const std::string& column, const std::string& select) const;

 private:
  explicit Dialect(bool is_sqlite) : is_sqlite_(is_sqlite) {}

  bool is_sqlite_;
};

}  // namespace xqopt::sql

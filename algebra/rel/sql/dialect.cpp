#include "algebra/rel/sql/dialect.h"

#include <fmt/core.h>

#include <algorithm>

namespace xqopt::sql {
namespace {

bool is_control(char c) { return static_cast<unsigned char>(c) < ' '; }

std::string plainly_quoted(std::string_view text) {
  std::string literal = "'";
  for (const char c : text) literal.append(c == '\'' ? 2 : 1, c);
  return literal + "'";
}

/// SQLite has no escapes, and limits the length of a chain of `||`.
std::string quoted_for_sqlite(std::string_view text) {
  constexpr int kMostPieces = 16;
  if (std::ranges::count_if(text, is_control) > kMostPieces) {
    std::string digits;
    for (const char c : text) digits += fmt::format("{:02x}", static_cast<unsigned char>(c));
    return "CAST(x'" + digits + "' AS text)";
  }
  Texts pieces;
  while (!text.empty()) {
    const size_t plain = std::ranges::find_if(text, is_control) - text.begin();
    pieces.push_back(plain > 0 ? plainly_quoted(text.substr(0, plain))
                               : fmt::format("char({})", static_cast<int>(text[0])));
    text.remove_prefix(std::max<size_t>(plain, 1));
  }
  return pieces.size() == 1 ? pieces[0] : "(" + joined(pieces, " || ") + ")";
}

}  // namespace

std::string joined(const Texts& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator) += part;
  return text;
}

std::string all_of(const Texts& conditions) {
  Texts kept = conditions;
  std::erase(kept, "TRUE");
  if (std::ranges::count(kept, "FALSE") > 0) return "FALSE";
  return kept.empty() ? "TRUE" : joined(kept, " AND ");
}

std::string any_of(const Texts& conditions) {
  Texts kept = conditions;
  std::erase(kept, "FALSE");
  if (kept.empty()) return "FALSE";
  return kept.size() == 1 ? kept[0] : "(" + joined(kept, " OR ") + ")";
}

std::string coalesced(const Texts& values) {
  return values.size() == 1 ? values[0] : "coalesce(" + joined(values, ", ") + ")";
}

std::string only_if(const std::string& condition, const std::string& value) {
  return condition == "TRUE" ? value : fmt::format("CASE WHEN {} THEN {} END", condition, value);
}

std::string union_all(Texts selects) {
  // SQLite takes at most 500 terms in one compound.
  constexpr size_t kMostTerms = 400;
  constexpr std::string_view kBetween = "\n  UNION ALL\n  ";
  while (selects.size() > kMostTerms) {
    const Texts last(selects.end() - kMostTerms, selects.end());
    selects.resize(selects.size() - kMostTerms);
    selects.insert(selects.begin(), "SELECT * FROM (" + joined(last, kBetween) + ") parts");
  }
  return joined(selects, kBetween);
}

Dialect Dialect::named(std::string_view name) {
  if (name == "sqlite") return sqlite();
  if (name == "postgresql" || name == "postgres") return postgresql();
  throw Error("", fmt::format("--dialect takes sqlite or postgresql, not '{}'",
                              name.substr(0, name.find(':'))));
}

std::string Dialect::quoted(std::string_view text) const {
  if (text.find('\0') != text.npos) refuse("the character U+0000");
  const bool has_controls = std::ranges::any_of(text, is_control);
  if (is_sqlite_) return has_controls ? quoted_for_sqlite(text) : plainly_quoted(text);
  if (!has_controls && text.find('\\') == text.npos) return plainly_quoted(text);
  // An E string means the same under every setting of standard_conforming_strings.
  std::string escaped;
  for (const char c : text) {
    if (is_control(c)) {
      escaped += fmt::format("\\x{:02x}", static_cast<int>(c));
    } else {
      escaped.append(c == '\\' ? 2 : 1, c);
    }
  }
  return "E" + plainly_quoted(escaped);
}

std::string Dialect::typed(const std::string& constant, Type type) const {
  if (is_sqlite_) return constant;
  switch (type) {
    case Type::Node:
    case Type::Integer: return constant + "::bigint";
    case Type::Decimal: return constant + "::numeric";
    case Type::Double: return constant + "::float8";
    case Type::Boolean: return constant + "::boolean";
    default: return constant + "::text";
  }
}

std::string Dialect::ordered(const std::string& value, Type type) const {
  if (is_sqlite_) return type == Type::Decimal ? value + " COLLATE xq_decimal" : value;
  return is_textual(type) ? value + " COLLATE \"C\"" : value;
}

std::string Dialect::among(const std::string& column, const std::string& select) const {
  return column + pick(" IN (", " = ANY (ARRAY(") + select + pick(")", "))");
}

}  // namespace xqopt::sql

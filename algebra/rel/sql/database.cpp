#include "algebra/rel/sql/database.h"

namespace xqopt::sql {

Texts Database::column(const std::string& sql) {
  Texts values;
  execute(sql, [&](Fields row) { values.emplace_back(row[0].value_or("")); });
  return values;
}

Transaction::~Transaction() {
  try {
    if (is_open_) database_.execute("ROLLBACK");
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): a lost connection rolls back too.
  }
}

void Transaction::commit() {
  database_.execute("COMMIT");
  is_open_ = false;
}

bool is_postgresql_address(std::string_view address) {
  return address.starts_with("postgresql://") || address.starts_with("postgres://");
}

std::unique_ptr<Database> open_database(const std::string& address) {
  constexpr std::string_view kFile = "sqlite:";
  if (address == "sqlite") return open_sqlite("");
  if (address.starts_with(kFile) && address != kFile) {
    return open_sqlite(address.substr(kFile.size()));
  }
  if (is_postgresql_address(address)) return open_postgresql(address);
  throw Error("", "a database is named as sqlite, sqlite:FILE or postgresql://USER@HOST:PORT/NAME");
}

}  // namespace xqopt::sql

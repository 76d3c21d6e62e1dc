#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "algebra/rel/sql/dialect.h"

namespace xqopt::sql {

/// Each field as text, or nothing for NULL. Valid during the call that gets it.
using Fields = std::span<const std::optional<std::string_view>>;
using RowHandler = std::function<void(Fields)>;

/// A connection. A query's own error comes back as an Error with its code, and any other failure as
/// a Refusal or a LimitError.
class Database {
 public:
  virtual ~Database() = default;

  virtual Dialect dialect() const = 0;
  /// Runs any number of statements, and hands the rows that they yield to `take`.
  virtual void execute(const std::string& sql, const RowHandler& take = {}) = 0;
  /// Appends to a table the rows that `produce` hands to its argument.
  virtual void copy(const std::string& table,
                    const std::function<void(const RowHandler&)>& produce) = 0;

  /// The first field of each row.
  Texts column(const std::string& sql);
  std::string quoted(std::string_view text) const { return dialect().quoted(text); }
};

/// Rolls back unless it was committed.
class Transaction {
 public:
  Transaction(Database& database, const std::string& begin) : database_(database) {
    database.execute(begin);
  }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database& database_;
  bool is_open_ = true;
};

/// Opens `sqlite` (a temporary database), `sqlite:FILE` or `postgresql://...`. No message holds the
/// password.
std::unique_ptr<Database> open_database(const std::string& address);
bool is_postgresql_address(std::string_view address);

/// `path` is empty for a temporary database.
std::unique_ptr<Database> open_sqlite(const std::string& path);
std::unique_ptr<Database> open_postgresql(const std::string& url);
/// What a URL sets, as libpq's keywords with their values.
std::vector<std::pair<std::string, std::string>> postgresql_options(const std::string& url);

}  // namespace xqopt::sql

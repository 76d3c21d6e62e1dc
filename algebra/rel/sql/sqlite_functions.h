#pragma once

#include <exception>

struct sqlite3;

namespace xqopt::sql {

/// Gives a connection the `xq_` functions: what SQLite lacks of XQuery's numbers, strings and
/// errors. A function that fails leaves its exception in `failure`, unless that is null.
void add_sqlite_functions(sqlite3* connection, std::exception_ptr* failure);

}  // namespace xqopt::sql

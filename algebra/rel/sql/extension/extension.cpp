#include <sqlite3.h>

#include "algebra/rel/sql/sqlite_functions.h"

/// The functions call the system's SQLite library, so the client must use that one too.
extern "C" __attribute__((visibility("default"))) int sqlite3_extension_init(
    sqlite3* connection, char**, const sqlite3_api_routines*) {
  xqopt::sql::add_sqlite_functions(connection, nullptr);
  return SQLITE_OK;
}

#include <fcntl.h>
#include <fmt/core.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <utility>

#include "algebra/rel/sql/database.h"
#include "algebra/rel/sql/sqlite_functions.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/interrupt.h"

namespace xqopt::sql {
namespace {

/// Every xqopt holds a shared lock on the folder of each database that it has open. So one that
/// gets the lock for itself knows that no other is waiting to fill a file there. The file itself
/// cannot carry this lock, since closing a descriptor of it would drop SQLite's own locks.
class FolderLock {
 public:
  explicit FolderLock(const std::string& file) {
    if (file.empty()) return;
    std::error_code ignored;
    const std::string folder = std::filesystem::weakly_canonical(file, ignored).parent_path();
    descriptor_ = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    // An xqopt keeps it to itself only for a moment, but another program may do so for long.
    for (int tries = 0; tries < 100 && !take(LOCK_SH) && errno == EWOULDBLOCK; ++tries) {
      ::usleep(10'000);
    }
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  bool take(int mode) const { return ::flock(descriptor_, mode | LOCK_NB) == 0; }

 private:
  int descriptor_ = -1;
};

class Sqlite final : public Database {
 public:
  explicit Sqlite(const std::string& path)
      // With the dot, a name such as ":memory:" or "file:x" is a file like any other.
      : path_(path.empty() || path[0] == '/' ? path : "./" + path),
        name_(path.empty() ? "SQLite" : path),
        folder_(path_) {
    constexpr int kPatienceInMilliseconds = 60'000;
    for (const char* ending : {"", "-journal", "-wal", "-shm"}) {
      if (!path.empty()) FileGuard::note_input(path + ending);
    }
    struct stat file{};
    const bool exists = ::stat(path_.c_str(), &file) == 0;
    is_new_ = !exists && !path.empty();
    // SQLite would take a file of one byte for an empty one.
    if (exists && file.st_size == 1) throw Refusal(name_ + ": file is not a database");
    const int mode = exists && (file.st_mode & 0222) == 0
                         ? SQLITE_OPEN_READONLY
                         : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(path_.c_str(), &opened, mode | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(opened);
    check(status);
    sqlite3_busy_timeout(opened, kPatienceInMilliseconds);
    sqlite3_progress_handler(opened, 10'000, is_interrupted, this);
    add_sqlite_functions(opened, &failure_);
    Sqlite::execute("PRAGMA cache_size = -262144; PRAGMA temp.cache_size = -262144", {});
    // In UTF-16, SQLite's order of strings is not that of their code points.
    Sqlite::execute("PRAGMA encoding", [&](Fields row) {
      if (row[0] != "UTF-8") throw Refusal(name_ + ": the database must have the encoding UTF-8");
    });
  }

  /// A first load that failed leaves no file, unless somebody else is using it.
  ~Sqlite() override {
    const auto is_empty = [&] {
      struct stat file{};
      return ::stat(path_.c_str(), &file) == 0 && file.st_size == 0;
    };
    if (!is_new_ || !is_empty() || !folder_.take(LOCK_EX)) return;
    // A client other than xqopt shows in SQLite's own locks.
    sqlite3_busy_timeout(connection_.get(), 0);
    if (sqlite3_exec(connection_.get(), "BEGIN EXCLUSIVE", nullptr, nullptr, nullptr) ==
            SQLITE_OK &&
        is_empty()) {
      ::unlink(path_.c_str());
    }
  }

  Dialect dialect() const override { return Dialect::sqlite(); }

  void execute(const std::string& sql, const RowHandler& take) override {
    for (const char* rest = sql.c_str(); *rest != '\0';) {
      const Statement statement = prepare(rest);
      if (!statement) continue;
      std::vector<std::optional<std::string_view>> row(sqlite3_column_count(statement.get()));
      while (check(sqlite3_step(statement.get())) == SQLITE_ROW) {
        for (int i = 0; i < std::ssize(row); ++i) row[i] = field(statement.get(), i);
        if (take) take(row);
      }
    }
  }

  void copy(const std::string& table,
            const std::function<void(const RowHandler&)>& produce) override {
    Statement insert(nullptr, sqlite3_finalize);
    produce([&](Fields row) {
      if (!insert) {
        const std::string sql =
            fmt::format("INSERT INTO {} VALUES ({})", table, joined(Texts(row.size(), "?"), ", "));
        const char* start = sql.c_str();
        insert = prepare(start);
      }
      for (int i = 0; i < std::ssize(row); ++i) {
        const std::string_view text = row[i].value_or("");
        const char* bytes = !row[i] ? nullptr : text.empty() ? "" : text.data();
        check(sqlite3_bind_text64(insert.get(), i + 1, bytes, text.size(), SQLITE_STATIC,
                                  SQLITE_UTF8));
      }
      check(sqlite3_step(insert.get()));
      sqlite3_reset(insert.get());
    });
  }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  static int is_interrupted(void* self) noexcept {
    try {
      if (std::uncaught_exceptions() == 0) poll_interrupt();
      return 0;
    } catch (...) {
      static_cast<Sqlite*>(self)->failure_ = std::current_exception();
      return 1;
    }
  }

  static std::optional<std::string_view> field(sqlite3_stmt* statement, int index) {
    const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(statement, index));
    if (text == nullptr) return std::nullopt;
    return std::string_view(text, sqlite3_column_bytes(statement, index));
  }

  /// Moves `sql` past the first statement.
  Statement prepare(const char*& sql) {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, &sql));
    return {statement, sqlite3_finalize};
  }

  int check(int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return status;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    const std::string message = fmt::format("{}: {}", name_, sqlite3_errmsg(connection_.get()));
    if (status == SQLITE_NOMEM || status == SQLITE_TOOBIG) throw LimitError(message);
    if (message.ends_with("integer overflow")) dialect().refuse("an integer beyond 64 bits");
    throw Refusal(message);
  }

  std::string path_;
  std::string name_;
  FolderLock folder_;
  bool is_new_ = false;
  std::exception_ptr failure_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite3_close};
};

}  // namespace

std::unique_ptr<Database> open_sqlite(const std::string& path) {
  return std::make_unique<Sqlite>(path);
}

}  // namespace xqopt::sql

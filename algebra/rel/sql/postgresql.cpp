#include <dlfcn.h>
#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>

#include "algebra/rel/sql/database.h"
#include "runtime/base/interrupt.h"

namespace xqopt::sql {
namespace {

void* libpq_symbol(const char* name) {
  static void* const library = dlopen("libpq.so.5", RTLD_NOW | RTLD_LOCAL);
  void* symbol = library == nullptr ? nullptr : dlsym(library, name);
  if (symbol == nullptr) throw Refusal("PostgreSQL needs libpq.so.5, from the package libpq5");
  return symbol;
}

template <typename Function, int kUse>
Function* libpq_function(const char* name) {
  static auto* const function = reinterpret_cast<Function*>(libpq_symbol(name));
  return function;
}

/// A function of libpq, which is loaded at the first call.
#define LIBPQ(name) libpq_function<decltype(name), __COUNTER__>(#name)

/// libpq would take a part of such a password for the host or the port, and name it in its message.
bool has_ambiguous_password(std::string_view url) {
  url.remove_prefix(url.find("//") + 2);
  const size_t last = url.rfind('@');
  return last != url.npos && url.find_first_of("@/") < last;
}

void append_copy_field(std::string& line, std::optional<std::string_view> field) {
  if (!field) line += "\\N";
  for (const char c : field.value_or("")) {
    if (c == '\\' || c == '\t' || c == '\n' || c == '\r') line += '\\';
    line += c == '\t' ? 't' : c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  }
}

class Postgresql final : public Database {
 public:
  explicit Postgresql(const std::string& url) {
    constexpr int kOldestServer = 140000;
    // Of two values for a keyword, the later one counts.
    std::vector<const char*> keywords = {"connect_timeout", "fallback_application_name"};
    std::vector<const char*> values = {"10", "xqopt"};
    const auto options = postgresql_options(url);
    for (const auto& [keyword, value] : options) {
      keywords.push_back(keyword.c_str());
      values.push_back(value.c_str());
    }
    keywords.insert(keywords.end(), {"client_encoding", nullptr});
    values.insert(values.end(), {"UTF8", nullptr});
    connection_.reset(LIBPQ(PQconnectdbParams)(keywords.data(), values.data(), 0));
    if (LIBPQ(PQstatus)(connection_.get()) != CONNECTION_OK) fail_connection();
    LIBPQ(PQsetNoticeProcessor)(connection_.get(), [](void*, const char*) {}, nullptr);
    if (LIBPQ(PQserverVersion)(connection_.get()) < kOldestServer) {
      throw Refusal("the server is older than PostgreSQL 14");
    }
    const char* encoding = LIBPQ(PQparameterStatus)(connection_.get(), "server_encoding");
    if (encoding == nullptr || std::string_view(encoding) != "UTF8") {
      throw Refusal("the PostgreSQL database must have the encoding UTF8");
    }
  }

  Dialect dialect() const override { return Dialect::postgresql(); }

  void execute(const std::string& sql, const RowHandler& take) override {
    const Result result = checked(last_result_of(sql).release());
    std::vector<std::optional<std::string_view>> row(LIBPQ(PQnfields)(result.get()));
    for (int number = 0; take && number < LIBPQ(PQntuples)(result.get()); ++number) {
      for (int i = 0; i < std::ssize(row); ++i) {
        row[i].reset();
        if (LIBPQ(PQgetisnull)(result.get(), number, i) != 0) continue;
        row[i] = LIBPQ(PQgetvalue)(result.get(), number, i);
      }
      take(row);
    }
  }

  void copy(const std::string& table,
            const std::function<void(const RowHandler&)>& produce) override {
    constexpr size_t kBlockBytes = 1 << 16;
    execute("COPY " + table + " FROM STDIN", {});
    std::string block;
    try {
      produce([&](Fields row) {
        for (const auto& field : row) {
          append_copy_field(block, field);
          block += &field == &row.back() ? '\n' : '\t';
        }
        if (block.size() >= kBlockBytes) send(block);
      });
      send(block);
    } catch (...) {
      end_copy("the load was given up");
      throw;
    }
    checked(end_copy(nullptr).release());
  }

 private:
  struct Release {
    void operator()(PGresult* result) const { LIBPQ(PQclear)(result); }
    void operator()(PGconn* connection) const { LIBPQ(PQfinish)(connection); }
  };
  using Result = std::unique_ptr<PGresult, Release>;

  /// Like PQexec(), but it can be interrupted. The server then ends the statement when it finds the
  /// connection closed.
  Result last_result_of(const std::string& sql) {
    constexpr int kMillisecondsBetweenPolls = 20;
    PGconn* const connection = connection_.get();
    if (LIBPQ(PQsendQuery)(connection, sql.c_str()) != 1) fail_connection();
    for (Result last;;) {
      while (LIBPQ(PQisBusy)(connection) != 0) {
        pollfd socket = {LIBPQ(PQsocket)(connection), POLLIN, 0};
        if (::poll(&socket, 1, kMillisecondsBetweenPolls) > 0) {
          if (LIBPQ(PQconsumeInput)(connection) == 0) break;
        } else if (std::uncaught_exceptions() == 0) {
          poll_interrupt();
        }
      }
      Result next(LIBPQ(PQgetResult)(connection));
      if (!next) return last;
      last = std::move(next);
      if (LIBPQ(PQresultStatus)(last.get()) == PGRES_COPY_IN) return last;
    }
  }

  void send(std::string& block) {
    if (block.size() > INT32_MAX / 2) throw LimitError("a node is too large for PostgreSQL");
    const int size = static_cast<int>(block.size());
    if (LIBPQ(PQputCopyData)(connection_.get(), block.data(), size) != 1) fail_connection();
    block.clear();
  }

  Result end_copy(const char* objection) {
    LIBPQ(PQputCopyEnd)(connection_.get(), objection);
    Result result(LIBPQ(PQgetResult)(connection_.get()));
    // The next statement can be sent only after the end of the results has been read.
    while (const Result rest{LIBPQ(PQgetResult)(connection_.get())}) {
    }
    return result;
  }

  [[noreturn]] void fail_connection() const {
    const std::string_view message = LIBPQ(PQerrorMessage)(connection_.get());
    throw Refusal(fmt::format("PostgreSQL: {}", message.substr(0, message.find('\n'))));
  }

  /// Only the main message is passed on: the rest may quote a statement that holds a password.
  Result checked(PGresult* raw) const {
    Result result(raw);
    const ExecStatusType status = LIBPQ(PQresultStatus)(raw);
    if (status != PGRES_FATAL_ERROR && status != PGRES_BAD_RESPONSE) return result;
    const auto field = [&](int code) -> std::string {
      const char* text = LIBPQ(PQresultErrorField)(raw, code);
      return text == nullptr ? "" : text;
    };
    const std::string state = field(PG_DIAG_SQLSTATE);
    const std::string message = field(PG_DIAG_MESSAGE_PRIMARY);
    if (state.empty()) fail_connection();
    // xq_fail raises these two.
    if (state == "XQ000") throw Error(field(PG_DIAG_MESSAGE_DETAIL), message);
    if (state == "XQ001") dialect().refuse(message);
    if (state == "22003") dialect().refuse("a number beyond its range: " + message);
    if (state.starts_with("53") || state.starts_with("54")) {
      throw LimitError("PostgreSQL: " + message);
    }
    throw Refusal("PostgreSQL: " + message);
  }

  std::unique_ptr<PGconn, Release> connection_;
};

}  // namespace

std::vector<std::pair<std::string, std::string>> postgresql_options(const std::string& url) {
  PQconninfoOption* parsed = is_postgresql_address(url) && !has_ambiguous_password(url)
                                 ? LIBPQ(PQconninfoParse)(url.c_str(), nullptr)
                                 : nullptr;
  // libpq's own message would quote the URL.
  if (parsed == nullptr) {
    throw Error("",
                "the URL does not read as postgresql://USER:PASSWORD@HOST:PORT/NAME?OPTION=VALUE; "
                "within a part, write @ as %40, / as %2F and % as %25");
  }
  std::vector<std::pair<std::string, std::string>> options;
  for (const PQconninfoOption* option = parsed; option->keyword != nullptr; ++option) {
    if (option->val != nullptr) options.emplace_back(option->keyword, option->val);
  }
  LIBPQ(PQconninfoFree)(parsed);
  for (const auto& [keyword, value] : options) {
    if (keyword == "port" && value.find_first_not_of("0123456789,") != value.npos) {
      throw Error("", "the port in the URL is not a number; a password is followed by @HOST");
    }
  }
  return options;
}

std::unique_ptr<Database> open_postgresql(const std::string& url) {
  return std::make_unique<Postgresql>(url);
}

}  // namespace xqopt::sql

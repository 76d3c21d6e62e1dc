#include "algebra/rel/sql/store.h"

#include <fmt/core.h>
#include <nettle/sha2.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <random>
#include <utility>

#include "algebra/rel/sql/shards.h"
#include "grammar/notation/data_folder.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/files.h"
#include "runtime/function/input_files.h"
#include "runtime/shred/shredder.h"
#include "runtime/value/uri.h"

namespace xqopt::sql {
namespace {

/// Changes with the tables and with functions.sql.
constexpr std::string_view kSchemaVersion = "1";

/// Empty for what cannot be read twice, such as a pipe.
std::string file_digest(const std::string& path) {
  if (is_piped(path)) return "";
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) return "";
  sha256_ctx state;
  sha256_init(&state);
  std::vector<uint8_t> block(size_t{1} << 16);
  while (const size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    sha256_update(&state, size, block.data());
  }
  block.resize(SHA256_DIGEST_SIZE);
  sha256_digest(&state, block.size(), block.data());
  std::string digits;
  for (const uint8_t byte : block) digits += fmt::format("{:02x}", byte);
  return digits;
}

std::string deletion_of(const std::string& doc) {
  return fmt::format(
      "DELETE FROM xq_node WHERE doc = {0} AND pre >= {0} AND pre < {0} + {1};"
      "DELETE FROM xq_document WHERE doc = {0}",
      doc, int64_t{1} << kRankBits);
}

/// Turns the shredder's rows into those of xq_node.
class NodeTableSink final : public RowSink {
 public:
  NodeTableSink(int64_t doc, const RowHandler& write) : doc_(doc), write_(write) {}

  void name(int32_t, Name name) override { names_.push_back(name); }

  void declaration(int64_t pre, const NamespaceBinding& binding) override {
    if (scopes_.back().first != pre) {
      scopes_.emplace_back(pre, scopes_.back().second);
      own_bytes_ = 0;
    }
    std::string& scope = scopes_.back().second;
    const std::string start = fmt::format("{}{}=", kNoXmlCharacter, binding.prefix);
    if (const size_t old = scope.find(start); old != scope.npos) {
      scope.erase(old, scope.find(kNoXmlCharacter, old + 1) - old);
    }
    scope.insert(own_bytes_, start + std::string(binding.uri));
    own_bytes_ += start.size() + binding.uri.size();
  }

  void node(const NodeRow& row) override {
    if (row.pre >> kRankBits != 0) throw LimitError("a document has more than 2^32 nodes");
    const bool is_element = row.kind == NodeKind::Element;
    const Name name = row.name < 0 ? Name() : names_[row.name];
    const std::array numbers = {std::to_string(doc_),
                                std::to_string(doc_ + row.pre),
                                std::to_string(row.size),
                                std::to_string(row.level),
                                std::to_string(doc_ + row.parent),
                                std::to_string(kind_number(row.kind)),
                                std::to_string(row.guide)};
    using Field = std::optional<std::string_view>;
    const std::array<Field, 12> fields = {numbers[0],
                                          numbers[1],
                                          numbers[2],
                                          numbers[3],
                                          row.parent < 0 ? Field() : numbers[4],
                                          numbers[5],
                                          name.local(),
                                          name.uri(),
                                          name.prefix(),
                                          is_element ? std::string_view(scopes_.back().second) : "",
                                          string_value_of(row),
                                          numbers[6]};
    write_(fields);
    if (scopes_.back().first == row.pre) scopes_.pop_back();
    ++count;
  }

  uint64_t count = 0;

 private:
  /// An element has its string value at hand if that is one text child or nothing.
  std::optional<std::string_view> string_value_of(const NodeRow& row) {
    if (row.kind == NodeKind::Text) {
      text_before_ = std::exchange(last_text_pre_, row.pre);
      last_text_level_ = row.level;
      last_text_ = row.value.value_or("");
    }
    if (row.kind == NodeKind::Document) return std::nullopt;
    if (row.kind != NodeKind::Element) return row.value;
    if (last_text_pre_ < row.pre) return "";
    if (text_before_ < row.pre && row.level + 1 == last_text_level_) return last_text_;
    return std::nullopt;
  }

  int64_t doc_;
  const RowHandler& write_;
  std::vector<Name> names_;
  /// The open elements that declare namespaces, each with all that is in scope there.
  std::vector<std::pair<int64_t, std::string>> scopes_ = {{-1, ""}};
  size_t own_bytes_ = 0;  ///< What the innermost of them declares itself.
  int64_t last_text_pre_ = -1;
  int64_t text_before_ = -1;
  uint32_t last_text_level_ = 0;
  std::string last_text_;
};

}  // namespace

bool is_piped(const std::string& path) {
  std::error_code fault;
  return path == "-" || std::filesystem::is_other(path, fault);
}

std::string stored_uri(const std::string& path) {
  if (is_piped(path)) {
    // Two processes may each have a pipe of this name.
    static const std::string process = fmt::format("{:x}-{}", std::random_device()(), ::getpid());
    return fmt::format("pipe:{}/{}", process, percent_encode(path, [](char) { return false; }));
  }
  std::error_code fault;
  const std::string canonical =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, fault), fault);
  std::string uri = file_uri(fault ? path : canonical);
  if (uri.ends_with('/')) uri.pop_back();
  return uri;
}

std::string node_indexes(const std::string& table) {
  return fmt::format(
      "CREATE INDEX IF NOT EXISTS {0}_parent ON {0} (parent, name);"
      "CREATE INDEX IF NOT EXISTS {0}_name ON {0} (name, pre){1}",
      table,
      // Constructed nodes are in no class.
      table == "xq_node" ? ";CREATE INDEX IF NOT EXISTS xq_node_guide ON xq_node (guide, pre)"
                         : "");
}

Store::Store(Database& database, XmlOptions options, Texts shards)
    : database_(database),
      options_(std::move(options)),
      shards_(std::make_unique<Shards>(database, std::move(shards))) {
  if (!has_schema()) begin_writing();
  shards_->check();
}

Store::~Store() = default;

bool Store::has_schema() {
  const char* lookup = database_.dialect().pick(
      "SELECT 1 FROM sqlite_schema WHERE name = 'xq_schema'",
      "SELECT 1 FROM pg_class WHERE relname = 'xq_schema' AND pg_table_is_visible(oid)");
  if (database_.column(lookup).empty()) return false;
  if (database_.column("SELECT version FROM xq_schema") != Texts{std::string(kSchemaVersion)}) {
    throw Refusal("the database was filled by another version of xqopt; use a new one");
  }
  return true;
}

void Store::begin_writing() {
  if (transaction_) return;
  // One writer at a time. The lock's number is "xqopt" in ASCII.
  transaction_.emplace(database_,
                       database_.dialect().pick("BEGIN IMMEDIATE",
                                                "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT "
                                                "pg_advisory_xact_lock(x'78716f7074'::bigint)"));
  if (!has_schema()) create_schema();
}

void Store::create_schema() {
  const Dialect dialect = database_.dialect();
  database_.execute(fmt::format(
      "CREATE TABLE xq_schema (version integer NOT NULL); INSERT INTO xq_schema VALUES ({});"
      "CREATE TABLE xq_document (doc bigint PRIMARY KEY, uri text NOT NULL UNIQUE, "
      "serial bigint NOT NULL, digest text NOT NULL, nodes bigint NOT NULL, guide text NOT NULL);"
      "CREATE TABLE xq_member (collection text NOT NULL, place bigint NOT NULL, "
      "doc bigint NOT NULL, PRIMARY KEY (collection, place));"
      "CREATE INDEX xq_member_doc ON xq_member (doc, collection);"
      "CREATE TABLE xq_shard (shard integer PRIMARY KEY, address text NOT NULL)",
      kSchemaVersion));
  if (!dialect.is_sqlite()) {
    database_.execute("CREATE SEQUENCE xq_serial;" +
                      read_file(data_folder() + "/algebra/rel/sql/functions.sql"));
  }
  if (shards_->are_given()) return shards_->create();
  database_.execute(fmt::format("CREATE TABLE xq_node ({}{})", node_columns(dialect),
                                dialect.pick("", ", PRIMARY KEY (pre)")));
}

std::optional<std::string> Store::find(const std::string& uri, const std::string& digest) {
  if (digest.empty()) return std::nullopt;
  const Texts found =
      database_.column(fmt::format("SELECT doc FROM xq_document WHERE uri = {} AND digest = '{}'",
                                   database_.quoted(uri), digest));
  if (found.empty()) return std::nullopt;
  ++documents_reused;
  return found[0];
}

std::string Store::load(const std::string& path) {
  FileGuard::note_input(path, FileGuard::Use::Document);
  const std::string uri = stored_uri(path);
  // With a DTD, the content depends on further files.
  const std::string digest = options_.load_dtd ? "" : file_digest(path);
  if (const auto doc = find(uri, digest)) return *doc;
  begin_writing();
  // Another process may have loaded it while this one waited.
  if (const auto doc = find(uri, digest)) return *doc;
  return shred(path, uri, digest);
}

std::string Store::shred(const std::string& path, const std::string& uri,
                         const std::string& digest) {
  // A sequence does not roll back, so rows that a shard kept of a failed commit are never found.
  const int64_t serial = std::stoll(
      database_
          .column(database_.dialect().pick("SELECT coalesce(max(serial), 0) + 1 FROM xq_document",
                                           "SELECT nextval('xq_serial')"))
          .at(0));
  if (serial >> (Shards::kShift - kRankBits) != 0) {
    throw LimitError("the database has had 2^24 loads");
  }
  const std::optional<int64_t> shard = shards_->emptiest();
  const int64_t doc = shard.value_or(0) << Shards::kShift | serial << kRankBits;

  // postgres_fdw sends the rows of an INSERT in batches, but those of a COPY one by one.
  if (shard) database_.execute("CREATE TEMP TABLE xq_arriving (LIKE xq_node)");
  uint64_t nodes = 0;
  std::string guide;
  database_.copy(shard ? "xq_arriving" : "xq_node", [&](const RowHandler& write) {
    NodeTableSink sink(doc, write);
    guide = shred_file(path, uri, sink, options_).fingerprint();
    nodes = sink.count;
  });
  if (shard) {
    database_.execute("INSERT INTO xq_node SELECT * FROM xq_arriving; DROP TABLE xq_arriving");
  }

  for (const std::string& old :
       database_.column("SELECT doc FROM xq_document WHERE uri = " + database_.quoted(uri))) {
    database_.execute(fmt::format("{}; UPDATE xq_member SET doc = {} WHERE doc = {}",
                                  deletion_of(old), doc, old));
  }
  // A file that changed while it was read is never reused.
  const bool is_steady = !digest.empty() && file_digest(path) == digest;
  database_.execute(fmt::format("INSERT INTO xq_document VALUES ({}, {}, {}, '{}', {}, '{}')", doc,
                                database_.quoted(uri), serial, is_steady ? digest : "", nodes,
                                guide));
  ++documents_loaded;
  nodes_loaded += nodes;
  return std::to_string(doc);
}

Texts Store::load_folder(const std::string& path) {
  Texts members;
  for (const std::string& file : list_xml_files(path)) members.push_back(load(file));
  const std::string name = database_.quoted(stored_uri(path));
  const std::string rows = "FROM xq_member WHERE collection = " + name;
  if (database_.column("SELECT doc " + rows + " ORDER BY place") == members) return members;
  begin_writing();
  std::string statements = "DELETE " + rows;
  for (size_t i = 0; i < members.size(); ++i) {
    statements +=
        fmt::format(";INSERT INTO xq_member VALUES ({}, {}, {})", name, i + 1, members[i]);
  }
  database_.execute(statements);
  return members;
}

void Store::add(const std::string& path) {
  std::error_code fault;
  const bool is_folder = std::filesystem::is_directory(path, fault);
  begin_writing();
  for (const std::string& doc : is_folder ? load_folder(path) : Texts{load(path)}) {
    // The next document from that pipe is another one, and no new version of this.
    if (is_piped(path)) {
      database_.execute("UPDATE xq_document SET uri = 'pipe:' || serial WHERE doc = " + doc);
    }
    database_.execute(fmt::format(
        "INSERT INTO xq_member SELECT '', 1 + (SELECT coalesce(max(place), 0) FROM xq_member "
        "WHERE collection = ''), {0} WHERE NOT EXISTS "
        "(SELECT 1 FROM xq_member WHERE doc = {0} AND collection = '')",
        doc));
  }
}

void Store::remove(const std::string& path) {
  begin_writing();
  for (const std::string& doc : database_.column("SELECT doc FROM xq_document WHERE uri = " +
                                                 database_.quoted(stored_uri(path)))) {
    database_.execute(deletion_of(doc));
  }
}

void Store::commit() {
  if (!transaction_) return;
  if (shards_->emptiest()) {
    if (documents_loaded > 0) shards_->analyze();
  } else {
    // After the first load, since an index is built faster than it is filled.
    database_.execute(node_indexes("xq_node"));
    if (documents_loaded > 0 && !database_.dialect().is_sqlite()) {
      database_.execute("ANALYZE xq_node");
    }
  }
  transaction_->commit();
  transaction_.reset();
  shards_->keep();
}

}  // namespace xqopt::sql

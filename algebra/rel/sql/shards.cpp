#include "algebra/rel/sql/shards.h"

#include <fmt/core.h>

#include "algebra/rel/sql/store.h"

namespace xqopt::sql {
namespace {

/// A shard's URL as the options of a foreign server and of a user mapping.
struct ShardOptions {
  ShardOptions(const std::string& url, Dialect dialect) {
    for (const auto& [keyword, value] : postgresql_options(url)) {
      const bool is_personal = keyword == "user" || keyword.ends_with("password");
      (is_personal ? user : server)
          .push_back(fmt::format("\"{}\" {}", keyword, dialect.quoted(value)));
    }
  }

  Texts server;
  Texts user;
};

}  // namespace

std::string node_columns(Dialect dialect) {
  return fmt::format(
      "doc bigint NOT NULL, pre {} NOT NULL, size bigint NOT NULL, level integer NOT NULL, "
      "parent bigint, kind integer NOT NULL, name text{} NOT NULL, uri text NOT NULL, "
      "prefix text NOT NULL, namespaces text NOT NULL, value text, guide integer NOT NULL",
      dialect.pick("integer PRIMARY KEY", "bigint"), dialect.pick("", " COLLATE \"C\""));
}

Shards::Shards(Database& coordinator, Texts urls)
    : coordinator_(coordinator), urls_(std::move(urls)) {
  constexpr size_t kMostShards = kFirstConstructed >> kShift;
  if (are_given() && coordinator.dialect().is_sqlite()) {
    throw Error("", "only PostgreSQL has shards");
  }
  if (urls_.size() > kMostShards) throw LimitError(fmt::format("more than {} shards", kMostShards));
}

Shards::~Shards() {
  for (const auto& [shard, statement] : undo_) {
    try {
      shard->execute(statement);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): an empty schema stays behind.
    }
  }
}

void Shards::create() {
  const Dialect dialect = coordinator_.dialect();
  coordinator_.execute(
      fmt::format("CREATE EXTENSION IF NOT EXISTS postgres_fdw; CREATE TABLE xq_node ({}) "
                  "PARTITION BY RANGE (doc)",
                  node_columns(dialect)));
  for (int64_t number = 0; number < std::ssize(urls_); ++number) {
    // A schema of its own, since a server may hold the shards of several coordinators.
    const std::string schema =
        coordinator_.column("SELECT 'xq_shard_' || left(md5(gen_random_uuid()::text), 12)").at(0);
    std::unique_ptr<Database> shard = open_postgresql(urls_[number]);
    // postgres_fdw passes on nothing but queries, so reading a view is what runs ANALYZE.
    shard->execute(
        fmt::format("CREATE SCHEMA {0}; SET search_path = {0}; CREATE TABLE xq_node ({1}, PRIMARY "
                    "KEY (pre)); {2};"
                    "CREATE FUNCTION xq_analyze() RETURNS boolean LANGUAGE plpgsql "
                    "AS 'BEGIN ANALYZE {0}.xq_node; RETURN true; END';"
                    "CREATE VIEW xq_analyzed AS SELECT xq_analyze() AS done",
                    schema, node_columns(dialect), node_indexes("xq_node")));
    undo_.emplace_back(std::move(shard), fmt::format("DROP SCHEMA {} CASCADE", schema));

    ShardOptions options(urls_[number], dialect);
    const std::string address = joined(options.server, ", ");
    options.server.push_back("use_remote_estimate 'true', fetch_size '10000', batch_size '1000'");
    coordinator_.execute(fmt::format(
        "CREATE SERVER {0} FOREIGN DATA WRAPPER postgres_fdw OPTIONS ({1});"
        "CREATE USER MAPPING FOR CURRENT_USER SERVER {0} {2};"
        "CREATE FOREIGN TABLE xq_node_{3} PARTITION OF xq_node FOR VALUES FROM ({4}) TO ({5}) "
        "SERVER {0} OPTIONS (schema_name '{0}', table_name 'xq_node');"
        "CREATE FOREIGN TABLE xq_analyzed_{3} (done boolean) "
        "SERVER {0} OPTIONS (schema_name '{0}', table_name 'xq_analyzed');"
        "INSERT INTO xq_shard VALUES ({3}, {6})",
        schema, joined(options.server, ", "),
        options.user.empty() ? "" : "OPTIONS (" + joined(options.user, ", ") + ")", number,
        number << kShift, (number + 1) << kShift, dialect.quoted(address)));
  }
}

void Shards::check() {
  Texts given;
  for (const std::string& url : urls_) {
    given.push_back(joined(ShardOptions(url, coordinator_.dialect()).server, ", "));
  }
  if (are_given() && given != coordinator_.column("SELECT address FROM xq_shard ORDER BY shard")) {
    throw Error("",
                "a database gets its shards at its first load, and this one has others or none");
  }
}

std::optional<int64_t> Shards::emptiest() {
  const Texts found = coordinator_.column(fmt::format(
      "SELECT shard FROM xq_shard ORDER BY "
      "(SELECT coalesce(sum(nodes), 0) FROM xq_document WHERE doc >> {} = shard), shard LIMIT 1",
      kShift));
  if (found.empty()) return std::nullopt;
  return std::stoll(found[0]);
}

void Shards::analyze() {
  for (const std::string& number : coordinator_.column("SELECT shard FROM xq_shard")) {
    coordinator_.execute("SELECT done FROM xq_analyzed_" + number);
  }
}

}  // namespace xqopt::sql

#pragma once

#include "algebra/rel/sql/database.h"
#include "runtime/document/xml_reader.h"

// Documents in a database. A node's `pre` is unique in the database: its upper half tells the
// document, and its lower half is the rank within it.

namespace xqopt::sql {

inline constexpr int kRankBits = 32;
/// The `pre` of constructed nodes starts here.
inline constexpr int64_t kFirstConstructed = int64_t{1} << 62;
/// Starts each "prefix=uri" in the column `namespaces`, where the first entry for a prefix counts.
/// XML has no such character.
inline constexpr std::string_view kNoXmlCharacter = "\x01";

/// Whether the path leads to standard input, a pipe or a device, whose content has no lasting name.
bool is_piped(const std::string& path);

/// The one URI under which a file or folder is known, whichever path leads to it.
std::string stored_uri(const std::string& path);

/// The statements that index a table of nodes, but for its primary key.
std::string node_indexes(const std::string& table);

class Shards;

/// Loads documents, all of them or none. It writes to the database only if something has changed.
class Store {
 public:
  /// A new PostgreSQL database is spread over the servers whose URLs are `shards`.
  Store(Database& database, XmlOptions options, Texts shards = {});
  ~Store();

  /// Loads a file unless the database has it with this content, and returns its `doc`.
  std::string load(const std::string& path);
  /// Makes the XML files of a folder, and only these, the collection at the folder's URI.
  Texts load_folder(const std::string& path);
  /// Loads a file, or those of a folder, as members of the default collection.
  void add(const std::string& path);
  /// Removes what load() has loaded, which must be in no collection.
  void remove(const std::string& path);
  void commit();

  size_t documents_loaded = 0;
  size_t documents_reused = 0;
  uint64_t nodes_loaded = 0;

 private:
  bool has_schema();
  void begin_writing();
  void create_schema();
  std::optional<std::string> find(const std::string& uri, const std::string& digest);
  std::string shred(const std::string& path, const std::string& uri, const std::string& digest);

  Database& database_;
  XmlOptions options_;
  std::unique_ptr<Shards> shards_;
  std::optional<Transaction> transaction_;
};

}  // namespace xqopt::sql

#include <fmt/core.h>

#include <filesystem>

#include "algebra/rel/sql/store.h"
#include "runtime/base/error.h"
#include "runtime/shred/csv_sink.h"
#include "tools/xqopt/command.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

XmlOptions shredding_options(const std::string& path, const Arguments& arguments) {
  return {arguments.has("--dtd"), [path](uint64_t done, uint64_t total) {
            show_progress(total == 0 ? fmt::format("shredding {}: {} MB", path, done >> 20)
                                     : fmt::format("shredding {}: {} of {} MB", path, done >> 20,
                                                   total >> 20));
          }};
}

/// What the names of the files start with: -o, or the document's name in the folder that -o names.
std::string output_prefix(const std::string& path, const Arguments& arguments) {
  std::string prefix = arguments.value("--output").value_or("");
  if (!prefix.empty() && !prefix.ends_with('/')) return prefix;
  if (path == "-") throw Error("", "standard input has no name; give one with -o PREFIX");
  std::filesystem::path name = std::filesystem::path(path).filename();
  if (name.extension() == ".gz") name = name.stem();
  return prefix + name.stem().string();
}

Status shred_to_files(const Arguments& arguments) {
  if (arguments.operands.size() != 1) {
    throw Error("",
                fmt::format("expected one document, but there are {}", arguments.operands.size()));
  }
  const std::string& path = arguments.operands[0];
  const std::string prefix = output_prefix(path, arguments);
  CsvSink sink(prefix);
  const std::string name = path == "-" ? "" : std::filesystem::path(path).filename().string();
  const Guide guide = shred_file(path, name, sink, shredding_options(path, arguments));
  sink.commit(guide);
  uint64_t nodes = 0;
  for (const GuideClass& each : guide.classes) nodes += each.count;
  report(fmt::format("{} nodes in {} classes\n", nodes, guide.classes.size()));
  return kFine;
}

Status shred_to_database(const Arguments& arguments) {
  if (arguments.operands.empty()) throw Error("", "expected documents or folders of them");
  if (arguments.has("--output")) throw Error("", "--engine and --output contradict each other");
  const std::unique_ptr<sql::Database> database = sql::open_database(*arguments.value("--engine"));
  const std::string title = arguments.operands.size() == 1 ? arguments.operands[0] : "documents";
  sql::Store store(*database, shredding_options(title, arguments), arguments.values("--shard"));
  for (const std::string& path : arguments.operands) store.add(path);
  store.commit();
  clear_progress();
  report(fmt::format("documents: {} loaded with {} nodes, {} unchanged\n", store.documents_loaded,
                     store.nodes_loaded, store.documents_reused));
  return kFine;
}

Status shred(const Arguments& arguments) {
  if (arguments.value("--engine") == "sqlite") {
    throw Error("", "name a file, as in --engine sqlite:FILE");
  }
  if (arguments.has("--engine")) return shred_to_database(arguments);
  if (arguments.has("--shard")) throw Error("", "--shard needs --engine");
  return shred_to_files(arguments);
}

}  // namespace

Command shred_command() {
  return {
      "shred", "DOC...", "Write a document's table and data guide",
      Options{{"-o,--output", "PREFIX|DIR/",
               "Write PREFIX.csv, PREFIX_names.csv, PREFIX_namespaces.csv, PREFIX_guide.xml"},
              {"--engine", "URL", "Load documents or folders into sqlite:FILE or postgresql://..."},
              {"--shard", "URL", "A PostgreSQL server to spread the documents over", true},
              {"--dtd", "", "Read the local DTD that the document names"}},
      shred};
}

}  // namespace xqopt::cli

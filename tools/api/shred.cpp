#include <fmt/core.h>

#include <filesystem>

#include "algebra/rel/sql/store.h"
#include "runtime/base/file_guard.h"
#include "runtime/shred/csv_sink.h"
#include "tools/api/bench.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {
namespace {

XmlOptions shredding_options(const std::string& path, const ShredOptions& options) {
  return {options.load_dtd, [path](uint64_t done, uint64_t total) {
            parts::show_progress(total == 0 ? fmt::format("shredding {}: {} MB", path, done >> 20)
                                            : fmt::format("shredding {}: {} of {} MB", path,
                                                          done >> 20, total >> 20));
          }};
}

/// What the names of the files start with: the output, or the document's name in that folder.
std::string output_prefix(const std::string& path, const ShredOptions& options) {
  std::string prefix = options.output.value_or("");
  if (!prefix.empty() && !prefix.ends_with('/')) return prefix;
  if (path == "-") throw xqopt::Error("", "standard input has no name; give one with -o PREFIX");
  std::filesystem::path name = std::filesystem::path(path).filename();
  if (name.extension() == ".gz") name = name.stem();
  return prefix + name.stem().string();
}

ShredReport shred_to_files(const std::vector<std::string>& paths, const ShredOptions& options) {
  if (!options.shards.empty()) throw xqopt::Error("", "--shard needs --engine");
  if (paths.size() != 1) {
    throw xqopt::Error("", fmt::format("expected one document, but there are {}", paths.size()));
  }
  const std::string& path = paths[0];
  const FileGuard guard;
  CsvSink sink(output_prefix(path, options));
  const std::string name = path == "-" ? "" : std::filesystem::path(path).filename().string();
  const Guide guide = shred_file(path, name, sink, shredding_options(path, options));
  sink.commit(guide);
  ShredReport report{.documents_loaded = 1, .classes = guide.classes.size()};
  for (const GuideClass& each : guide.classes) report.nodes += each.count;
  report.report = fmt::format("{} nodes in {} classes\n", report.nodes, report.classes);
  return report;
}

ShredReport shred_to_database(const std::vector<std::string>& paths, const ShredOptions& options) {
  if (options.engine == "sqlite") throw xqopt::Error("", "name a file, as in --engine sqlite:FILE");
  if (paths.empty()) throw xqopt::Error("", "expected documents or folders of them");
  if (options.output) throw xqopt::Error("", "--engine and --output contradict each other");
  const std::unique_ptr<sql::Database> database = sql::open_database(*options.engine);
  sql::Store store(*database,
                   shredding_options(paths.size() == 1 ? paths[0] : "documents", options),
                   options.shards);
  for (const std::string& path : paths) store.add(path);
  store.commit();
  return {
      .nodes = store.nodes_loaded,
      .documents_loaded = store.documents_loaded,
      .documents_unchanged = store.documents_reused,
      .report = fmt::format("documents: {} loaded with {} nodes, {} unchanged\n",
                            store.documents_loaded, store.nodes_loaded, store.documents_reused)};
}

}  // namespace

ShredReport Workbench::shred(const std::vector<std::string>& paths,
                             const ShredOptions& options) const {
  return bench_->call([&] {
    return options.engine ? shred_to_database(paths, options) : shred_to_files(paths, options);
  });
}

}  // namespace xqopt::api

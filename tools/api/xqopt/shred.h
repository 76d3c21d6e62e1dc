#pragma once

// Documents as tables.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct ShredOptions {
  /// What the names of the four files start with, or their folder with a final slash. By default it
  /// is the document's name.
  std::optional<std::string> output;
  /// "sqlite:FILE" or "postgresql://...": loads documents and folders there, and writes no files.
  std::optional<std::string> engine;
  std::vector<std::string> shards;
  bool load_dtd = false;
};

struct ShredReport {
  uint64_t nodes = 0;
  size_t documents_loaded = 0;
  size_t documents_unchanged = 0;
  size_t classes = 0;  ///< Of the data guide, if files were written.
  std::string report;  ///< What `xqopt shred` prints.
};

}  // namespace xqopt::api
#pragma GCC visibility pop

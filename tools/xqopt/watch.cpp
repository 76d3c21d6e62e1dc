#include "tools/xqopt/watch.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "runtime/base/error.h"

namespace xqopt::cli {
namespace {

constexpr useconds_t kPollMicroseconds = 100'000;

/// Differs after any save, also one that renames a new file over the old.
using FileStamp = std::array<int64_t, 4>;

FileStamp stamp_of(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return {};
  return {status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size,
          static_cast<int64_t>(status.st_ino)};
}

using FileStamps = std::map<std::string, FileStamp>;

/// Returns whether any file differed from its stamp.
bool renew(FileStamps& stamps) {
  bool differed = false;
  for (auto& [path, stamp] : stamps) {
    const FileStamp now = stamp_of(path);
    differed = std::exchange(stamp, now) != now || differed;
  }
  return differed;
}

}  // namespace

Options watch_options() {
  return {{"--watch", "", "Write the output again whenever the query or a rule file is saved"}};
}

void FilesRead::add(const Input& input) {
  paths.insert(input.rules.files.begin(), input.rules.files.end());
  // The files that a plan imports show in its operators.
  for (const Operator* op : (input.core ? *input.core : input.plan).signature->operators()) {
    if (op->expand) paths.insert(op->range.source->name);
  }
  // Imported modules show in the places of their terms.
  for_each_subterm(input.plan.root, [&](const Term& term) {
    if (const SourceRange place = input.plan.places->find(term)) paths.insert(place.source->name);
  });
}

Status run_watched(const Arguments& arguments, Status (*work)(const Arguments&, FilesRead&)) {
  FilesRead files;
  if (!arguments.has("--watch")) return work(arguments, files);
  if (std::ranges::count(arguments.operands, "-") > 0) {
    throw Error("", "--watch cannot watch standard input");
  }
  // A missing input is a mistake on the command line, not one to wait out.
  input_source(arguments);
  for (const auto& named : {arguments.operands, arguments.values("--rules"),
                            arguments.values("--context"), arguments.values("--guide")}) {
    files.paths.insert(named.begin(), named.end());
  }
  FileStamps stamps;
  const auto stamp_new_files = [&] {
    for (const std::string& path : files.paths) stamps.emplace(path, stamp_of(path));
  };
  stamp_new_files();
  while (true) {
    std::string news = "wrote " + arguments.value("--output").value_or("the output");
    try {
      work(arguments, files);
    } catch (const Error& error) {
      report(error.report());
      if (error.range()) files.paths.insert(error.range().source->name);
      news = "wrote nothing";
    }
    stamp_new_files();
    report(fmt::format("xqopt: {}; watching for changes (Ctrl-C ends)\n", news));
    while (!renew(stamps)) ::usleep(kPollMicroseconds);
    // An editor may save in several steps.
    do {
      ::usleep(kPollMicroseconds / 2);
    } while (renew(stamps));
  }
}

}  // namespace xqopt::cli

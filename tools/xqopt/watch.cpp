#include "tools/xqopt/watch.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "runtime/base/error.h"
#include "tools/xqopt/options.h"
#include "tools/xqopt/safety.h"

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

Status run_watched(const api::Workbench& workbench, const Arguments& arguments, Work* work) {
  if (!arguments.has("--watch")) return work(workbench, arguments);
  if (std::ranges::count(arguments.operands, "-") > 0) {
    throw Error("", "--watch cannot watch standard input");
  }
  // A missing input is a mistake on the command line, not one to wait out.
  for (const std::string& path : arguments.operands) read_source(path);
  if (arguments.operands.empty()) chosen_input(arguments);
  const FileGuard files_read;
  note_named_inputs(arguments);
  FileStamps stamps;
  const auto stamp_new_files = [&] {
    for (const std::string& path : files_read.inputs()) stamps.emplace(path, stamp_of(path));
  };
  stamp_new_files();
  while (true) {
    std::string news = "wrote " + arguments.value("--output").value_or("the output");
    try {
      work(workbench, arguments);
    } catch (const api::Error& error) {
      report(error.what());
      news = "wrote nothing";
    } catch (const Error& error) {
      report(error.report());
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

#include "grammar/notation/data_folder.h"

#include <dlfcn.h>
#include <sys/auxv.h>

#include <cstdlib>
#include <filesystem>

#include "runtime/base/error.h"

namespace xqopt {
namespace {

namespace fs = std::filesystem;

/// The file that holds this code: bin/xqopt, or lib/libxqopt.so of some other program.
fs::path own_file() {
  std::error_code ignored;
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&own_file), &library);
  if (library.dli_fname != nullptr &&
      fs::path(library.dli_fname).filename().string().starts_with("libxqopt.so")) {
    return fs::canonical(library.dli_fname, ignored);
  }
  const fs::path program = fs::canonical("/proc/self/exe", ignored);
  if (!program.empty()) return program;
  // A chroot may have no /proc.
  const auto* started_as = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  return started_as != nullptr ? fs::canonical(started_as, ignored) : fs::path();
}

std::string find_data_folder() {
  std::error_code ignored;
  const auto holds_data = [&](const fs::path& folder) {
    return fs::exists(folder / "algebra/core/core.sig", ignored);
  };
  if (const char* chosen = std::getenv("XQOPT_DATA"); chosen != nullptr && *chosen != '\0') {
    if (holds_data(chosen)) return chosen;
    throw Error("",
                std::string("XQOPT_DATA is ") + chosen + ", which has no algebra/core/core.sig");
  }
  const fs::path prefix = own_file().parent_path().parent_path();
  for (const fs::path& folder : {prefix / "share/xqopt", prefix, fs::path(XQOPT_SOURCE_FOLDER)}) {
    if (holds_data(folder)) return folder;
  }
  throw Error("", "cannot find the shipped signatures and rules; set XQOPT_DATA to their folder");
}

}  // namespace

const std::string& data_folder() {
  static const std::string folder = find_data_folder();
  return folder;
}

std::string resolve_beside(const std::string& importer, const std::string& path) {
  return (std::filesystem::path(importer).parent_path() / path).lexically_normal();
}

}  // namespace xqopt

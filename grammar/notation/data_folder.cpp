#include "grammar/notation/data_folder.h"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "runtime/base/error.h"

namespace xqopt {
namespace {

std::string find_data_folder() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const auto holds_data = [&](const fs::path& folder) {
    return fs::exists(folder / "algebra/core/core.sig", ignored);
  };
  if (const char* chosen = std::getenv("XQOPT_DATA"); chosen != nullptr && *chosen != '\0') {
    if (holds_data(chosen)) return chosen;
    throw Error("",
                std::string("XQOPT_DATA is ") + chosen + ", which has no algebra/core/core.sig");
  }
  // This code is in bin/xqopt, or in lib/libxqopt.so of some other program.
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&find_data_folder), &library);
  const bool in_library =
      library.dli_fname != nullptr &&
      fs::path(library.dli_fname).filename().string().starts_with("libxqopt.so");
  const fs::path prefix = fs::canonical(in_library ? library.dli_fname : "/proc/self/exe", ignored)
                              .parent_path()
                              .parent_path();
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

#include "tools/xqopt/reports.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/output.h"

namespace xqopt::cli {

Reports::Reports(const Arguments& arguments, const std::vector<std::string>& formats) {
  const auto is_format = [&](const std::string& name) {
    return std::ranges::count(formats, name) > 0;
  };
  const std::optional<std::string> emit = arguments.value("--emit");
  if (emit && emit != "table" && !is_format(*emit)) {
    throw Error("", fmt::format("--emit takes table|{}, not '{}'", fmt::join(formats, "|"), *emit));
  }
  for (const std::string& path : arguments.values("--output")) {
    const std::string extension = extension_of(path);
    if (path.empty()) throw Error("", "-o needs the name of a file");
    if (path == "-") continue;
    if (names_folder(path)) {
      folders_.push_back(path);
    } else if (is_format(extension) || emit || extension == "txt" || path.starts_with("/dev/")) {
      files_.emplace_back(path, is_format(extension) ? extension : emit.value_or("table"));
    } else {
      throw Error("",
                  fmt::format("cannot tell what to write to {}; end its name in .{}, .txt or /, "
                              "or name a format with --emit",
                              path, fmt::join(formats, ", .")));
    }
  }
  const auto has_it = [&](const auto& file) { return file.second == emit; };
  if (emit && std::ranges::none_of(files_, has_it)) printed_ = *emit;
}

std::vector<PlannedOutput> Reports::planned_files() const {
  std::vector<PlannedOutput> outputs;
  for (const auto& [path, format] : files_) {
    outputs.push_back({path, "-o"});
    // With --emit for another format, the name of a plan is likely a slip.
    if (format == "plan" && printed_ == "table") outputs.back().kinds = {FileKind::Plan};
  }
  return outputs;
}

void Reports::make_folders() const { std::ranges::for_each(folders_, make_folder); }

void Reports::write(const std::function<std::string(const std::string& format)>& bytes_of,
                    const std::function<std::vector<api::TitledFile>()>& files_for_folder) const {
  // The files come first, since the reader of standard output may go away.
  for (const auto& [path, format] : files_) write_file(path, bytes_of(format));
  for (const std::filesystem::path folder : folders_) {
    const std::vector<api::TitledFile> files = files_for_folder();
    for (const api::TitledFile& file : files) FileGuard::note_output(folder / file.title);
    for (const api::TitledFile& file : files) write_file(folder / file.title, file.bytes);
  }
  print(bytes_of(printed_));
}

}  // namespace xqopt::cli

#include "runtime/base/file_guard.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "runtime/base/files.h"

namespace xqopt {
namespace {

thread_local constinit FileGuard* current_guard = nullptr;

bool find_status(const std::string& path, struct stat& status) {
  return (path == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status)) == 0;
}

std::string absolute_path(const std::string& path) {
  std::error_code fault;
  const std::string absolute = std::filesystem::absolute(path, fault);
  return fault ? path : absolute;
}

[[noreturn]] void refuse_output(const PlannedOutput& output, std::string_view cause = "") {
  throw OverwriteRefused(fmt::format("{} {} would overwrite an input{}",
                                     output.option.empty() ? "the output" : output.option,
                                     output.path, cause));
}

}  // namespace

bool is_same_file(const std::string& first, const std::string& second) {
  struct stat one{};
  struct stat other{};
  const bool exists = find_status(first, one);
  if (exists != find_status(second, other)) return false;
  if (exists) {
    return S_ISREG(one.st_mode) && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
  }
  std::error_code fault;
  return std::filesystem::weakly_canonical(absolute_path(first), fault) ==
             std::filesystem::weakly_canonical(absolute_path(second), fault) &&
         !fault;
}

FileGuard::FileGuard() : outer_(std::exchange(current_guard, this)) {}
FileGuard::~FileGuard() { current_guard = outer_; }

void FileGuard::check(const PlannedOutput& output, const std::string& input, Use use) {
  if (output.is_update || (output.replaces_document && use == Use::Document)) return;
  if (is_same_file(input, absolute_path(output.path))) refuse_output(output);
}

void FileGuard::add(const PlannedOutput& output) {
  const std::string path = absolute_path(output.path);
  // A file that is only added to is checked here too: so far, the run has read it as something
  // else.
  PlannedOutput first_use = output;
  first_use.is_update = false;
  for (const auto& [input, use] : inputs_) check(first_use, input, use);
  const FileKind kind = kind_of_file(path);
  if (kind != FileKind::Other && std::ranges::count(output.kinds, kind) == 0 &&
      !output.replaces_document) {
    refuse_output(output,
                  fmt::format(" ({}); remove it first, or choose another name", describe(kind)));
  }
  require_writable(output.path);
  outputs_.push_back(output);
}

void FileGuard::plan(const PlannedOutput& output) {
  for (const PlannedOutput& other : outputs_) {
    if (is_same_file(absolute_path(other.path), absolute_path(output.path))) {
      throw OverwriteRefused(
          fmt::format("{} and {} would both write {}", other.option, output.option, output.path));
    }
  }
  add(output);
}

std::vector<std::string> FileGuard::inputs() const {
  std::vector<std::string> paths;
  for (const auto& [path, use] : inputs_) paths.push_back(path);
  return paths;
}

void FileGuard::note_input(const std::string& path, Use use) {
  if (current_guard == nullptr || path.empty()) return;
  const std::string input = path == "-" ? path : absolute_path(path);
  for (FileGuard* guard = current_guard; guard != nullptr; guard = guard->outer_) {
    Use& known = guard->inputs_.try_emplace(input, use).first->second;
    known = std::max(known, use);
    for (const PlannedOutput& output : guard->outputs_) check(output, input, use);
  }
}

void FileGuard::note_output(const std::string& path) {
  for (const FileGuard* guard = current_guard; guard != nullptr; guard = guard->outer_) {
    // Each input has been checked against a known output as it was noted.
    if (std::ranges::count(guard->outputs_, path, &PlannedOutput::path) > 0) return;
    if (guard->allows_updates_) return;
  }
  for (FileGuard* guard = current_guard; guard != nullptr; guard = guard->outer_) {
    guard->add({path, "", {kind_of_name(path)}});
  }
}

}  // namespace xqopt

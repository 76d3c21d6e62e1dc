#include "tools/xqopt/safety.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "algebra/rel/sql/database.h"
#include "rules/engine/checking/case_file.h"
#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/files.h"
#include "runtime/base/memory_limit.h"
#include "runtime/base/passwords.h"

namespace xqopt::cli {
namespace {

size_t chosen_memory(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("--max-memory");
  if (!text) return memory_limit();
  double size = 0;
  const char* const end = text->data() + text->size();
  std::string unit(std::from_chars(text->data(), end, size).ptr, end);
  std::erase(unit, ' ');
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });
  if (unit.empty()) unit = "M";
  const size_t power = std::string_view("KMGT").find(unit[0]) + 1;
  for (size_t i = 0; i < power; ++i) size *= 1024;
  unit.erase(0, 1);
  if (power == 0 || (!unit.empty() && unit != "B" && unit != "IB") || !(size >= 1 && size < 1e18)) {
    throw Error("", fmt::format("--max-memory takes a size such as 500M or 4G, not '{}'", *text));
  }
  return static_cast<size_t>(size);
}

/// -o means something else to each command.
void plan_output_option(FileGuard& guard, const Command& command, const Arguments& arguments) {
  const std::string path = *arguments.value("--output");
  const bool draws = command.name.empty() || command.name == "compare";
  std::error_code ignored;
  // The files of a folder or a prefix are checked once they are known, before any is written.
  if (command.name == "shred" || (draws && (path.empty() || path == "-" || path.ends_with('/') ||
                                            std::filesystem::is_directory(path, ignored)))) {
    return;
  }
  PlannedOutput output{path, "-o"};
  if (draws) {
    const FileKind named = kind_of_name(path);
    const std::string emit = arguments.value("--emit").value_or(
        arguments.has("--dot") || arguments.has("--format") ? "picture"
        : named == FileKind::Query                          ? "xquery"
                                                            : "plan");
    if (emit == "xquery") output.kinds = {FileKind::Query};
    if (emit == "plan") output.kinds = {FileKind::Plan};
  } else if (command.name == "run" || command.name == "equiv") {
    output.kinds = {FileKind::Document, FileKind::Report};
    output.replaces_document = command.name == "run" && arguments.has("--context") &&
                               is_same_file(*arguments.value("--context"), path);
  }
  guard.plan(output);
  if (command.name != "equiv") return;
  constexpr int kMostDocuments = 32;
  const std::string stem = path.ends_with(".xml") ? path.substr(0, path.size() - 4) : path;
  for (int number = 2; number <= kMostDocuments; ++number) {
    output.path = fmt::format("{}-{}.xml", stem, number);
    if (std::filesystem::exists(output.path, ignored)) guard.plan(output);
  }
}

void announce_files(FileGuard& guard, const Command& command, const Arguments& arguments) {
  if (command.name != "support") {
    for (const std::string& path : arguments.operands) FileGuard::note_input(path);
  }
  for (const std::string& path : arguments.values("--rules")) FileGuard::note_input(path);
  for (const char* option : {"--context", "--guide"}) {
    for (const std::string& path : arguments.values(option)) {
      FileGuard::note_input(path, FileGuard::Use::Document);
    }
  }
  if (arguments.has("--output")) plan_output_option(guard, command, arguments);
  if (const auto path = arguments.value("--export")) guard.plan({*path, "--export"});
  if (const auto path = arguments.value("--junit")) {
    guard.plan({*path, "--junit", {FileKind::Report}});
  }
  if (const auto path = arguments.value("--save-case")) {
    guard.plan({*path, "--save-case", {FileKind::Cases}, true});
    std::error_code missing;
    if (std::filesystem::file_size(*path, missing) > 0 && !missing) {
      check::parse_cases(*path, read_file(*path));
    }
  }
  if (arguments.has("--update")) guard.allow_updates();
}

}  // namespace

Option memory_option() {
  return {"--max-memory", "SIZE",
          "Give up past 500M, 4G, ... (default: 3/4 of the machine's memory)"};
}

void refuse_misplaced_addresses(const std::vector<std::string>& arguments) {
  constexpr std::string_view kMayHoldOne[] = {"--engine", "--shard", "--expression", "-e", "--var"};
  for (size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    const auto introduces = [&](std::string_view option) {
      return argument.starts_with(option) || (i > 0 && arguments[i - 1] == option);
    };
    const std::string value =
        argument.substr(argument.starts_with('-') ? argument.find('=') + 1 : 0);
    if (std::ranges::none_of(kMayHoldOne, introduces) &&
        (sql::is_postgresql_address(value) || hide_passwords(argument) != argument)) {
      throw Error("", "a database goes after --engine or --shard");
    }
  }
}

Status run_safely(const Command& command, const Arguments& arguments) {
  enforce_memory_limit(chosen_memory(arguments));
  FileGuard guard;
  announce_files(guard, command, arguments);
  return command.run(arguments);
}

}  // namespace xqopt::cli

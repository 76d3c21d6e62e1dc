#include "tools/xqopt/safety.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "runtime/base/error.h"
#include "runtime/base/memory_limit.h"
#include "runtime/base/passwords.h"
#include "tools/xqopt/progress.h"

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

api::Listener printing_listener(const Arguments& arguments) {
  api::Listener listener{.warning = [](const api::Warning& warning) { report(warning.report); },
                         .trace = [](std::string_view line) { report(fmt::format("{}\n", line)); },
                         .progress = show_progress};
  if (!arguments.has("--time")) return listener;
  listener.timing = [](std::string_view work, double milliseconds) {
    report(fmt::format("{}: {:.3f} ms\n", work, milliseconds));
  };
  return listener;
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
        (value.starts_with("postgresql://") || value.starts_with("postgres://") ||
         hide_passwords(argument) != argument)) {
      throw Error("", "a database goes after --engine or --shard");
    }
  }
}

void note_named_inputs(const Arguments& arguments) {
  for (const std::string& path : arguments.operands + arguments.values("--rules")) {
    FileGuard::note_input(path);
  }
  for (const std::string& path : arguments.values("--context") + arguments.values("--guide")) {
    FileGuard::note_input(path, FileGuard::Use::Document);
  }
}

Status run_safely(const Command& command, const Arguments& arguments) {
  enforce_memory_limit(chosen_memory(arguments));
  FileGuard guard;
  if (command.name != "support") note_named_inputs(arguments);  // Its operand names no file.
  if (command.outputs != nullptr) {
    for (const PlannedOutput& output : command.outputs(arguments)) guard.plan(output);
  }
  // The whole process is held to the limit, so the library need not look.
  return command.run(api::Workbench(printing_listener(arguments), SIZE_MAX), arguments);
}

}  // namespace xqopt::cli

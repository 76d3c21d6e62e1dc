#include "tools/xqopt/command.h"

#include <fmt/core.h>

#include <charconv>
#include <cstdio>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/progress.h"
#include "tools/xqopt/safety.h"

namespace xqopt::cli {

// Each is defined in the file of its name.
Command optimize_command();
Command run_command();
Command compare_command();
Command explore_command();
Command bench_command();
Command equiv_command();
Command check_command();
Command prove_command();
Command test_command();
Command fuzz_command();
Command shred_command();
Command rules_command();
Command algebras_command();
Command support_command();

namespace {

std::vector<Command> with_common_options(std::vector<Command> all) {
  for (Command& command : all) command.options.push_back(memory_option());
  return all;
}

}  // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all = with_common_options({
      optimize_command(),  //
      run_command(),       //
      compare_command(),   //
      explore_command(),   //
      bench_command(),     //
      equiv_command(),     //
      check_command(),     //
      prove_command(),     //
      test_command(),      //
      fuzz_command(),      //
      shred_command(),     //
      rules_command(),     //
      algebras_command(),  //
      support_command(),   //
  });
  return all;
}

std::vector<std::string> Arguments::values(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Arguments::value(std::string_view option) const {
  const std::vector<std::string> all = values(option);
  return all.empty() ? std::nullopt : std::optional(all.back());
}

std::optional<uint64_t> Arguments::number(std::string_view option) const {
  const std::optional<std::string> text = value(option);
  if (!text) return std::nullopt;
  uint64_t number = 0;
  const auto [end, failure] = std::from_chars(text->data(), text->data() + text->size(), number);
  if (failure != std::errc() || *end != '\0' || number > INT64_MAX) {
    throw Error("", fmt::format("{} takes a whole number from 0 up, not '{}'", option, *text));
  }
  return number;
}

std::optional<size_t> Arguments::positive_number(std::string_view option) const {
  const std::optional<uint64_t> given = number(option);
  if (given == 0) throw Error("", fmt::format("{} takes a whole number from 1 up", option));
  return given;
}

std::optional<double> Arguments::seconds(std::string_view option) const {
  const std::optional<std::string> text = value(option);
  if (!text) return std::nullopt;
  double seconds = 0;
  const char* const end = std::from_chars(text->data(), text->data() + text->size(), seconds).ptr;
  if (*end != '\0' || !(seconds > 0 && seconds < 1e9)) {
    throw Error("", fmt::format("{} takes a number of seconds above 0, not '{}'", option, *text));
  }
  return seconds;
}

std::vector<PlannedOutput> planned(const Arguments& arguments, const std::string& option,
                                   PlannedOutput output) {
  if (!arguments.has(option)) return {};
  output.path = *arguments.value(option);
  output.option = option == "--output" ? "-o" : option;
  return {output};
}

void print(std::string_view text) {
  clear_progress();
  write_output(text);
}

void report(std::string_view text) {
  clear_progress();
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace xqopt::cli

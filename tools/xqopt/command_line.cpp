// The only file that knows CLI11, which is slow to compile.

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/command.h"
#include "tools/xqopt/safety.h"

namespace xqopt::cli {
namespace {

bool takes_value(const std::string& argument) {
  for (const Command& command : commands()) {
    for (const Option& option : command.options) {
      if (!option.value.empty() &&
          (option.key() == argument || option.names.starts_with(argument + ","))) {
        return true;
      }
    }
  }
  return false;
}

/// The command that the first operand names, which is then removed; or the unnamed command.
const Command& take_command(std::vector<std::string>& arguments) {
  for (size_t i = 0; i < arguments.size() && arguments[i] != "--"; ++i) {
    if (arguments[i].starts_with('-') && arguments[i] != "-") {
      if (takes_value(arguments[i])) ++i;
      continue;
    }
    const auto named = std::ranges::find(commands(), arguments[i], &Command::name);
    if (named == commands().end() || named->name.empty()) break;
    arguments.erase(arguments.begin() + static_cast<long>(i));
    return *named;
  }
  return commands().front();
}

std::string list_of_commands() {
  std::string text = "Commands (each has its own --help):\n";
  for (const Command& command : commands()) {
    if (!command.name.empty()) {
      text += fmt::format("  {:<28}{}\n", command.name + " " + command.operands, command.summary);
    }
  }
  return text + "\nExit status: 0 fine, 1 a negative verdict, 2 bad input, 3 a limit was reached.";
}

[[noreturn]] void reject_option(const std::string& unknown, const Command& command,
                                const std::string& program) {
  std::vector<std::string> known;
  for (const Option& option : command.options) known.push_back(option.key());
  // Without its value, which may hold a password.
  const std::string name = unknown.substr(0, unknown.find('='));
  const std::string near = suggestion(name, known);
  throw Error("", fmt::format("{} has no option {}{}", program, name,
                              near.empty() ? "; see " + program + " --help" : near));
}

/// CLI11's help, with the operands as the command spells them.
std::string help_text(const CLI::App& app, const Command& command) {
  std::string text = app.help();
  const size_t start = text.find("[OPTIONS]");
  return text.replace(start, text.find('\n', start) - start, "[OPTIONS] " + command.operands);
}

}  // namespace

Status dispatch(std::vector<std::string> arguments) {
  refuse_misplaced_addresses(arguments);
  const bool is_bare = arguments.empty();
  const Command& command = take_command(arguments);
  const std::string program = command.call();
  CLI::App app(command.summary, program);
  app.allow_extras();
  app.set_version_flag("--version", "xqopt " XQOPT_VERSION);
  if (command.name.empty()) app.footer(list_of_commands());

  Arguments parsed;
  if (!command.operands.empty()) app.add_option("operands", parsed.operands)->group("");
  for (const Option& option : command.options) {
    if (option.value.empty()) {
      app.add_flag(option.names, option.help);
    } else {
      app.add_option(option.names, option.help)
          ->type_name(option.value)
          ->multi_option_policy(option.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                                  : CLI::MultiOptionPolicy::Throw);
    }
  }
  if (is_bare) {
    report(help_text(app, command));
    return kBadInput;
  }
  try {
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::Success&) {
    write_output(app.count("--help") > 0 ? help_text(app, command) : app.version() + "\n");
    return kFine;
  } catch (const CLI::ParseError& error) {
    throw Error("", fmt::format("{}; see {} --help", error.what(), program));
  }
  for (const std::string& extra : app.remaining()) {
    if (extra != "--") reject_option(extra, command, program);
  }
  for (const Option& option : command.options) {
    const CLI::Option* given = app.get_option(option.key());
    if (given->count() > 0) parsed.options[option.key()] = given->results();
  }
  return run_safely(command, parsed);
}

}  // namespace xqopt::cli

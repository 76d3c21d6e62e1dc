#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/base/file_guard.h"
#include "xqopt/workbench.h"

namespace xqopt::cli {

/// The exit statuses.
enum Status : int { kFine = 0, kNegativeVerdict = 1, kBadInput = 2, kLimitReached = 3 };

struct Option {
  std::string names;  ///< "-a,--algebra"; it is looked up by the last.
  std::string value;  ///< "NAME", or "" for a flag.
  std::string help;
  bool repeatable = false;

  std::string key() const { return names.substr(names.rfind(',') + 1); }
};
using Options = std::vector<Option>;

/// What the command line says to one command.
struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;

  bool has(std::string_view option) const { return options.contains(option); }
  std::vector<std::string> values(std::string_view option) const;
  std::optional<std::string> value(std::string_view option) const;
  /// Throws an Error unless the value is a whole number from 0 up.
  std::optional<uint64_t> number(std::string_view option) const;
  /// The same from 1 up.
  std::optional<size_t> positive_number(std::string_view option) const;
  /// Throws an Error unless the value is a number above 0, such as 10 or 0.5.
  std::optional<double> seconds(std::string_view option) const;
};

using Work = Status(const api::Workbench& workbench, const Arguments& arguments);

struct Command {
  std::string name;      ///< "" for the command that runs when none is named.
  std::string operands;  ///< "INPUT"
  std::string summary;
  Options options;
  Work* run;
  /// The files that its options have it write, so that they are checked before it runs. One that
  /// is not listed is checked when it is written.
  std::vector<PlannedOutput> (*outputs)(const Arguments& arguments) = nullptr;

  /// As it is typed: "xqopt run".
  std::string call() const { return name.empty() ? "xqopt" : "xqopt " + name; }
};

template <class Element>
std::vector<Element> operator+(std::vector<Element> first, const std::vector<Element>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// `output` with the path that the option has, or nothing if the option is not given.
std::vector<PlannedOutput> planned(const Arguments& arguments, const std::string& option,
                                   PlannedOutput output = {});

/// All commands, the unnamed one first.
const std::vector<Command>& commands();

/// Runs the command that the arguments name. Throws an Error for arguments that it does not take.
Status dispatch(std::vector<std::string> arguments);

/// Writes a result to standard output.
void print(std::string_view text);
/// Writes to standard error, where all but results go.
void report(std::string_view text);

}  // namespace xqopt::cli

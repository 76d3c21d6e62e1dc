#pragma once

// What the operations of a Workbench take, and how they report on their way.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
namespace xqopt::api {

/// A query, or a printed plan.
struct Input {
  /// "-" is standard input.
  static Input from_file(std::string path) { return {std::move(path), std::nullopt}; }
  /// `name` stands in errors, and doc() and imports resolve beside it.
  static Input from_text(std::string text, std::string name = "<query>") {
    return {std::move(name), std::move(text)};
  }

  std::string name;
  std::optional<std::string> text;  ///< Without it, `name` is a file.
};

/// An algebra and its rules.
struct RuleOptions {
  /// By default that of the plan, else that of the first rule file, else the first of algebras().
  std::optional<std::string> algebra;
  /// Rule files, shipped families and "default". With none, and no texts, it is "default".
  std::vector<std::string> rules;
  std::vector<std::string> rule_texts;  ///< Each is what a rule file would hold. They come last.
  bool no_rules = false;
  std::vector<std::string> disable;  ///< Rules, families and phases to leave out.
  /// Refuse what otherwise gets a warning, such as the lenient readings of queries from papers.
  bool strict = false;
  /// Translate without the rules that belong to the algebra's translation. Unless rules are named,
  /// no others run either.
  bool canonical = false;
};

/// What a run gets from outside.
struct Context {
  std::optional<std::string> file;  ///< The document that is the context item...
  std::optional<std::string> xml;   ///< ...or its text.
  /// Untyped values of external variables. A name that is repeated gets a sequence.
  std::vector<std::pair<std::string, std::string>> variables;
  bool load_dtd = false;

  bool has_document() const { return file || xml; }
};

/// Of the operations that try generated inputs.
struct SearchOptions {
  uint64_t seed = 1;
  size_t jobs = 0;  ///< Worker processes; 0 for one a core.
};

/// A position in a query, plan or rule file.
struct Place {
  std::string file;
  int line = 0;
  int column = 0;
};

struct Warning {
  std::string message;
  std::optional<Place> place;
  std::string report;  ///< As the command line prints it.
};

/// Hears of what happens during a call, on the thread that made it. Any of these may be empty, and
/// what one throws ends the call.
struct Listener {
  std::function<void(const Warning&)> warning;
  std::function<void(std::string_view line)> trace;  ///< From fn:trace.
  std::function<void(std::string_view state)> progress;
  /// "rewrite", "load", "evaluate" or "engine" has ended.
  std::function<void(std::string_view work, double milliseconds)> timing;
  /// Called every few milliseconds, so that it can throw.
  std::function<void()> poll;
};

}  // namespace xqopt::api
#pragma GCC visibility pop

#pragma once

// The short way into the xqopt library: parse, translate, rewrite, render, run. workbench.h has all
// the rest. Any thread may call these. Calls on plans that one thread has parsed take turns.

#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
namespace xqopt::api {

/// Bad input, or a limit reached. what() is the report that the command line would print.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;

  std::string code;  ///< Such as "XPST0003"; empty where XQuery has none.
  std::string file;  ///< Empty if the error has no place.
  int line = 0;
  int column = 0;
  bool is_limit = false;
  std::string message;  ///< The cause alone.
};

/// A query in some algebra. Immutable and cheap to copy.
class Plan {
 public:
  struct State;
  explicit Plan(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::string algebra() const;
  /// The text of a .plan file, which parse_plan() reads back.
  std::string text() const;
  /// Whether the plans are the same up to the names of their variables.
  bool same_as(const Plan& other) const;

  const State& state() const { return *state_; }

 private:
  std::shared_ptr<const State> state_;
};

/// A plan as given, or after a phase that changed it.
struct Stage {
  std::string title;
  Plan plan;
  std::vector<std::pair<std::string, int>> rules;  ///< Those that led here, with their firings.
};

struct RunOptions {
  std::string context_file;  ///< The document that is the context item...
  std::string context_xml;   ///< ...or its text.
  std::map<std::string, std::string> variables;
  bool load_dtd = false;
};

/// The names that translate() takes, the default first.
std::vector<std::string> algebras();

/// XQuery to a Core plan. `name` stands in errors, and doc() and imports resolve beside it.
Plan parse(const std::string& query, const std::string& name = "<query>");
/// A printed plan of any algebra.
Plan parse_plan(const std::string& text, const std::string& name = "<plan>");

/// A Core plan in another algebra.
Plan translate(const Plan& core, const std::string& algebra = "nal");

/// Applies rule files or shipped families to a fixpoint. The last stage has the final plan.
std::vector<Stage> rewrite(const Plan& plan, const std::vector<std::string>& rules = {"default"});

/// The stages side by side, as the bytes of a "dot", "svg", "png" or "pdf" file.
std::string render(const std::vector<Stage>& stages, const std::string& format = "dot");

/// The result, serialized as XML.
std::string run(const Plan& plan, const RunOptions& options = {});

}  // namespace xqopt::api
#pragma GCC visibility pop

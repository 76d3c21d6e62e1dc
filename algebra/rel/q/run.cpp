// Runs a script in the `q` on PATH.
#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "algebra/rel/q/q.h"
#include "algebra/rel/q/script.h"
#include "runtime/base/cleanup.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "runtime/base/interrupt.h"
#include "runtime/shred/csv_sink.h"

namespace xqopt::q {
namespace {

/// A q that stops at a fault in a script may still exit with 0, so a script that got to its end
/// adds this to its status.
constexpr int kFinished = 40;

class WorkFolder {
 public:
  WorkFolder() {
    const char* parent = std::getenv("TMPDIR");
    path_ = std::filesystem::absolute(parent == nullptr || *parent == 0 ? "/tmp" : parent) /
            "xqopt-XXXXXX";
    if (::mkdtemp(path_.data()) == nullptr) {
      throw Error("", fmt::format("cannot create {}: {}", path_, std::strerror(errno)));
    }
    removal_.emplace([this] { remove_flat_folder(path_.c_str()); });
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::string file(std::string_view name) const { return fmt::format("{}/{}", path_, name); }

 private:
  std::string path_;
  std::optional<Cleanup> removal_;
};

/// Runs plan.q, with its output in the files `out` and `err`. Gives the status of waitpid().
int run_interpreter(const WorkFolder& folder) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, folder.file("out").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, folder.file("err").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  Texts words = {"q", folder.file("plan.q"), "-q"};
  const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
  pid_t child = 0;
  const auto stop = [&child] {
    if (child > 0 && ::kill(child, SIGKILL) == 0) ::waitpid(child, nullptr, 0);
  };
  const Cleanup on_signal(stop);
  const int fault = posix_spawnp(&child, "q", &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (fault != 0) {
    throw Error(
        "", fmt::format(
                "cannot run q: {}; put kdb+ or peachq on PATH, or write the script with --emit q",
                std::strerror(fault)));
  }
  int status = 0;
  try {
    for (; ::waitpid(child, &status, WNOHANG) == 0; ::usleep(2000)) poll_interrupt();
  } catch (...) {
    stop();
    throw;
  }
  return status;
}

/// Raises what a script reports as "tN: error CODE: message", at the place of operator N.
[[noreturn]] void raise_reported(std::string_view report, const Script& script, const Plan& plan) {
  size_t number = 0;
  if (report.starts_with('t')) std::from_chars(report.begin() + 1, report.end(), number);
  if (number == 0 || number > script.operators.size()) {
    throw Error("", fmt::format("q reports: {}", report));
  }
  const SourceRange place = plan.places->find(script.operators[number - 1]);
  report.remove_prefix(report.find("error") + std::string_view("error").size());
  const size_t colon = report.find(": ");
  const std::string code(colon == 0 ? "" : report.substr(1, colon - 1));
  const std::string message(report.substr(colon + 2));
  if (code == "XPDY0130") throw LimitError(message, place);
  throw Error(code, message, place);
}

/// Gives the fingerprint of the document's guide.
std::string shred_source(const Source& source, const std::string& prefix,
                         const XmlOptions& options) {
  if (source.path.empty()) {
    raise("XPDY0002", "the query needs a context document; give one with -c");
  }
  CsvSink sink(prefix);
  const Guide guide = shred_file(source.path, "", sink, options);
  sink.commit(guide);
  return guide.fingerprint();
}

}  // namespace

std::string run(const Plan& plan, const DynamicContext& context, const std::string& document) {
  const Script script = generate(plan, context, document);
  const WorkFolder folder;
  Texts prefixes;
  std::map<std::string, std::string> fingerprints;
  // A document that cannot be read is an error only if the result depends on it.
  std::map<std::string, Error> unreadable;
  for (const size_t first : script.first_of_same_file()) {
    const std::string& prefix = prefixes.emplace_back(folder.file(fmt::format("source{}", first)));
    if (first + 1 < prefixes.size()) continue;
    try {
      fingerprints[prefix] = shred_source(script.sources[first], prefix, context.xml_options);
    } catch (const LimitError&) {
      throw;
    } catch (const Error& error) {
      unreadable.emplace(prefix, error);
    }
  }
  for (const auto& [source, fingerprint] : script.guides) {
    if (unreadable.contains(prefixes[source])) throw Error(unreadable.at(prefixes[source]));
    if (fingerprints[prefixes[source]] != fingerprint) {
      raise("FODC0002", "the data guide does not fit " + script.sources[source].path);
    }
  }

  write_file(folder.file("plan.q"), script.text(prefixes, kFinished));
  const int status = run_interpreter(folder);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kFinished) return read_file(folder.file("out"));
  std::string report = read_file(folder.file("err"));
  if (report.ends_with('\n')) report.pop_back();
  if (!WIFEXITED(status)) {
    throw LimitError(fmt::format("q was stopped: {}", strsignal(WTERMSIG(status))));
  }
  if (WEXITSTATUS(status) != kFinished + 2 && WEXITSTATUS(status) != kFinished + 3) {
    throw Error("", fmt::format("the q on PATH did not finish the script (status {}): {}",
                                WEXITSTATUS(status), report));
  }
  for (const auto& [prefix, error] : unreadable) {
    if (report.ends_with(prefix + ".csv")) throw Error(error);
  }
  raise_reported(report, script, plan);
}

}  // namespace xqopt::q

#include <csignal>
#include <new>

#include "runtime/base/cleanup.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/command.h"

int main(int argc, char** argv) {
  using namespace xqopt;
  // A closed pipe or a file size limit then fails the write, which ends the run cleanly.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  Cleanup::run_on_signals();
  cli::Status status = cli::kFine;
  try {
    status = cli::dispatch({argv + 1, argv + argc});
  } catch (const OutputClosed&) {
    status = cli::kFine;
  } catch (const api::Error& error) {
    cli::report(error.what());
    status = error.is_limit ? cli::kLimitReached : cli::kBadInput;
  } catch (const LimitError& error) {
    cli::report(error.report());
    status = cli::kLimitReached;
  } catch (const Error& error) {
    cli::report(error.report());
    status = cli::kBadInput;
  } catch (const std::bad_alloc&) {
    cli::report("xqopt: error: out of memory\n");
    status = cli::kLimitReached;
  } catch (const std::exception& error) {
    cli::report(Error("", error.what()).report());
    status = cli::kBadInput;
  }
  return status;
}

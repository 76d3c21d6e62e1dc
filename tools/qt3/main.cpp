// xqopt-qt3: runs a catalog of the W3C QT3 suite on Core and in the algebras.

#include <fmt/core.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <thread>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/qt3/configurations.h"
#include "tools/qt3/report.h"

namespace xqopt::qt3 {
namespace {

struct Arguments {
  std::string catalog;
  std::vector<std::string> sets;
  std::vector<std::string> cases;
  ConfigurationChoice choice;
  std::string known_failures;
  bool verbose = false;
  bool skip_if_missing = false;
  size_t jobs = std::max(1U, std::thread::hardware_concurrency());
  unsigned seconds = 60;
};

/// What CTest and Automake read as "skipped".
constexpr int kSkipped = 77;

void declare_options(CLI::App& app, Arguments& arguments) {
  const auto repeatable = [&](const char* names, std::vector<std::string>& values,
                              const char* value_name, const char* help) {
    return app.add_option(names, values, help)->type_name(value_name)->allow_extra_args(false);
  };
  app.add_option("CATALOG", arguments.catalog, "catalog.xml, or the folder that holds it")
      ->required();
  repeatable("-s,--set", arguments.sets, "PATTERN", "Only these test sets, such as 'prod-*'");
  repeatable("-t,--case", arguments.cases, "PATTERN", "Only these cases");
  repeatable("-a,--algebra", arguments.choice.algebras, "NAME",
             "Also run in this algebra, or in 'all', without and with rules");
  auto* rules = repeatable("-r,--rules", arguments.choice.rules, "FILE|NAME",
                           "Use these rules in place of the default set");
  auto* only =
      app.add_flag("--only-rules", arguments.choice.only_rules, "Skip the runs without rules");
  rules->needs("--algebra");
  app.add_flag("--no-rules", arguments.choice.no_rules, "Skip the runs with rules")
      ->excludes(rules, only);
  app.add_flag("--reference", arguments.choice.reference,
               "Run each plan by the written meanings of its operators");
  app.add_flag("--through-xquery", arguments.choice.through_xquery,
               "Write each plan of bsa or core as XQuery, and run that")
      ->needs("--algebra");
  app.add_option("-k,--known-failures", arguments.known_failures,
                 "Lines of 'CONFIGURATION CASE' that must fail")
      ->type_name("FILE");
  app.add_flag("-v,--verbose", arguments.verbose,
               "Show queries, known failures and skipped errors");
  app.add_option("-j,--jobs", arguments.jobs, "Worker processes")->check(CLI::Range(1, 256));
  app.add_option("--timeout", arguments.seconds,
                 "Seconds for one case in one configuration (0: any)")
      ->capture_default_str();
  app.add_flag("--skip-if-missing", arguments.skip_if_missing,
               "Exit with status 77 if there is no catalog");
}

int run_suite(const Arguments& arguments) {
  const std::string path =
      arguments.catalog + (arguments.catalog.ends_with(".xml") ? "" : "/catalog.xml");
  if (arguments.skip_if_missing && access(path.c_str(), F_OK) != 0) {
    write_output(fmt::format("skipped: there is no {}\n", path));
    return kSkipped;
  }
  const std::vector<Configuration> configurations = make_configurations(arguments.choice);
  ReportOptions options{.verbose = arguments.verbose,
                        .ran_all_cases = arguments.sets.empty() && arguments.cases.empty()};
  if (!arguments.known_failures.empty()) {
    options.known = read_known_failures(arguments.known_failures);
  }
  const Catalog catalog(path, arguments.sets);
  std::vector<TestCase> cases = catalog.cases();
  std::erase_if(cases,
                [&](const TestCase& test) { return !is_selected(test.name, arguments.cases); });
  if (cases.empty()) throw Error("", "no case is selected");
  const Results results = run_in_workers(cases, configurations, arguments.jobs, arguments.seconds);
  const Report report = make_report(cases, configurations, results, options);
  write_output(report.text);
  return report.as_expected ? 0 : 1;
}

}  // namespace
}  // namespace xqopt::qt3

int main(int argc, char** argv) {
  CLI::App app("Runs a catalog of the W3C QT3 suite on Core and in the algebras.", "xqopt-qt3");
  xqopt::qt3::Arguments arguments;
  xqopt::qt3::declare_options(app, arguments);
  try {
    app.parse(argc, argv);
    return xqopt::qt3::run_suite(arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const xqopt::Error& error) {
    fmt::print(stderr, "{}", error.report());
    return 2;
  } catch (const xqopt::OutputClosed&) {
    return 1;
  }
}

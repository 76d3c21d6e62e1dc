#include "tools/xqopt/options.h"

#include <fmt/core.h>

#include <filesystem>

#include "runtime/base/error.h"

namespace xqopt::cli {

Options input_options() {
  return {
      {"-e,--expression", "TEXT", "The query or plan itself, in place of INPUT"},
      {"-a,--algebra", "NAME|FILE.sig", "The algebra to work in; see xqopt algebras"},
      {"--strict", "", "Refuse lenient readings of queries, and rule files that draw a warning"}};
}

api::Input chosen_input(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("--expression");
  const size_t given = arguments.operands.size() + (text ? 1 : 0);
  if (given == 0) throw Error("", "no input; give a query file, a plan file, - or -e TEXT");
  if (given == 1) {
    return text ? api::Input::from_text(*text, "<expression>")
                : api::Input::from_file(arguments.operands[0]);
  }
  const std::string& first = arguments.operands[0];
  std::vector<std::string> names;
  for (const Command& command : commands()) names.push_back(command.name);
  std::string hint = std::filesystem::exists(first) ? "" : suggestion(first, names);
  if (arguments.operands.back().ends_with(".xml")) hint = "; a document goes after -c";
  throw Error("", fmt::format("expected one input, but there are {}{}", given, hint));
}

api::Input input_file(const std::string& path) {
  if (path.ends_with(".xml")) throw Error("", "a document goes after -c: " + path);
  if (path.ends_with(".rules")) throw Error("", "rules go after -r or --against: " + path);
  return api::Input::from_file(path);
}

Options rule_options() {
  return {
      {"-r,--rules", "FILE|NAME", "Rules in place of the default; -r default -r FILE adds to it",
       true},
      {"--no-rules", "", "Leave the plan as translated"},
      {"--canonical", "", "Translate with no optimization at all; -r then starts from that plan"},
      {"--disable", "RULE", "Leave out a rule, a family or a phase", true},
      {"--guide", "DOC|GUIDE.xml", "Optimize with the data guide of a document", true}};
}

Option strict_option() { return {"--strict", "", "Refuse rule files that draw a warning"}; }

api::RuleOptions chosen_rules(const Arguments& arguments) {
  return {.algebra = arguments.value("--algebra"),
          .rules = arguments.values("--rules"),
          .no_rules = arguments.has("--no-rules"),
          .disable = arguments.values("--disable"),
          .strict = arguments.has("--strict"),
          .canonical = arguments.has("--canonical")};
}

std::vector<api::RuleSetChoice> chosen_rule_sets(const Arguments& arguments) {
  std::vector<api::RuleSetChoice> sets;
  for (const std::string& set : arguments.values("--against")) {
    sets.push_back(api::RuleSetChoice::parse(set));
  }
  return sets;
}

std::vector<std::string> take_algebras(api::RuleOptions& options) {
  std::vector<std::string> names;
  const std::optional<std::string> list = std::exchange(options.algebra, std::nullopt);
  for (size_t begin = 0; list && begin <= list->size(); begin += names.back().size() + 1) {
    names.push_back(list->substr(begin, list->find(',', begin) - begin));
  }
  return names;
}

Options context_options() {
  return {{"-c,--context", "DOC.xml", "The document that is the context item"},
          {"--var", "NAME=VALUE", "The value of an external variable", true},
          {"--dtd", "", "Read the local DTDs that documents name"}};
}

api::Context chosen_context(const Arguments& arguments) {
  api::Context context{.file = arguments.value("--context"), .load_dtd = arguments.has("--dtd")};
  for (const std::string& binding : arguments.values("--var")) {
    const size_t equals = binding.find('=');
    if (equals == std::string::npos) {
      throw Error("", fmt::format("--var takes NAME=VALUE, not '{}'", binding));
    }
    const size_t start = binding.starts_with('$') ? 1 : 0;
    context.variables.emplace_back(binding.substr(start, equals - start),
                                   binding.substr(equals + 1));
  }
  return context;
}

Options rewrite_options() {
  return {
      {"--stop-after", "N", "Stop rewriting after N firings"},
      {"--max-firings", "N", "Give up after N firings (default 10000, plus 20 an operator)"},
      {"--max-plan-size", "N", "Give up past N operators (default 100000, plus 20 an operator)"},
      {"--trace", "", "Show each firing as a diff"},
      {"--why-not", "RULE", "Show where a rule came nearest to firing, and what failed", true},
      {"--time", "", "Show how long rewriting, loading and evaluating take"},
      {"--stats", "", "Show attempts, firings and time for each rule"}};
}

api::OptimizeOptions chosen_rewriting(const Arguments& arguments) {
  api::OptimizeOptions options{chosen_rules(arguments)};
  options.guides = arguments.values("--guide");
  options.context = chosen_context(arguments);
  options.max_firings = arguments.number("--max-firings");
  options.max_plan_size = arguments.number("--max-plan-size");
  options.stop_after = arguments.number("--stop-after");
  options.time_rules = arguments.has("--stats");
  options.keep_firings = arguments.has("--why-not");
  if (arguments.has("--trace")) {
    options.on_firing = [](const api::Firing& firing) { report(firing.diff); };
  }
  return options;
}

void report_rewriting(const api::Optimization& optimization, const Arguments& arguments) {
  for (const std::string& rule : arguments.values("--why-not")) report(optimization.why_not(rule));
  if (arguments.has("--stats")) report(optimization.statistics_text());
}

Options analyze_options() {
  return {{"--analyze", "",
           "Run the plan: rows and time for each operator, and the gain of each phase"},
          {"--time-limit", "SECONDS",
           fmt::format("Stop each measured run after this long (default {})",
                       api::AnalyzeOptions().time_limit)}};
}

double chosen_time_limit(const Arguments& arguments) {
  const std::optional<uint64_t> seconds = arguments.number("--time-limit");
  return seconds ? static_cast<double>(*seconds) : api::AnalyzeOptions().time_limit;
}

Option seed_option() { return {"--seed", "N", "Generate other inputs (default 1)"}; }
Option jobs_option() { return {"-j,--jobs", "N", "Worker processes (default: one a core)"}; }

api::SearchOptions chosen_search(const Arguments& arguments) {
  return {arguments.number("--seed").value_or(1), arguments.positive_number("--jobs").value_or(0)};
}

std::vector<PlannedOutput> saved_cases(const Arguments& arguments) {
  return planned(arguments, "--save-case", {.kinds = {FileKind::Cases}, .is_update = true});
}

}  // namespace xqopt::cli

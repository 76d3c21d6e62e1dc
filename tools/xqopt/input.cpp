#include "tools/xqopt/input.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/plan_loader.h"
#include "rules/engine/rule_loader.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"
#include "tools/xqopt/guide_option.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

std::vector<std::string> rule_names(const Arguments& arguments) {
  if (!arguments.has("--no-rules")) {
    return arguments.has("--rules") ? arguments.values("--rules")
                                    : std::vector<std::string>{"default"};
  }
  if (arguments.has("--rules")) throw Error("", "--no-rules and --rules contradict each other");
  return {};
}

}  // namespace

Options input_options() {
  return {{"-e,--expression", "TEXT", "The query or plan itself, in place of INPUT"},
          {"-a,--algebra", "NAME", "The algebra to work in; see xqopt algebras"},
          {"--strict", "", "Refuse the lenient readings of queries pasted from papers"}};
}

Options rule_options() {
  return {{"-r,--rules", "FILE|NAME",
           "Rules in place of the default; -r default -r FILE adds to it", true},
          {"--no-rules", "", "Leave the plan as translated"},
          {"--disable", "RULE", "Leave out a rule, a family or a phase", true},
          {"--guide", "DOC|GUIDE.xml", "Optimize with the data guide of a document", true}};
}

Options context_options() {
  return {{"-c,--context", "DOC.xml", "The document that is the context item"},
          {"--var", "NAME=VALUE", "The value of an external variable", true},
          {"--dtd", "", "Read the local DTDs that documents name"}};
}

SourcePtr input_source(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("--expression");
  const size_t given = arguments.operands.size() + (text ? 1 : 0);
  if (given == 0) throw Error("", "no input; give a query file, a plan file, - or -e TEXT");
  if (given == 1)
    return text ? make_source("<expression>", *text) : read_source(arguments.operands[0]);
  const std::string& first = arguments.operands[0];
  std::vector<std::string> names;
  for (const Command& command : commands()) names.push_back(command.name);
  std::string hint = std::filesystem::exists(first) ? "" : suggestion(first, names);
  if (arguments.operands.back().ends_with(".xml")) hint = "; a document goes after -c";
  throw Error("", fmt::format("expected one input, but there are {}{}", given, hint));
}

bool is_plan(const Source& source) {
  if (source.name.ends_with(".plan")) return true;
  std::string_view text = source.text;
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    if (!text.starts_with('#') && !text.starts_with("format ")) break;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  return std::ranges::any_of(algebras(), [&](const Algebra& algebra) {
    return text.starts_with(fmt::format("algebra {}", algebra.name));
  });
}

std::string chosen_algebra(const Arguments& arguments) {
  if (const auto named = arguments.value("--algebra"))
    return std::string(find_algebra(*named).name);
  const auto format = arguments.value("--emit");
  if (arguments.has("--engine") || format == "sql" || format == "q") return "rel";
  return algebra_of_rules(arguments.values("--rules"))
      .value_or(std::string(algebras().front().name));
}

RuleSet chosen_rules(const std::string& algebra, const Arguments& arguments) {
  RuleSet rules = load_rules(algebra, rule_names(arguments));
  for (const std::string& name : arguments.values("--disable")) rules.disable(name);
  return rules;
}

Input read_input(const SourcePtr& source, const Arguments& arguments,
                 std::optional<std::string> algebra) {
  const bool is_chosen = algebra || arguments.has("--algebra");
  if (!algebra) algebra = chosen_algebra(arguments);
  Input input{source};
  if (is_plan(*source)) {
    input.plan = load_plan(source, *algebra, arguments.values("--rules"));
    const std::string& own = input.plan.signature->name;
    if (!is_chosen) algebra = own;
    if (own == "core") {
      input.core = input.plan;
    } else if (own != *algebra) {
      throw Error("", fmt::format("{} is a plan in {}; only queries and Core plans translate to {}",
                                  source->name, own, *algebra));
    }
  } else {
    QueryOptions options;
    options.strict = arguments.has("--strict");
    options.warn = [](const Warning& warning) { report(warning.report()); };
    input.core = read_query(source, options);
  }
  if (input.core) input.plan = translate(*input.core, find_algebra(*algebra));
  input.rules = chosen_rules(*algebra, arguments);
  if (is_plan(*source)) input.plan = adopt_operators(input.plan, input.rules);
  input.plan = with_chosen_guides(input.plan, *source, arguments);
  return input;
}

DynamicContext make_context(const Source& source, const Arguments& arguments) {
  DynamicContext context;
  context.base_uri = file_uri(source.name.starts_with('<') ? "./" : source.name);
  context.xml_options.load_dtd = arguments.has("--dtd");
  context.xml_options.progress = [](uint64_t done, uint64_t) {
    show_progress(fmt::format("read {} MB of XML", done >> 20));
  };
  context.trace = [](std::string_view line) { report(fmt::format("{}\n", line)); };
  for (const std::string& binding : arguments.values("--var")) {
    const size_t equals = binding.find('=');
    if (equals == std::string::npos)
      throw Error("", fmt::format("--var takes NAME=VALUE, not '{}'", binding));
    const size_t start = binding.starts_with('$') ? 1 : 0;
    Sequence& value = context.variables[binding.substr(start, equals - start)];
    value.push_back(
        new_string(make_source("--var", binding.substr(equals + 1))->text, Type::UntypedAtomic));
  }
  if (const auto path = arguments.value("--context")) context.set_context_document(*path);
  return context;
}

void check_variables(const Plan& plan, const DynamicContext& context) {
  if (context.variables.empty()) return;
  std::vector<std::string> declared;
  for_each_subterm(plan.root, [&](const Term& term) {
    if (term.is("External")) declared.push_back(term.operand("label").text());
  });
  for (const auto& [name, value] : context.variables) {
    if (std::ranges::count(declared, name) > 0) continue;
    report(Warning{
        fmt::format("the query reads no external variable ${}{}", name, suggestion(name, declared))}
               .report());
  }
}

}  // namespace xqopt::cli

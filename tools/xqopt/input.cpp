#include "tools/xqopt/input.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/guide/operators.h"
#include "grammar/notation/data_folder.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"
#include "tools/api/run_context.h"
#include "tools/xqopt/guide_option.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

Plan read_query_as_asked(const SourcePtr& source, const Arguments& arguments) {
  QueryOptions options;
  options.strict = arguments.has("--strict");
  options.warn = [](const Warning& warning) { report(warning.report()); };
  return read_query(source, options);
}

/// What doc() names is an input even for a command that never opens it.
void note_named_documents(const Plan& plan, const Source& source) {
  for (const Term& document : guided::documents_read(plan)) {
    if (document.is("Context")) continue;
    if (const auto path = file_path(document[1].text())) {
      FileGuard::note_input(resolve_beside(source.name, *path), FileGuard::Use::Document);
    }
  }
}

}  // namespace

Options input_options() {
  return {{"-e,--expression", "TEXT", "The query or plan itself, in place of INPUT"},
          {"-a,--algebra", "NAME", "The algebra to work in; see xqopt algebras"},
          {"--strict", "", "Refuse the lenient readings of queries pasted from papers"}};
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
  if (given == 1) {
    return text ? make_source("<expression>", *text) : read_source(arguments.operands[0]);
  }
  const std::string& first = arguments.operands[0];
  std::vector<std::string> names;
  for (const Command& command : commands()) names.push_back(command.name);
  std::string hint = std::filesystem::exists(first) ? "" : suggestion(first, names);
  if (arguments.operands.back().ends_with(".xml")) hint = "; a document goes after -c";
  throw Error("", fmt::format("expected one input, but there are {}{}", given, hint));
}

Plan read_core(const SourcePtr& source, const Arguments& arguments) {
  return is_plan(*source) ? in_algebra(load_plan(source, "core"), "core", source->name)
                          : read_query_as_asked(source, arguments);
}

Input read_input(const SourcePtr& source, const Arguments& arguments, const RuleChoice& choice) {
  Input input{source};
  std::string algebra = choice.algebra();
  if (is_plan(*source)) {
    const syntax::PlanFile file = syntax::parse_plan(source);
    if (!arguments.has("--algebra")) algebra = algebra_of(file, algebra);
    input.rules = choice.load(algebra);
    input.plan = load_plan(file, input.rules);
  } else {
    input.plan = read_query_as_asked(source, arguments);
    input.rules = choice.load(algebra);
  }
  if (input.plan.signature->name == "core") input.core = input.plan;
  note_named_documents(input.plan, *source);
  input.plan =
      with_chosen_guides(in_algebra(input.plan, algebra, source->name), *source, arguments);
  return input;
}

Input read_input(const Arguments& arguments) {
  const SourcePtr source = input_source(arguments);
  return read_input(source, arguments, RuleChoice(arguments));
}

DynamicContext make_context(const Source& source, const Arguments& arguments) {
  DynamicContext context = context_for(source, arguments.has("--dtd"));
  context.xml_options.progress = [](uint64_t done, uint64_t) {
    show_progress(fmt::format("read {} MB of XML", done >> 20));
  };
  context.trace = [](std::string_view line) { report(fmt::format("{}\n", line)); };
  for (const std::string& binding : arguments.values("--var")) {
    const size_t equals = binding.find('=');
    if (equals == std::string::npos) {
      throw Error("", fmt::format("--var takes NAME=VALUE, not '{}'", binding));
    }
    const size_t start = binding.starts_with('$') ? 1 : 0;
    add_to_variable(context, binding.substr(start, equals - start), binding.substr(equals + 1));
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

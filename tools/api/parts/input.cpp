#include "tools/api/parts/input.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/core/scalar.sig.h"
#include "algebra/guide/operators.h"
#include "grammar/notation/data_folder.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "runtime/base/file_guard.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {
namespace {

Plan read_with_warnings(const SourcePtr& source, bool strict) {
  return read_query(source, {.strict = strict, .warn = warn});
}

/// A file that doc() names is an input even for a command that never opens it.
void note_named_documents(const Plan& plan, const Source& source) {
  for (const Term& document : guided::documents_read(plan)) {
    if (document.is(op::Context)) continue;
    const std::string path =
        resolve_beside(source.name, file_path(document[op::Call.arguments][0].text()).value_or(""));
    if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
      FileGuard::note_input(path, FileGuard::Use::Document);
    }
  }
}

}  // namespace

SourcePtr source_of(const api::Input& input, bool strict) {
  return input.text ? make_source(input.name, *input.text)
                    : read_query_file(input.name, {.strict = strict, .warn = warn});
}

Plan read_core(const SourcePtr& source, bool strict) {
  Plan core = is_plan(*source) ? in_algebra(load_plan(source, "core"), "core", source->name)
                               : read_with_warnings(source, strict);
  note_named_documents(core, *source);
  return core;
}

Translated translate_input(const SourcePtr& source, const RuleChoice& choice) {
  Translated input{source};
  std::string algebra = choice.algebra();
  if (is_plan(*source)) {
    const syntax::PlanFile file = syntax::parse_plan(source);
    if (!choice.options().algebra) algebra = algebra_of(file, algebra);
    input.rules = choice.load(algebra);
    input.plan = load_plan(file, input.rules);
  } else {
    input.plan = read_with_warnings(source, choice.options().strict);
    input.rules = choice.load(algebra);
  }
  if (input.plan.signature->name == "core") input.core = input.plan;
  note_named_documents(input.plan, *source);
  input.plan = in_algebra(input.plan, algebra, source->name, translation_options(choice.options()));
  return input;
}

TranslationOptions translation_options(const api::RuleOptions& options) {
  return {.canonical = options.canonical, .disabled = options.disable};
}

std::vector<Stage> translation_steps(const Translated& input, const api::RuleOptions& options) {
  if (!input.core) return {};
  const std::string& algebra = input.plan.signature->designation();
  std::vector<Stage> steps;
  TranslationOptions watched = translation_options(options);
  watched.on_firing = [&](const Firing& firing) {
    steps.push_back({fmt::format("translation, step {}", firing.number),
                     firing.plan,
                     {{firing.rule->name, 1}}});
  };
  in_algebra(*input.core, algebra, input.source->name, watched);
  if (steps.empty()) return steps;
  steps.insert(steps.begin(), {"canonical", in_algebra(*input.core, algebra, input.source->name,
                                                       {.canonical = true})});
  return steps;
}

DynamicContext context_without_document(const Source& source, const api::Context& given) {
  DynamicContext context;
  context.base_uri = file_uri(source.name.starts_with('<') ? "./" : source.name);
  context.xml_options = {given.load_dtd, [](uint64_t done, uint64_t) {
                           show_progress(fmt::format("read {} MB of XML", done >> 20));
                         }};
  context.trace = show_trace;
  for (const auto& [label, value] : given.variables) {
    context.variables[label].push_back(
        new_string(make_source("$" + label, value)->text, Type::UntypedAtomic));
  }
  return context;
}

DynamicContext make_context(const Source& source, const api::Context& given,
                            std::shared_ptr<DocumentCache> loaded) {
  DynamicContext context = context_without_document(source, given);
  context.cache = std::move(loaded);
  if (given.file) {
    context.set_context_document(*given.file);
  } else if (given.xml) {
    const DocumentPtr document = parse_document(*given.xml, "", context.xml_options);
    Heap::current().keep(document);
    context.context_item = document->node(0);
  }
  return context;
}

void check_variables(const Plan& plan, const DynamicContext& context) {
  if (context.variables.empty()) return;
  std::vector<std::string> declared;
  for_each_subterm(plan.root, [&](const Term& term) {
    if (term.is(op::External)) declared.push_back(term[op::External.label].text());
    if (term.is(op::Call) && term[op::Call.function].text() == "op:given") {
      for (const Term& label : term.inputs()) declared.push_back(label.text());
    }
  });
  for (const auto& [name, value] : context.variables) {
    if (std::ranges::count(declared, name) > 0) continue;
    warn({fmt::format("the query reads no external variable ${}{}", name,
                      suggestion(name, declared))});
  }
}

}  // namespace xqopt::parts

#include <fmt/core.h>

#include "algebra/registry.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/files.h"
#include "tools/xqopt/rule_choice.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

std::string list_algebras() {
  std::string text;
  for (const Algebra& algebra : algebras()) {
    const auto signature = shipped_signature(algebra.name);
    text += fmt::format("{:<6}{}: {}{}\n", algebra.name, signature->attributes.at("title").front(),
                        signature->attributes.at("works-on").front(),
                        text.empty() ? " (the default)" : "");
  }
  return text;
}

std::string describe_signature(const Signature& signature) {
  std::string text = fmt::format("{}algebra {}\n", prefixed(signature.doc, "## "), signature.name);
  for (const auto& sort : signature.all_sorts()) {
    if (sort->choices.empty()) continue;
    std::string choices;
    for (const std::string& choice : sort->choices) {
      choices += (choices.empty() ? "" : " | ") + choice;
    }
    text += fmt::format("\n{}sort {} = {}\n", prefixed(sort->doc, "## "), sort->name, choices);
  }
  for (const Operator* op : signature.operators()) {
    const std::string_view symbol = op->attribute("symbol");
    text += fmt::format("\n{}{}{}{}\n", prefixed(op->doc, "## "), op->declaration(),
                        symbol.empty() ? "" : "    ", symbol);
  }
  return text;
}

Status run_algebras(const Arguments& arguments) {
  const RuleChoice choice(arguments, {}, {});
  std::vector<std::string> names = arguments.operands;
  if (arguments.has("--algebra") || (names.empty() && arguments.has("--rules"))) {
    names.push_back(choice.algebra());
  }
  if (names.empty()) write_output(list_algebras());
  for (const std::string& name : names) {
    write_output(describe_signature(*choice.load(find_algebra(name).name).signature));
  }
  return kFine;
}

}  // namespace

Command algebras_command() {
  return {"algebras",
          "[NAME...]",
          "List the algebras, or describe the operators of those named",
          {{"-a,--algebra", "NAME", "The algebra to describe"},
           {"-r,--rules", "FILE", "Include the operators that a rule file declares", true}},
          run_algebras};
}

}  // namespace xqopt::cli

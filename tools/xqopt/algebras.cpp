#include <fmt/core.h>

#include "tools/api/parts/text.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

std::string list_algebras(const api::Workbench& workbench) {
  std::string text;
  for (const api::AlgebraEntry& algebra : workbench.algebras()) {
    text += fmt::format("{:<6}{}: {}{}\n", algebra.name, algebra.title, algebra.works_on,
                        text.empty() ? " (the default)" : "");
  }
  return text;
}

std::string describe_algebra(const api::AlgebraEntry& algebra) {
  const auto comment = [](const std::string& doc) { return parts::prefixed(doc, "## "); };
  std::string text = fmt::format("{}algebra {}\n", comment(algebra.doc), algebra.name);
  for (const api::SortEntry& sort : algebra.sorts) {
    if (sort.choices.empty()) continue;
    std::string choices;
    for (const std::string& choice : sort.choices) {
      choices += (choices.empty() ? "" : " | ") + choice;
    }
    text += fmt::format("\n{}sort {} = {}\n", comment(sort.doc), sort.name, choices);
  }
  for (const api::OperatorEntry& op : algebra.operators) {
    text += fmt::format("\n{}{}{}{}\n", comment(op.doc), op.declaration,
                        op.symbol.empty() ? "" : "    ", op.symbol);
    if (!op.meaning.empty()) text += "    " + op.meaning + "\n";
  }
  for (const std::string& function : algebra.functions) text += "\n" + function + "\n";
  return text;
}

std::string list_primitives(const api::AlgebraEntry& algebra) {
  std::string lists[] = {"Structural\n", "\nScalar\n"};
  for (const api::PrimitiveEntry& primitive : algebra.primitives) {
    lists[primitive.is_scalar ? 1 : 0] +=
        "  " + primitive.usage + "\n" + parts::prefixed(primitive.doc, "      ");
  }
  return lists[0] + lists[1];
}

Status run_algebras(const api::Workbench& workbench, const Arguments& arguments) {
  if (arguments.has("--primitives")) {
    print(list_primitives(workbench.algebra({})));
    return kFine;
  }
  const api::RuleOptions given = chosen_rules(arguments);
  for (const std::string& name : arguments.operands) {
    api::RuleOptions named = given;
    named.algebra = name;
    print(describe_algebra(workbench.algebra(named)));
  }
  if (given.algebra || (arguments.operands.empty() && !given.rules.empty())) {
    print(describe_algebra(workbench.algebra(given)));
  } else if (arguments.operands.empty()) {
    print(list_algebras(workbench));
  }
  return kFine;
}

}  // namespace

Command algebras_command() {
  return {"algebras",
          "[NAME...]",
          "List the algebras, or describe the operators of those named",
          {{"-a,--algebra", "NAME", "The algebra to describe"},
           {"-r,--rules", "FILE", "Include the operators that a rule file declares", true},
           {"--primitives", "", "List the functions in C++ that the meanings call"},
           strict_option()},
          run_algebras};
}

}  // namespace xqopt::cli

// The man page and the shell completion, written from the table of commands.

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/command.h"

namespace xqopt::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c);
  return escaped;
}

std::string man_page() {
  std::string page = R"(.TH XQOPT 1
.SH NAME
xqopt \- a workbench for rule-based XQuery optimizers
.SH SYNOPSIS
)";
  for (const Command& command : commands()) {
    page += fmt::format(".B {}\n[OPTIONS] {}\n.br\n", command.call(), roff(command.operands));
  }
  page += R"(.SH DESCRIPTION
xqopt turns a query into a plan in a chosen algebra, rewrites it with rules from
text files, draws each stage, and runs each plan to find the rules that are wrong.
.SH COMMANDS
)";
  for (const Command& command : commands()) {
    page += fmt::format(".SS {} {}\n{}\n", command.call(), roff(command.operands),
                        roff(command.summary));
    for (const Option& option : command.options) {
      page += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(option.names), roff(option.value),
                          roff(option.help));
    }
  }
  return page +
         ".SH EXIT STATUS\n0 fine; 1 a negative verdict; 2 bad input; 3 a limit was reached.\n"
         ".SH ENVIRONMENT\n.TP\n.B XQOPT_DATA\nThe folder with the shipped signatures and rules.\n"
         ".SH SEE ALSO\nThe manual in\n.IR /usr/share/doc/xqopt/docs .\n";
}

/// The `case` branches that complete the options of one command, and the values that are listed.
std::string completion_of(const Command& command, const std::string& algebra_names) {
  std::string keys = "--help";
  std::string values;
  for (const Option& option : command.options) {
    keys += " " + option.key();
    std::string choices = option.key() == "--algebra" ? algebra_names : option.value;
    if (choices.find_first_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") != std::string::npos ||
        choices.empty()) {
      continue;
    }
    std::string spellings = option.names;
    std::ranges::replace(choices, '|', ' ');
    std::ranges::replace(spellings, ',', '|');
    values += fmt::format("        {}) words='{}' ;;\n", spellings, choices);
  }
  return fmt::format("    '{}')\n      options='{}'\n      case $3 in\n{}      esac ;;\n",
                     command.name, keys, values);
}

std::string bash_completion() {
  std::string algebra_names;
  for (const std::string& name : api::algebras()) algebra_names += name + " ";
  std::string names;
  std::string branches;
  for (const Command& command : commands()) {
    names += command.name + " ";
    branches += completion_of(command, algebra_names);
  }
  return fmt::format(R"(_xqopt() {{
  local commands='{}' command='' options='' words=''
  ((COMP_CWORD > 1)) && [[ $commands == *" ${{COMP_WORDS[1]}} "* ]] && command=${{COMP_WORDS[1]}}
  case $command in
{}  esac
  [[ -z $words && $2 == -* ]] && words=$options
  [[ -z $words ]] && ((COMP_CWORD == 1)) && words=$commands
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _xqopt xqopt
)",
                     names, branches);
}

Status run_support(const api::Workbench&, const Arguments& arguments) {
  const std::string kind = arguments.operands.size() == 1 ? arguments.operands[0] : "";
  if (kind != "man" && kind != "bash") throw Error("", "support takes 'man' or 'bash'");
  const std::string text = kind == "man" ? man_page() : bash_completion();
  if (const auto path = arguments.value("--output")) {
    write_file(*path, text);
  } else {
    print(text);
  }
  return kFine;
}

}  // namespace

Command support_command() {
  return {"support",
          "man|bash",
          "Print the man page, or the completion for Bash",
          {{"-o,--output", "FILE", "Write it to a file"}},
          run_support,
          [](const Arguments& arguments) { return planned(arguments, "--output"); }};
}

}  // namespace xqopt::cli

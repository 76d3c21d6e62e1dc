#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

/// The first document goes to `path`, and any others beside it.
void save_documents(std::vector<api::ExampleDocument> documents, const std::string& path) {
  if (documents.empty()) documents.push_back({"", "<root/>"});  // They differ on any document.
  const std::string stem = path.ends_with(".xml") ? path.substr(0, path.size() - 4) : path;
  std::vector<std::string> files = {path};
  while (files.size() < documents.size()) {
    FileGuard::note_output(files.emplace_back(fmt::format("{}-{}.xml", stem, files.size() + 1)));
  }
  for (size_t i = 0; i < files.size(); ++i) {
    write_file(files[i], documents[i].xml + "\n");
    if (documents[i].name.empty()) continue;
    report(fmt::format("saved {} as {}\n", documents[i].name, files[i]));
  }
}

Status run_equiv(const api::Workbench& workbench, const Arguments& arguments) {
  std::vector<api::Input> sides;
  for (const std::string& path : arguments.operands) sides.push_back(api::Input::from_file(path));
  for (const std::string& text : arguments.values("--expression")) {
    sides.push_back(api::Input::from_text(text, sides.empty() ? "<first>" : "<second>"));
  }
  if (sides.size() != 2) {
    throw Error("", fmt::format("expected two queries or plans, but got {}", sides.size()));
  }
  const api::EquivReport result =
      workbench.equiv(sides[0], sides[1],
                      {chosen_rules(arguments), chosen_context(arguments),
                       chosen_search(arguments).seed, arguments.positive_number("--documents")});
  if (const auto path = arguments.value("--output"); path && result.example) {
    save_documents(*result.example, *path);
  }
  print(result.report);
  return result.differ ? kNegativeVerdict : kFine;
}

std::vector<PlannedOutput> outputs_of_equiv(const Arguments& arguments) {
  return planned(arguments, "--output", {.kinds = {FileKind::Document, FileKind::Report}});
}

}  // namespace

Command equiv_command() {
  return {"equiv",
          "A B",
          "Search for a document on which two queries or plans differ",
          Options{{"-e,--expression", "TEXT", "A query or plan itself, after those in files", true},
                  {"-a,--algebra", "NAME", "The algebra of a plan that names none"},
                  {"-r,--rules", "FILE", "A rule file that defines operators of the plans", true},
                  {"--strict", "",
                   "Refuse lenient readings of queries, and rule files that draw a warning"},
                  {"-o,--output", "FILE.xml", "Save the document on which they differ"},
                  {"-n,--documents", "N", "How many documents to generate (default 6000)"},
                  seed_option()} +
              context_options(),
          run_equiv,
          outputs_of_equiv};
}

}  // namespace xqopt::cli

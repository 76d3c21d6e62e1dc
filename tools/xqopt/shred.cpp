#include "tools/xqopt/command.h"

namespace xqopt::cli {
namespace {

Status run_shred(const api::Workbench& workbench, const Arguments& arguments) {
  const api::ShredOptions options{arguments.value("--output"), arguments.value("--engine"),
                                  arguments.values("--shard"), arguments.has("--dtd")};
  report(workbench.shred(arguments.operands, options).report);
  return kFine;
}

}  // namespace

Command shred_command() {
  return {
      "shred", "DOC...", "Write a document's table and data guide",
      Options{{"-o,--output", "PREFIX|DIR/",
               "Write PREFIX.csv, PREFIX_names.csv, PREFIX_namespaces.csv, PREFIX_guide.xml"},
              {"--engine", "URL", "Load documents or folders into sqlite:FILE or postgresql://..."},
              {"--shard", "URL", "A PostgreSQL server to spread the documents over", true},
              {"--dtd", "", "Read the local DTD that the document names"}},
      run_shred};
}

}  // namespace xqopt::cli

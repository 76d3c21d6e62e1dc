#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object shred(const api::Workbench& workbench, const py::object& paths,
                 const py::kwargs& given) {
  Keywords keywords(given);
  api::ShredOptions options;
  keywords.take("output", options.output);
  keywords.take("engine", options.engine);
  keywords.take("shards", options.shards);
  keywords.take("dtd", options.load_dtd);
  keywords.finish();
  const std::vector<std::string> files = texts_from(paths);
  const api::ShredReport done = unlocked([&] { return workbench.shred(files, options); });
  return make_report("ShredReport", py::dict("nodes"_a = done.nodes, "classes"_a = done.classes,
                                             "documents_loaded"_a = done.documents_loaded,
                                             "documents_unchanged"_a = done.documents_unchanged,
                                             "text"_a = done.report));
}

void bind_shred(Module& module) {
  module.add_type("ShredReport", "Report", "What was written or loaded.");
  module.workbench.def(
      "shred", shred, "paths"_a,
      "Writes a document's table and data guide, or loads documents into a database.");
}

const Binding shred_binding(bind_shred);

}  // namespace
}  // namespace xqopt::python

#include "rules/engine/loading/proof_status.h"

#include <fmt/core.h>

#include "grammar/notation/data_folder.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

struct RecordedVerdicts {
  SourcePtr source = read_source(data_folder() + "/rules/proof/verdicts.txt");
};

}  // namespace

std::string_view recorded_proof(const Rule& rule, std::string_view algebra) {
  if (!rule.is_shipped()) return "";
  const std::string& list = Workspace::part<RecordedVerdicts>().source->text;
  const auto is_listed = [&](std::string_view verdict) {
    return list.find(fmt::format("\n{} {} {}\n", algebra, rule.name, verdict)) != std::string::npos;
  };
  return is_listed("open")      ? "open"
         : is_listed("bounded") ? "proved for short lists"
         : is_listed("proved")  ? "proved"
                                : "";
}

}  // namespace xqopt

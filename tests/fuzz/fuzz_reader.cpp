// A libFuzzer target for the reader that $XQOPT_READER names; see fuzz.sh.

#include <cstdlib>
#include <string_view>

#include "algebra/term/printer.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"

namespace {

using namespace xqopt;

/// Whatever a reader accepts must print as a plan that reads back.
void require_round_trip(const Plan& plan) {
  try {
    if (read_term(to_text(plan.root), *plan.signature) != plan.root) std::abort();
  } catch (const LimitError&) {
    return;
  } catch (const Error&) {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const char* const chosen = std::getenv("XQOPT_READER");
  static const std::string_view reader = chosen != nullptr ? chosen : "query";
  try {
    const SourcePtr source = make_source("<fuzz>", {reinterpret_cast<const char*>(data), size});
    if (reader == "rules") {
      load_rules("nal", {}, {source});
    } else {
      require_round_trip(reader == "plan" ? load_plan(source, "nal") : read_query(source));
    }
  } catch (const Error& error) {
    if (error.report().empty()) std::abort();
  }
  return 0;
}

#include "tests/algebra/eval/support.h"

#include <fmt/core.h>

#include <map>

#include "algebra/core/core.h"
#include "algebra/nal/nal.h"
#include "algebra/rsf/rsf.h"
#include "grammar/notation/plan_reader.h"
#include "runtime/base/error.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt::testing {

Plan plan_of(std::string_view algebra, std::string_view text) {
  return read_plan(make_source("test.plan", fmt::format("algebra {}\n{}", algebra, text)));
}

const Evaluators& evaluators_of(const Plan& plan) {
  static const auto all = [] {
    std::map<std::string, Evaluators> evaluators;
    core::add_evaluators(evaluators["core"]);
    nal::add_evaluators(evaluators["nal"]);
    rsf::add_evaluators(evaluators["rsf"]);
    return evaluators;
  }();
  return all.at(plan.signature->name);
}

DynamicContext shop_context() {
  static const DocumentPtr shop = parse_document(
      "<shop>"
      "<p id='a' age='30'><n>Ann</n></p><p id='b'><n>Bo</n></p><p id='c' age='9'><n>Cy</n></p>"
      "<o by='c' sum='5'/><o by='a' sum='7'/><o by='c' sum='20'/>"
      "<d k='1'><d k='2'><e/></d><e/></d>"
      "</shop>");
  DynamicContext context;
  context.context_item = shop->node(0);
  context.variables["n"] = {Item::untyped("12")};
  context.variables["word"] = {Item::untyped("twelve")};
  return context;
}

std::string outcome(const Plan& plan, EvaluationOptions options, DynamicContext context) {
  Heap heap;
  const Heap::Scope scope(heap);
  try {
    return serialize(CompiledPlan(plan, evaluators_of(plan), std::move(options)).run(context));
  } catch (const Error& error) {
    return error.code().empty() ? "error" : "error " + error.code();
  }
}

}  // namespace xqopt::testing

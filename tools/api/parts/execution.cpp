#include "tools/api/parts/execution.h"

#include <fmt/core.h>

#include "algebra/kernel/interpreter.h"
#include "algebra/registry.h"
#include "grammar/xquery/output_declarations.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/atomize.h"
#include "runtime/value/heap.h"
#include "tools/api/parts/early_inputs.h"
#include "tools/api/parts/engine.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {
namespace {

api::ResultItem result_item(Item item) {
  if (!item.is_node()) {
    return {std::string(type_name(item.type())), std::string(string_value(item))};
  }
  const NodeKind kind = node_kind(item);
  return {fmt::format("{}()", kind_name(kind)),
          kind == NodeKind::Attribute ? display(item) : serialize({&item, 1})};
}

std::shared_ptr<DocumentCache> loaded_for(const Run& run) {
  return run.early != nullptr ? run.early->documents_for(run.context) : nullptr;
}

/// For a query with output declarations. Result::xml is text, so only `write` gets another
/// encoding.
api::Result written_as_declared(Items items, const Serialization& how, const Run& run) {
  std::string text = serialize(items, how);
  if (!run.execution.write) return {std::move(text)};
  run.execution.write(encoded(text, how));
  return {};
}

/// An engine gives XML, in which the items of the result can no longer be told apart.
api::Result rewritten_as_declared(const std::string& xml, const Serialization& how,
                                  const Run& run) {
  if (how.item_separator || how.method > Serialization::Method::Text) {
    throw Error("", "an engine cannot write the methods json and adaptive, or an item separator");
  }
  const DocumentPtr parsed = parse_document("<result>" + xml + "</result>", "", {});
  Sequence nodes;
  for (Pre child = parsed->first_child(1); child < parsed->end(1); child = parsed->end(child)) {
    nodes.push_back(parsed->node(child));
  }
  return written_as_declared(nodes, how, run);
}

api::Result execute_here(const Run& run) {
  if (run.execution.explain) throw Error("", "--explain needs --engine");
  if (run.execution.as_emitted) throw Error("", "--as-emitted needs --engine");
  EvaluationOptions options;
  options.progress = [](uint64_t steps) {
    show_progress(fmt::format("{} million steps", steps / 1'000'000));
  };
  // Compiling also finds the static errors of a handwritten plan.
  const CompiledPlan compiled = compile(run.plan, options);

  Stopwatch stopwatch;
  const std::shared_ptr<DocumentCache> loaded = loaded_for(run);
  DynamicContext context = make_context(run.source, run.context, loaded);
  stopwatch.lap("load", loaded ? run.early->load_milliseconds() : 0);
  check_variables(run.original, context);
  api::Result result;
  if (run.approve && !run.approve(context, nullptr)) return result;
  const Sequence items =
      run.execution.reference
          ? kernel::Interpreter(kernel::meanings_of(*run.plan.signature), context).run(run.plan)
          : compiled.run(context);
  if (run.execution.itemized) {
    for (const Item& item : items) result.items.push_back(result_item(item));
  } else if (const Serialization how = declared_serialization(run.original);
             how != Serialization()) {
    result = written_as_declared(items, how, run);
  } else if (run.execution.write) {
    serialize(items, run.execution.write);
  } else {
    result.xml = serialize(items);
  }
  stopwatch.lap("evaluate");
  return result;
}

api::Result execute_on_engine(const Run& run) {
  const Engine& engine = find_engine(*run.execution.engine);
  if (run.execution.reference) throw Error("", "--reference and --engine exclude each other");
  if (run.execution.itemized) throw Error("", "an engine gives its result only as XML");
  Stopwatch stopwatch;
  std::string xml = engine.run(run.plan, run.source, run.context, run.execution);
  stopwatch.lap("engine");
  if (run.approve) {
    DynamicContext context = make_context(run.source, run.context, loaded_for(run));
    if (!run.approve(context, &xml)) return {};
  }
  if (const Serialization how = declared_serialization(run.original); how != Serialization()) {
    return rewritten_as_declared(xml, how, run);
  }
  if (!run.execution.write) return {std::move(xml)};
  run.execution.write(xml);
  return {};
}

}  // namespace

api::Result execute(const Run& run) {
  Heap heap;
  const Heap::Scope scope(heap);
  return run.execution.engine ? execute_on_engine(run) : execute_here(run);
}

}  // namespace xqopt::parts

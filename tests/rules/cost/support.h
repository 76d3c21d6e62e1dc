#pragma once

#include "algebra/cost/cost_model.h"
#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/function/context.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt {

/// A document, with what is needed to plan for it and to run on it.
struct Site {
  explicit Site(const std::string& xml) : document(parse_document(xml)) {}

  static Plan translated(const std::string& query, const std::string& algebra) {
    return translate(read_query(make_source("<query>", query)), find_algebra(algebra));
  }
  std::string result(const Plan& plan, bool eager = false) {
    return serialize(compile(plan, {.eager = eager}).run(context));
  }
  Profile profile(const Plan& plan) {
    Profile measured;
    compile(plan, {.profile = &measured}).run(context);
    return measured;
  }

  Heap heap;
  Heap::Scope scope{heap};
  DocumentPtr document;
  DynamicContext context{.context_item = document->node(0)};
  cost::Statistics statistics{context};
};

}  // namespace xqopt

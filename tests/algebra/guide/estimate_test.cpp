// The estimates of each algebra, beside the rows that its operators do produce.
#include "algebra/guide/estimate.h"

#include <catch2/catch.hpp>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/function/context.h"
#include "runtime/guide/reach.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

/// A third of the books is old, and each loan is of one book.
constexpr const char* kShelf =
    "<r><book id='1' old='y'><by/><by/><t/></book><book id='2' old='n'><by/><by/><t/></book>"
    "<book id='3' old='n'><by/><by/><t/></book><loan of='1'/><loan of='1'/><loan of='1'/>"
    "<loan of='2'/><loan of='2'/><loan of='3'/></r>";

/// Checks that the root of `plan`, and each operator that is no expression, has its true number.
void check_estimates(const Plan& plan) {
  INFO(to_text(plan));
  Heap heap;
  const Heap::Scope scope(heap);
  const DocumentPtr document = parse_document(kShelf);
  DynamicContext context{.context_item = document->node(0)};
  Profile profile;
  compile(plan, {.profile = &profile}).run(context);
  const auto estimates = guided::estimate_rows(plan, inference_of(plan.signature->name),
                                               guided::own_guides(plan, context));
  CHECK(estimates.contains(plan.root));
  for (const auto& [term, measured] : profile) {
    if (term != plan.root && sort_name(term) == sorts::kItems) continue;
    INFO(to_line(term, 200));
    const auto each = estimates.find(term);
    const double rows = each != estimates.end() ? each->second : 1;
    CHECK(rows * static_cast<double>(measured.calls) == Approx(measured.rows));
  }
}

TEST_CASE("where the data is as the estimates assume, they are exact") {
  const std::string algebra = GENERATE("core", "nal", "rsf", "tax", "tlc", "bsa");
  const RuleSet rules = load_rules(algebra, {"default"});
  const Optimizer optimizer(rules);
  const auto translated = [&](const char* query) {
    return translate(read_query(make_source("<query>", query)), find_algebra(algebra));
  };
  for (const char* query : {
           "//book/by",
           "for $b in /r/book, $a in $b/by return $a/../t",
           "for $b in //book let $a := $b/by return ($a, $b/t)",
           "for $b at $i in //book, $l in //loan order by $i return $b/by",
           "for $b in //book where $b/@old = 'y' return $b/by",
           "let $all := //book return for $b in $all return $b/by",
       }) {
    check_estimates(translated(query));
    check_estimates(optimizer.optimize(translated(query)).plan());
  }
  if (algebra == "core") return;  // It has no joins.
  for (const char* query : {
           "for $b in //book, $l in //loan where $l/@of = $b/@id return $b/by",
           "for $b in //book return <n>{count(//loan[@of = $b/@id])}</n>",
       }) {
    check_estimates(optimizer.optimize(translated(query)).plan());
  }
}

TEST_CASE("a step between the classes of a very deep document gets no answer") {
  const auto nested_pairs = [](int depth) {
    GuideBuilder builder;
    for (ClassId parent = 0; depth-- > 0;) {
      parent = builder.add(parent, NodeKind::Element, Name::parse("a"));
    }
    const Guide guide = builder.finish("");
    return Reach::of_document(guide, 1)
        .step(Axis::Descendant, "a")
        .step(Axis::Descendant, "a")
        .most;
  };
  CHECK(nested_pairs(100) == 4950);
  CHECK(nested_pairs(1000) == Reach::kUnbounded);
}

}  // namespace
}  // namespace xqopt

#include "runtime/base/workspace.h"

#include <malloc.h>

#include <catch2/catch.hpp>
#include <future>

#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/stack.h"
#include "runtime/guide/class_index.h"

using namespace xqopt;

namespace {

constexpr const char* kDeclaringRules = R"(
operator Inner(x: items): items = Call[reverse](?x)
operator Outer(x: items): items = Inner(Inner(?x))
predicate wanted(?e): not literal(?e)
rule wrap: Call[unordered](?e) => Outer(?e) if wanted(?e)
)";

Plan wrapped_plan(const std::vector<std::string>& families = {}) {
  const Optimizer optimizer(
      load_rules("nal", families, {make_source("my.rules", kDeclaringRules)}));
  const Plan core =
      read_query(make_source("query", "unordered(for $a in //a, $b in //b return 1)"));
  return optimizer.optimize(in_algebra(core, "nal", "query")).plan();
}

/// Under a sanitizer it is always 0, and LeakSanitizer does the checking.
size_t bytes_in_use() { return mallinfo2().uordblks; }

}  // namespace

TEST_CASE("an operator lives as long as a term or a definition has it") {
  const Term root = wrapped_plan().root;
  wrapped_plan();  // It would reuse the memory of freed operators.
  CHECK(root.op().name == "Outer");
  CHECK(to_line(expand_definitions(root)).starts_with("Call[reverse](Call[reverse](Return"));
}

TEST_CASE("reloading rules leaves memory flat, and so does dropping a workspace") {
  const bool in_own_workspace = GENERATE(false, true);
  const auto work = [&] {
    if (!in_own_workspace) return static_cast<void>(wrapped_plan());
    Workspace workspace;
    const Workspace::Scope scope(workspace);
    wrapped_plan({"default"});
  };
  for (int warm_up = 0; warm_up < 10; ++warm_up) work();
  const size_t before = bytes_in_use();
  for (int round = 0; round < (in_own_workspace ? 20 : 1000); ++round) work();
  CHECK(bytes_in_use() < before + 30'000);  // The allocator's own caches come and go.
}

TEST_CASE("two workspaces work at once, and know nothing of each other") {
  const auto work = [] {
    Workspace workspace;
    const Workspace::Scope scope(workspace);
    std::string plans = has_remembered_guides() ? "another's guide" : "";
    remember_guide(Guide{.classes = {{}}});
    run_on_large_stack([&] {
      for (int round = 0; round < 5; ++round) plans += to_text(wrapped_plan({"default"}));
    });
    return plans;
  };
  const std::string alone = work();
  auto first = std::async(std::launch::async, work);
  auto second = std::async(std::launch::async, work);
  CHECK(first.get() == alone);
  CHECK(second.get() == alone);
  CHECK(alone.starts_with("algebra nal"));
}

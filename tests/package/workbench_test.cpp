#include <malloc.h>
#include <unistd.h>
#include <xqopt/workbench.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <future>

namespace {

namespace api = xqopt::api;

constexpr const char* kJoin = "for $a in //a, $b in //b where $a/@k = $b/@k return string($b/@k)";
constexpr const char* kUnsound = "algebra nal\nrule unfiltered: Select{_}(?input) => ?input";

api::Context joined_on(int key) {
  const std::string k = std::to_string(key);
  return {.xml = "<r><a k='" + k + "'/><b k='" + k + "'/><b k='x'/><n" + k + "/></r>"};
}

size_t bytes_in_use() { return mallinfo2().uordblks + mallinfo2().hblkhd; }

/// A rule file that declares an operator, a predicate and a rule, all of which differ with
/// `number`.
class OwnRules {
 public:
  explicit OwnRules(int number) {
    const std::string name = "Copy" + std::to_string(number);
    std::ofstream(path) << "algebra nal\noperator " << name << "(e: items): items = Sequence(?e, "
                        << number
                        << ")\npredicate one(?e): exactly-one(?e)\nrule mark: Call[abs](?e) => "
                        << name << "(?e) if one(?e)\n";
  }
  ~OwnRules() { std::filesystem::remove(path); }

  const std::string path = std::filesystem::temp_directory_path() /
                           ("xqopt-reload-" + std::to_string(gettid()) + ".rules");
};

std::string run_with_own_rules(const api::Workbench& workbench, int number) {
  const OwnRules rules(number);
  api::OptimizeOptions options;
  options.rules = {rules.path};
  return workbench.optimize(api::Input::from_text("abs(7)"), options).run().xml;
}

/// Most of what a Workbench does, as one text.
std::string work_through(const api::Workbench& workbench, int key) {
  const api::Input join = api::Input::from_text(kJoin);
  api::CompareOptions everywhere;
  everywhere.context = joined_on(key);
  std::string text = run_with_own_rules(workbench, key);
  for (const api::ComparedAlgebra& compared : workbench.compare(join, everywhere).algebras()) {
    text += " " + compared.optimization.run(everywhere.context).xml;
    text += compared.equals_core == true && compared.optimization.verify(everywhere.context).ok
                ? ""
                : "?";
  }
  api::OptimizeOptions guided;
  guided.algebra = "rel";
  guided.context.file = guided.guides.emplace_back("examples/library.xml");
  const api::Optimization books =
      workbench.optimize(api::Input::from_text("count(//book[@id])"), guided);
  text += " " + books.run(guided.context).xml + " " + books.run(guided.context, {"sqlite"}).xml;
  text += " " + books.render("dot").substr(0, 7) + " " + books.page().substr(0, 2);
  api::EquivOptions few;
  few.documents = 20;
  return text + " " + workbench.equiv(join, api::Input::from_text("()"), few).difference;
}

}  // namespace

// The preset `threads` runs these under ThreadSanitizer.
TEST_CASE("two workbenches work at once", "[threads]") {
  // Each waits within a call until the other is within one too.
  std::promise<void> inside[2];
  const std::shared_future<void> is_inside[] = {inside[0].get_future(), inside[1].get_future()};
  const auto work = [&](int own) {
    const api::Workbench workbench;
    bool has_met = false;
    api::OptimizeOptions meeting;
    meeting.stop_after = 1;
    meeting.on_firing = [&](const api::Firing&) {
      inside[own].set_value();
      has_met = is_inside[1 - own].wait_for(std::chrono::minutes(2)) == std::future_status::ready;
    };
    workbench.optimize(api::Input::from_text(kJoin), meeting);
    return has_met ? work_through(workbench, own) : "they took turns";
  };
  auto first = std::async(std::launch::async, work, 0);
  auto second = std::async(std::launch::async, work, 1);
  CHECK(first.get() == "7 0 0 0 0 0 0 0 0 4 4 digraph <! value");
  CHECK(second.get() == "7 1 1 1 1 1 1 1 1 4 4 digraph <! value");
}

TEST_CASE("threads share one workbench, and drop each other's plans", "[threads]") {
  const api::Workbench workbench;
  const auto plans_of_thread = [&](std::vector<api::Plan> to_drop) {
    std::vector<api::Plan> plans;
    for (int i = 0; i < 10; ++i) {
      plans.push_back(workbench.optimize(api::Input::from_text(kJoin)).plan());
      if (!to_drop.empty()) to_drop.pop_back();
    }
    return plans;
  };
  auto first = std::async(std::launch::async, plans_of_thread, plans_of_thread({}));
  auto second = std::async(std::launch::async, plans_of_thread, plans_of_thread({}));
  const api::Plan plan = first.get().back();
  CHECK(plan.same_as(second.get().back()));
  CHECK(api::Workbench().run(plan, joined_on(3)).xml == "3");
}

TEST_CASE("a workbench is freed with its last plan") {
  std::weak_ptr<int> is_alive;
  const auto plan_of_new_workbench = [&] {
    const auto token = std::make_shared<int>();
    is_alive = token;
    return api::Workbench({.poll = [token] {}}).optimize(api::Input::from_text(kJoin)).plan();
  };
  std::optional<api::Plan> plan = plan_of_new_workbench();
  CHECK(api::run(*plan, {.context_xml = *joined_on(5).xml}) == "5");
  CHECK_FALSE(is_alive.expired());
  plan.reset();
  CHECK(is_alive.expired());

  const size_t before = bytes_in_use();
  for (int i = 0; i < 20; ++i) plan_of_new_workbench();
  CHECK(bytes_in_use() < before + 50'000);
}

TEST_CASE("a thousand reloads of a rule file leave memory flat") {
  const api::Workbench workbench;
  for (int i = 0; i < 50; ++i) run_with_own_rules(workbench, i);
  const size_t before = bytes_in_use();
  int right = 0;
  for (int i = 50; i < 1050; ++i) {
    right += run_with_own_rules(workbench, i) == "7 " + std::to_string(i);
  }
  CHECK(right == 1000);
  CHECK(bytes_in_use() < before + 50'000);
}

TEST_CASE("an optimization tells of its firings, also if it was not asked to keep them") {
  const api::Workbench workbench;
  api::OptimizeOptions options;
  options.rule_texts = {kUnsound};
  const api::Optimization result = workbench.optimize(api::Input::from_text(kJoin), options);
  const std::vector<api::Firing> firings = result.firings();
  REQUIRE(firings.size() == 1);
  CHECK(firings[0].origin == "<rules>:2");
  CHECK(firings[0].before.operands("input")[0] == firings[0].after);
  CHECK(workbench.root(firings[0].plan) == workbench.root(result.plan()));
  const api::Verification verification = result.verify(joined_on(1));
  CHECK(verification.rule == "unfiltered");
  CHECK_FALSE(verification.ok);
}

TEST_CASE("a listener hears warnings, and can end a call") {
  struct Stop {};
  std::vector<api::Warning> warnings;
  const api::Workbench workbench(
      {.warning = [&](const api::Warning& one) { warnings.push_back(one); },
       .poll =
           [polls = 0]() mutable {
             if (++polls == 100) throw Stop();
           }});
  const api::Optimization endless =
      workbench.optimize(api::Input::from_text("declare function local:f($n) {\nFOR $i in 1 to $n "
                                               "return sum(local:f($i - 1)) }; local:f(99)"));
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].place->line == 2);
  CHECK_THROWS_AS(endless.run(), Stop);
  CHECK(workbench.optimize(api::Input::from_text("1 + 1")).run().xml == "2");
}

TEST_CASE("a workbench holds a run to its limit on memory") {
  const api::Optimization growing =
      api::Workbench({}, size_t{400} << 20)
          .optimize(api::Input::from_text(
              "declare function local:f($s) { local:f(($s, 1 to 1000)) }; local:f(1)"));
  CHECK_THROWS_WITH(growing.run(), Catch::Contains("more than 400 MB of memory"));
}

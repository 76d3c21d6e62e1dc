#include <catch2/catch.hpp>
#include <filesystem>

#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "runtime/base/error.h"

using namespace xqopt;

TEST_CASE("each file in rejected/ fails with the message in its last line") {
  size_t files = 0;
  for (const auto& file : std::filesystem::directory_iterator("tests/rules/engine/rejected")) {
    const std::string text = read_source(file.path())->text;
    const std::string expected = text.substr(text.rfind("\n# ") + 3);
    std::string actual = "accepted";
    try {
      load_rules("nal", {file.path()});
    } catch (const Error& error) {
      actual = error.report().substr(0, error.report().find('\n') + 1);
    }
    const std::string folder = "tests/rules/engine/rejected/";
    while (actual.find(folder) != std::string::npos) {
      actual.erase(actual.find(folder), folder.size());
    }
    CHECK(actual == expected);
    ++files;
  }
  CHECK(files > 40);
}

TEST_CASE("phases order their rules by priority, and no rule is left without a phase") {
  const RuleSet rules = load_rules("nal", {}, {make_source("mine.rules", R"(
rule low: Sequence(?a) => ?a
rule high priority 2: DocOrder(?a) => ?a
rule unlisted: Root(?a) => ?a
phase first: once top-down { low, high }
)")});
  REQUIRE(rules.phases.size() == 2);
  CHECK(rules.phases[0].strategy() == "once top-down");
  CHECK(rules.phases[0].rules[0]->name == "high");
  CHECK(rules.phases[1].name == "mine");
  CHECK(rules.phases[1].rules[0]->name == "unlisted");
}

TEST_CASE("a file that is named twice is loaded once") {
  CHECK(load_rules("nal", {"default", "joins", "rules/nal/joins.rules"}).rules.size() ==
        load_rules("nal", {"default"}).rules.size());
}

TEST_CASE("a plan is told from a query by its algebra line") {
  for (const char* text :
       {"algebra nal 1", "# a\n\nformat 1\n algebra\t core\n1", "algebra\u00A0rel"}) {
    CHECK(is_plan({"input", text}));
  }
  for (const char* text : {"algebra", "algebra div 2", "algebracore", "format ", "#", ""}) {
    CHECK_FALSE(is_plan({"input", text}));
  }
}

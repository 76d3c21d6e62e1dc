#include <catch2/catch.hpp>
#include <csignal>

#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/queries.h"
#include "rules/engine/checking/workers.h"

namespace xqopt::check {
namespace {

Plan plan_of(const std::string& query) { return read_query(make_source("q", query)); }

TEST_CASE("generated queries are valid, and most give a result") {
  constexpr int kQueries = 150;
  int with_result = 0;
  for (int i = 0; i < kQueries; ++i) {
    Random random(7, i);
    const std::string text = generate_query(random, 16).text();
    INFO(text);
    const Sample sample = plain_sample(random);
    with_result += Runner(plan_of(text)).run(sample.context()).has_result() ? 1 : 0;
  }
  CHECK(with_result > kQueries * 9 / 10);
}

TEST_CASE("guided documents meet what a query asks for") {
  for (const char* query : {
           "/a/b/c/d/e/f/@g = 'deep'",
           "//x[7]",
           "//x/x/x",
           "//x[@n * 3 = 111]",
           "//x[@n != @n + 0]",
           "//x[. = 1 and string(.) != '1']",
           "//x[deep-equal(., following-sibling::x[1])][y]",
           "//x[xs:date(@d) < xs:date('2000-01-01')]",
           "//x/ancestor::y/preceding-sibling::z",
           "//x/comment()",
           "//x[matches(@c, '^[A-Z]{2}-\\d+$')]",
           "//x[string-length(@c) = 17]",
           "//x[. = 'gold'][not(text() = 'gold')]",
           "/r/*[local-name() = 'item'][name() != 'item']",
           "declare namespace p = 'urn:p'; /p:a/*:b/@p:c",
           "doc('one.xml')/a/@k = doc('two.xml')/b/@k",
           "collection('all')/a/b",
           "declare variable $d external; $d/a/b",
           "declare variable $g := /a/b; $g/c/d/e",
           "declare function local:f($p) { $p/c/d }; local:f(/a/b)/e",
           "declare variable $v external; $v = 'given'",
       }) {
    const Runner runner(plan_of(query));
    Hints hints;
    hints.add(runner.plan());
    bool is_met = false;
    for (int i = 0; i < 2000 && !is_met; ++i) {
      Random random(1, i);
      const Sample sample = guided_sample(hints, {}, random);
      const Outcome outcome = runner.run(sample.context());
      is_met =
          !outcome.items.empty() && (outcome.items[0].is_node() || outcome.items[0].as_boolean());
    }
    INFO(query);
    CHECK(is_met);
  }
}

TEST_CASE("a tree is written as it was read") {
  const std::string xml =
      R"(<p:a xmlns:p="urn:p" k="&quot;&#xA;"><b xmlns="urn:b"><c xmlns=""/></b>&lt;&#xD;<!--c--><?t d?></p:a>)";
  CHECK(XmlNode::copy_of(*parse_document(xml)).to_xml() == xml);
}

TEST_CASE("a crash fails one task, and results keep their order") {
  std::string seen;
  const auto work = [](size_t task) {
    note_activity("at task " + std::to_string(task));
    if (task == 1) std::raise(SIGKILL);
    return std::vector<std::string>{"", std::to_string(task)};
  };
  run_tasks(4, 3, work, [&](size_t task, const TaskResult& result) {
    seen += result.fault.empty() ? result.fields.at(1) : "[" + result.fault + "]";
    return task < 2;
  });
  CHECK(seen == "0[Killed\nat task 1]2");
}

}  // namespace
}  // namespace xqopt::check

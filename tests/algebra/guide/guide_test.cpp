// Random paths on small documents whose elements nest in themselves.
#include <unistd.h>

#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "algebra/guide/operators.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"
#include "rules/check/outcome.h"
#include "rules/engine/optimizer.h"
#include "rules/engine/rule_loader.h"
#include "runtime/base/files.h"
#include "runtime/function/context.h"
#include "runtime/guide/guide_file.h"
#include "runtime/shred/shredder.h"

namespace xqopt {
namespace {

class Dice {
 public:
  std::string pick(std::initializer_list<const char*> texts) {
    return texts.begin()[engine_() % texts.size()];
  }

  std::string element(int depth = 0) {
    const std::string name = pick({"a", "a", "b", "b", "c", "p:a"});
    std::string text =
        "<" + name + (depth == 0 ? " xmlns:p='u'" : "") + pick({"", "", " k='1'"}) + ">";
    for (size_t n = depth < 4 ? engine_() % 3 + (depth < 2 ? 1 : 0) : 0; n > 0; --n)
      text += element(depth + 1) + pick({"", "", "", "", "t&amp;", "<!--c-->"});
    return text + "</" + name + ">";
  }

  std::string steps(size_t most) {
    std::string text;
    for (size_t n = 1 + engine_() % most; n > 0; --n) {
      text += pick({"/*",
                    "/*",
                    "/*",
                    "/a",
                    "/a",
                    "/b",
                    "/b",
                    "//a",
                    "//b",
                    "//*",
                    "/..",
                    "/..",
                    "/../..",
                    "/ancestor::a",
                    "/ancestor::*",
                    "/ancestor-or-self::b",
                    "/self::a",
                    "/descendant-or-self::a",
                    "/*:a",
                    "/node()",
                    "/*[b]",
                    "/*[1]",
                    "//@k",
                    "//text()",
                    "/following-sibling::*",
                    "/preceding::b",
                    "/(a | b)"});
    }
    return text;
  }

  std::string query() {
    std::string text = pick(
        {"/*%", "count(/*%)", "for $x in /*% return ($x%, 0)", "for $x in /*% return count($x%)",
         "for $x in /*% return count($x%) + count(/*%)",
         "for $x in /*, $y in $x% return count($y%)",
         "let $x := /*% return (count($x%), count(($x, $x)%))",
         "for $x in /*% return count($x/*/..)", "for $x in /*% return string-join($x%, '-')",
         "for $x in /*% return exactly-one($x%)", "for $x in /*% return zero-or-one($x%)",
         "for $x in /*% where $x% return count($x%)",
         "for $x in //a let $y := (for $z in //b where $z/@k = $x/@k return $z) return count($y%)",
         "for $x in /*% return count(if ($x/@k) then $x% else /*%)", "count(<a>{/*}</a>%)"});
    for (size_t at = 0; (at = text.find('%')) != std::string::npos;) text.replace(at, 1, steps(3));
    return text;
  }

 private:
  std::mt19937 engine_{1};
};

TEST_CASE("a guided plan gives what Core gives, errors included") {
  const std::string algebra = GENERATE("nal", "rel");
  const RuleSet rules = load_rules(algebra, {"default"});
  const Optimizer optimizer(rules);
  const char* const asked = std::getenv("XQOPT_GUIDE_PAIRS");
  std::set<std::string> fired;
  RewriteOptions options;
  options.on_firing = [&](const Firing& firing) { fired.insert(firing.rule->name); };
  Dice dice;
  for (int left = asked != nullptr ? std::stoi(asked) : 300; left > 0; --left) {
    const std::string xml = dice.element();
    const std::string query = dice.query();
    const DocumentPtr document = parse_document(xml);
    DynamicContext context;
    context.context_item = document->node(0);
    const Plan core = read_query(make_source("<query>", query));
    const Plan start = guided::with_own_guides(translate(core, find_algebra(algebra)), context);
    const Plan plan = optimizer.optimize(start, options).plan();
    const check::Comparison comparison =
        check::compare(check::Runner(core), check::Runner(plan), context);
    // A rewrite may skip an error, but a guide must not drop a check that fails.
    const bool hides_error = comparison.before.error && !comparison.before.gave_up &&
                             check::Runner(plan).run(context).has_result();
    if (comparison || hides_error)
      FAIL(query + "\n" + xml + "\n" + to_text(plan.root) + "\n" +
           comparison.describe("core", algebra));
  }
  for (const char* rule : {"merge-steps-down", "fold-count", "remove-impossible-path"})
    CHECK(fired.contains(rule));
}

class CollectedRows final : public RowSink {
 public:
  void name(int32_t id, Name name) override { rows.insert(std::to_string(id) + name.text()); }
  void declaration(int64_t, const NamespaceBinding&) override {}
  void node(const NodeRow& row) override {
    std::string line(row.value.value_or("none"));
    for (const int64_t number :
         std::initializer_list<int64_t>{row.pre, row.size, row.level, row.parent,
                                        kind_number(row.kind), row.name, row.guide}) {
      line += " " + std::to_string(number);
    }
    rows.insert(line);
  }

  std::multiset<std::string> rows;
};

TEST_CASE("streaming, the loaded document and the guide file agree") {
  std::string path = "/tmp/xqopt-guide-XXXXXX";
  ::close(::mkstemp(path.data()));
  Dice dice;
  for (int left = 50; left > 0; --left) {
    const std::string xml = dice.element();
    write_file(path, xml);
    CollectedRows streamed;
    CollectedRows loaded;
    const Guide guide = shred_file(path, "a\"<.xml", streamed);
    const Guide other = shred_document(*parse_document(xml), guide.document, loaded);
    const std::string direct = load_guide(path).fingerprint();
    write_file(path, write_guide(guide));
    const bool agree = streamed.rows == loaded.rows && write_guide(other) == write_guide(guide) &&
                       direct == guide.fingerprint() &&
                       write_guide(load_guide(path)) == write_guide(guide);
    if (!agree) FAIL(xml);
  }
  CHECK(::unlink(path.c_str()) == 0);
}

}  // namespace
}  // namespace xqopt

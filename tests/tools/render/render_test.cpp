#include <catch2/catch.hpp>
#include <set>

#include "algebra/registry.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "runtime/base/error.h"
#include "tools/render/diagram.h"
#include "tools/render/latex.h"
#include "tools/render/presentation.h"
#include "tools/render/rows.h"

namespace xqopt::render {
namespace {

/// `declarations` are those of a rule file.
Term plan_of(const std::string& text, const std::string& algebra = "nal",
             const std::string& declarations = "") {
  const SourcePtr source = make_source("test.plan", text);
  const RuleSet rules = load_rules(algebra, {}, {make_source("test.rules", declarations)});
  return read_plan(syntax::parse_plan(source), rules.signature).root;
}

Term core_of(const std::string& query) {
  return read_query(make_source("test.xq", query), {}).root;
}

std::string text_of(const Box& box) {
  return box.symbol + (box.symbol.empty() ? "" : " ") + plain(box.label);
}

size_t occurrences(const std::string& text, std::string_view part) {
  size_t count = 0;
  for (size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += part.size()) ++count;
  return count;
}

TEST_CASE("a scalar expression reads as the XQuery that it came from") {
  for (const std::string query :
       {"(1 + 2) * 3 - (4 - 5)", "1 - 2 - 3 * 4", "1 = 2 and (3 < 4 or 5 > 6)",
        R"(concat("a""b", "c\d"))", R"(<a b="x{1}y">t<c/>{2}<d e="1"/></a>)",
        "if (1 = 2) then 3 else (4, 5)", "(1 to 3) + 2", "(1 + 2) instance of xs:integer",
        "element {\"a\"} {1}"}) {
    CHECK(text_of(make_box(core_of(query), 200)) == query);
  }
}

TEST_CASE("paths are abbreviated, and their sorts are quiet") {
  const Box sorted = make_box(core_of("/a/@b/../following::c"), 200);
  CHECK(text_of(sorted) == "/aᵈᵈᵒ/@bᵈᵈᵒ/..ᵈᵈᵒ/following::cᵈᵈᵒ");
  CHECK(sorted.label[1].style == Span::Style::Quiet);
  CHECK(text_of(make_box(plan_of("Step[descendant, a](Root(Context))"), 200)) == "//a");
  // The first of all c is not the first c of each b.
  CHECK(text_of(make_box(plan_of("Call[op:item-at](Step[child, c](Step[child, b](Context)), 1)"),
                         200)) == "(./b/c)[1]");
}

TEST_CASE("a line break is one sign, which in a constructor stands for its indentation too") {
  const Term constructor = core_of("<a>\n   b  c\n\n\t{1} d\n</a>");
  const Box box = make_box(constructor, 200);
  CHECK(text_of(box) == "<a>↵b  c↵{1} d↵</a>");
  CHECK(box.label[1].style == Span::Style::Quiet);
  CHECK(box.legends.size() == 1);
  CHECK(text_of(make_box(core_of("concat('a\n\n b', '&#9;')"), 200)) ==
        R"(concat("a↵↵ b", "&#9;"))");
}

TEST_CASE("a grouping sets its keys apart from what it collects") {
  const Term grouping = plan_of(
      "Exists(GroupBy{GroupKey[$k]($x), Collect[$all]($x)}(UnnestMap[$x]{1}(Singleton)))")[0];
  CHECK(text_of(make_box(grouping, 200)) == "Γ key $k: $x\ncollect $all: $x");
  const Panel panel{.plan = grouping};
  CHECK_THAT(draw({&panel, 1}, Format::Dot), Catch::Contains("GroupBy key $k: $x collect $all"));
}

TEST_CASE("LaTeX sets the marks for document order and line breaks, and explains them") {
  const Panel panel{.plan = core_of("<a>b\n{/c}</a>")};
  const std::string latex = to_latex({&panel, 1});
  CHECK_THAT(latex, Catch::Contains(R"(b\ensuremath{\hookleftarrow})") &&
                        Catch::Contains(R"(/c\textsuperscript{ddo})") &&
                        Catch::Contains("in document order") && !Catch::Contains(R"(\&\#)"));
}

TEST_CASE("wide panels wrap into rows of equal length, and into no more than six") {
  const auto columns = [](size_t panels, size_t width) {
    return columns_for(std::vector<size_t>(panels, width));
  };
  CHECK(columns(4, 300) == 4);
  CHECK(columns(4, 400) == 2);
  CHECK(columns(5, 400) == 3);
  CHECK(columns(3, 5000) == 1);
  CHECK(columns(60, 600) == 10);
}

TEST_CASE("a nested block is a reference, also where the label is cut short") {
  const std::string block = "Exists(UnnestMap[$y]{$x}(Singleton))";
  const Term select = plan_of("Exists(Select{And{\"" + std::string(5000, 'x') + "\", " + block +
                              "}}(UnnestMap[$x]{1}(Singleton)))")[0];
  const Box box = make_box(select, 40);
  CHECK(width(box.label) < 50);
  REQUIRE(box.links.size() == 2);
  CHECK((!box.links[0].dependent && box.links[1].dependent && box.links[1].target.is("Exists")));
  CHECK(box.label.back().style == Span::Style::Reference);
}

TEST_CASE("a long constructor is shortened from the inside") {
  const Term term = core_of("<a><b><c>{1234567890}</c><c>{1234567890}</c></b><d>{1}</d></a>");
  CHECK(text_of(make_box(term, 40)) == "<a><b>…</b><d>{1}</d></a>");
}

TEST_CASE("shared subplans are drawn once, and never unfolded") {
  std::string text = "@1 := UnnestMap[$x]{1}(Singleton)\n@101 := Sequence(1, 2)\n";
  for (int i = 2; i <= 60; ++i) {
    for (const auto& [base, op] : {std::pair(0, "Cross"), std::pair(100, "Sequence")}) {
      const std::string below = "@" + std::to_string(base + i - 1);
      text += "@" + std::to_string(base + i) + " := " + op + "(" + below + ", " + below + ")\n";
    }
  }
  const Panel panel{.title = "t", .plan = plan_of(text + "Return{@160}(@60)")};
  CHECK(Diagrams().boxes(panel.plan).size() == 62);
  CHECK(occurrences(draw({&panel, 1}, Format::Dot), "×") == 59);
  CHECK(occurrences(to_latex({&panel, 1}), "\\times") == 59);
}

TEST_CASE("a stage highlights what is new or has moved, and not the way down to it") {
  const std::string left = "UnnestMap[$x]{1}(Singleton)";
  const std::string right = "UnnestMap[$y]{2}(Singleton)";
  const auto changed = [](const std::string& after, const std::string& before) {
    Diagrams diagrams;
    std::set<std::string> texts;
    const auto whole = [](const std::string& part) {
      return plan_of("Return{$x}(Number[$n](" + part + "))");
    };
    for (const Box* box : diagrams.differences(whole(after), whole(before))) {
      texts.insert(text_of(*box));
    }
    return texts;
  };
  const std::string product = "Select{$x}(Cross(" + left + ", " + right + "))";
  CHECK(changed("Join{$x}(" + left + ", " + right + ")", product) == std::set<std::string>{"⋈ $x"});
  CHECK(changed("Cross(Select{$x}(" + left + "), " + right + ")", product).contains("σ $x"));
  CHECK(changed(product, product).empty());
}

TEST_CASE("a pattern is a tree within its operator") {
  const Term match = plan_of(
      "MapToItem{1}(TupleTreePattern[$p, Spine[child, a, Branch[attribute, b], Spine[descendant, "
      "c]]]{Context}(IN))",
      "rsf")[1];
  const Box box = make_box(match, 200);
  CHECK(text_of(box) == "TupleTreePattern $p: .");
  REQUIRE(box.patterns.size() == 1);
  CHECK(plain(pattern_text(box.patterns[0])) == "/a(/@b, //c)");

  const Term annotated = plan_of(
      "Construct{1}(Select{From(Root(Context), Node[child, a, *, $a](Test[$n]{$n}))}(Unit))",
      "tlc")[1];
  CHECK(plain(pattern_text(make_box(annotated, 200).patterns.at(0))) == "/⟨*⟩a $a [$n: $n]");
}

TEST_CASE("an operator of a rule file is shown by its own clauses, or by its name") {
  const auto shown = [](const std::string& clauses) {
    const std::string declaration =
        "algebra nal\noperator Keep[n: number]{test: items}(input: tuples): tuples\n    columns "
        "input\n" +
        clauses + "    = Select{?test}(?input)\n";
    return text_of(
        make_box(plan_of("Exists(Keep[3]{\"t\"}(Singleton))", "nal", declaration)[0], 200));
  };
  CHECK(shown("") == "Keep 3, \"t\"");
  CHECK(shown("    symbol \"κ\"\n    label \"n=2 => two\", \"{{{n}}} {test|bare}\"\n") ==
        "κ {3} t");
  CHECK_THROWS_WITH(shown("    label \"{tset}\"\n"), Catch::Contains("no parameter 'tset'"));
  CHECK_THROWS_WITH(shown("    label \"{test\"\n"), Catch::Contains("is not closed"));
}

TEST_CASE("the clauses of every shipped operator are well formed, and LaTeX knows its symbol") {
  for (const Algebra& algebra : algebras()) {
    const RuleSet rules = load_rules(algebra.name, {});
    for (const Operator* op : rules.signature->operators()) {
      INFO(algebra.name << " " << op->name);
      CHECK_NOTHROW(presentation_of(*op));

      CHECK(latex_symbol(*op).find("\\&\\#x") == std::string::npos);
    }
  }
}

TEST_CASE("LaTeX has the algebra's notation, and a user's text stays text") {
  const Panel panel{
      .plan = plan_of(R"(Exists(Join{"\\input{x} 5% $&#_^~ 中"}(Singleton, Singleton)))")};
  CHECK_THAT(
      to_latex({&panel, 1}),
      Catch::Contains(
          R"({\exists}({\square} \mathbin{{\bowtie}_{\texttt{"\symbol{92}input\symbol{123}x\symbol{125} 5\% )"
          R"(\symbol{36}\&\#\symbol{95}\symbol{94}\symbol{126} \&\#x4E2D;"}}} {\square}))"));
}

TEST_CASE("wrapping loses nothing but spaces, and keeps to its width") {
  const std::string text =
      "$p/profile/interest/@category = $t/ünïcödé" + std::string(50, 'x') + " and <a><b/></a>";
  for (size_t columns = 1; columns < 60; ++columns) {
    std::string joined;
    for (const Text& line : wrap({{text}}, columns)) {
      REQUIRE(width(line) <= columns);
      joined += plain(line);
    }
    std::string expected = text;
    std::erase(expected, ' ');
    std::erase(joined, ' ');
    REQUIRE(joined == expected);
  }
}

}  // namespace
}  // namespace xqopt::render

// The text of scripts. These tests need no q.
#include <catch2/catch.hpp>
#include <cctype>
#include <set>

#include "algebra/rel/q/q.h"
#include "algebra/rel/q/syntax.h"
#include "runtime/base/error.h"
#include "tests/algebra/rel/q/support.h"

namespace xqopt::testing {
namespace {

using Catch::Contains;

std::string script_of(const std::string& query, bool with_rules = true) {
  return q::to_script(rel_plan(query, with_rules), {}, "data/shop.xml.gz");
}

std::string plan_part(const std::string& script) {
  return script.substr(script.find("/ The plan\n"));
}

/// What a function in braces names, apart from the functions within it.
struct Lambda {
  std::set<std::string> parameters;
  std::set<std::string> assigned;
  std::set<std::string> read;
  std::set<std::string> constants;
};

size_t end_of_token(const std::string& text, size_t start) {
  size_t end = start + 1;
  if (text[start] == '"') {
    while (text.at(end) != '"') end += text[end] == '\\' ? 2 : 1;
    return end + 1;
  }
  if (text[start] == '/' && text[start - 1] == '\n') return text.find('\n', start);
  const auto is_word = [&](size_t i) {
    return std::isalnum(text[i]) != 0 || text[i] == '`' || text[i] == '.';
  };
  if (!is_word(start)) return end;
  while (is_word(end) && (text[end] != '`' || text[start] == '`')) ++end;
  return end;
}

/// The functions of a script, and last its top level.
std::vector<Lambda> lambdas_of(const std::string& script) {
  const std::string text = "\n" + script;
  std::vector<Lambda> open(1);
  std::vector<Lambda> closed;
  bool in_parameters = false;
  for (size_t at = 1, end = 0; at < text.size(); at = end) {
    end = end_of_token(text, at);
    const std::string token = text.substr(at, end - at);
    if (token == "{") {
      open.back().constants.insert(std::to_string(at) + token);
      in_parameters = text[end] == '[';
      open.push_back(in_parameters ? Lambda() : Lambda{{"x", "y", "z"}});
    } else if (token == "}") {
      closed.push_back(open.back());
      open.pop_back();
    } else if (token == "]") {
      in_parameters = false;
    } else if (std::isalpha(token[0]) != 0) {
      const bool is_set = text[end] == ':' && text[end + 1] != ':';
      (in_parameters ? open.back().parameters
       : is_set      ? open.back().assigned
                     : open.back().read)
          .insert(token);
    } else if (std::isdigit(token[0]) != 0 || token[0] == '"' || token[0] == '`') {
      open.back().constants.insert(token);
    }
  }
  closed.push_back(open.at(0));
  return closed;
}

/// The words of q that scripts use. All of them are in kdb+ and in peachq.
const std::set<std::string> kKeywords = {
    "abs",      "all",   "and",     "any",    "asc",    "bin",    "count", "differ",
    "distinct", "div",   "do",      "each",   "enlist", "except", "exit",  "first",
    "flip",     "floor", "iasc",    "if",     "in",     "key",    "last",  "lower",
    "max",      "maxs",  "min",     "mod",    "neg",    "not",    "null",  "or",
    "raze",     "read1", "reverse", "string", "sum",    "sums",   "sv",    "system",
    "til",      "type",  "upper",   "value",  "vs",     "where",  "while"};

/// The faults that kdb+ would find: a limit passed, or a name that nothing defines.
std::string faults_of(const std::string& script) {
  std::string faults;
  const std::vector<Lambda> lambdas = lambdas_of(script);
  for (const Lambda& lambda : lambdas) {
    size_t globals = 0;
    for (const std::string& name : lambda.read) {
      if (kKeywords.contains(name) || lambda.parameters.contains(name) ||
          lambda.assigned.contains(name)) {
        continue;
      }
      ++globals;
      if (!lambdas.back().assigned.contains(name)) faults += name + " is not defined; ";
    }
    if (&lambda == &lambdas.back()) break;
    if (lambda.parameters.size() > 8) faults += "parameters; ";
    if (lambda.assigned.size() > 23) faults += "locals; ";
    if (globals > 31) faults += "globals; ";
    if (lambda.constants.size() > 95) faults += "constants; ";
  }
  return faults;
}

TEST_CASE("the check of scripts finds what kdb+ rejects") {
  CHECK(faults_of("f:{[a;b;c;d;e;g;h;i;j] a}\n") == "parameters; ");
  CHECK(faults_of("f:{[a] {a+x}}\n") == "a is not defined; ");
  std::string sum = "f:{0";
  for (int i = 1; i < 100; ++i) sum += "+" + std::to_string(i);
  CHECK(faults_of(sum + "}\n") == "constants; ");
}

TEST_CASE("scripts keep to the limits of kdb+, and define all that they name") {
  std::string wide = "<r>";
  std::string deep = "count(//a)";
  std::string joined = "concat(/r";
  for (int i = 0; i < 150; ++i) {
    const std::string name = "e" + std::to_string(i);
    wide += "<" + name + " a='{/r/@" + name + "}'/>";
    deep = "<" + name + ">" + name + "{" + deep + "}</" + name + ">";
    joined += ", '" + name + "'";
  }
  for (const std::string& query : {wide + "</r>", deep, joined + ")"}) {
    CHECK(faults_of(script_of(query, false)).empty());
  }
  for (const QueryCase& each : query_cases()) {
    if (each.is_refused()) continue;
    INFO(each.query);
    CHECK(faults_of(script_of(each.query)) == "");
  }
}

TEST_CASE("text becomes a string on one line") {
  CHECK(q::string_literal("a\"b\\c`d*\n/é") == R"("a\"b\\c`d*\012/\303\251")");
  CHECK(q::string_literal("\"") == R"(enlist "\"")");
  CHECK(q::string_literal("") == "\"\"");
  const std::string plan =
      plan_part(script_of("for $é-1.x in //a return contains($é-1.x, '&#10;exit 0')"));
  CHECK_THAT(plan, Contains(R"("\012exit 0")") && !Contains("é") && !Contains("\nexit 0"));
}

TEST_CASE("a shared table is one statement") {
  const std::string plan = plan_part(script_of("let $a := //item return (count($a), $a)"));
  const size_t step = plan.find("(ELEMENT;\"\";\"item\")");
  REQUIRE(step != std::string::npos);
  CHECK(plan.rfind("(ELEMENT;\"\";\"item\")") == step);
}

TEST_CASE("sources are named as the shredder names their files") {
  CHECK_THAT(script_of("/, doc('a/x.xml'), doc('b/x.xml'), doc('a/../a/x.xml')"),
             Contains("\nloadSources (\"shop\";enlist \"x\";\"x-2\")\n"));
}

TEST_CASE("a refusal names the construct and its place") {
  try {
    script_of("1,\ntokenize(/r, 'a')");
    FAIL("a script was written");
  } catch (const Error& error) {
    CHECK_THAT(error.report(),
               Contains("query.xq:2:") && Contains("cannot express the function tokenize#2"));
  }
  CHECK_THROWS_WITH(q::to_script(core_plan("1"), {}, ""), Contains("use -a rel"));
}

}  // namespace
}  // namespace xqopt::testing

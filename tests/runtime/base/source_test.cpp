#include "runtime/base/source.h"

#include <catch2/catch.hpp>

#include "runtime/base/error.h"
#include "runtime/base/stack.h"

using namespace xqopt;
using namespace std::string_view_literals;

TEST_CASE("a source reads the same however it was saved") {
  const auto bytes = GENERATE("é\n1"sv, "\xEF\xBB\xBFé\r\n1"sv, "é\r1"sv,
                              "\xFF\xFE\xE9\0\n\0\x31\0"sv, "\0\xE9\0\n\0\x31"sv);
  CHECK(make_source("q", bytes)->text == "é\n1");
}

TEST_CASE("a legacy code page needs a declaration") {
  CHECK_THROWS_WITH(make_source("q", "'caf\xE9'"), Catch::Contains("save it as UTF-8"));
  CHECK_THAT(make_source("q", "xquery version '1.0' encoding 'ISO-8859-1'; 'caf\xE9'")->text,
             Catch::EndsWith("'café'"));
}

TEST_CASE("bytes that encode no character are refused") {
  const auto bytes = GENERATE("\xF6\x8C\x96\x94", "\xF4\x90\x80\x80", "\xED\xA0\x80", "\xC0\x80");
  CHECK_THROWS_WITH(make_source("q", bytes), Catch::Contains("not valid UTF-8"));
}

TEST_CASE("an error shows its place, its line and a caret") {
  const Error error("XPST0003", "what is wrong", {make_source("q.xq", "1,\né + +"), 8, 9});
  CHECK(error.report() == "q.xq:2:5: error XPST0003: what is wrong\n  é + +\n      ^\n");
}

TEST_CASE("only a near name is suggested") {
  CHECK(suggestion("Selct", {"Sort", "Select"}) == "; did you mean 'Select'?");
  CHECK(suggestion("Banana", {"Sort", "Select"}).empty());
}

TEST_CASE("endless recursion ends in a limit error") {
  std::function<int(int)> descend = [&](int depth) {
    check_stack();
    volatile char ballast[1 << 14] = {};
    return descend(depth + 1) + ballast[depth % 8];
  };
  CHECK_THROWS_AS(descend(0), LimitError);
}

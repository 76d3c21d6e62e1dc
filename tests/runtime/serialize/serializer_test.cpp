#include <catch2/catch.hpp>

#include "runtime/serialize/deep_equal.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

TEST_CASE("serialized XML reads back as it was") {
  for (
      const std::string text :
      {R"(<a b="&lt;&amp;&quot;&#xA;&#x9;'">&lt;&amp;&gt;&#xD;"é€§&#x7F;&#x9F;&#x2028;<!--c--><?p d?></a>)",
       R"(<a xmlns="u" xmlns:p="v"><b xmlns="" p:c="1"/><p:d xmlns:p="w"/><p:e/></a>)"}) {
    CHECK(serialize(items(text)) == text);
  }
  const std::string long_text = "<a>" + std::string(200'000, 'x') + "&amp;</a>";
  CHECK(serialize(items(long_text)) == long_text);
}

TEST_CASE("a subtree is written with the namespaces in scope") {
  const Document& document = xml("<a xmlns:p='u' k='1'><b/></a>").document();
  CHECK(serialize(Sequence{document.node(3)}) == "<b xmlns:p=\"u\"/>");
  CHECK(outcome([&] { return serialize(Sequence{document.node(2)}); }) == "SENR0001");
  CHECK(display(document.node(2)) == "k=\"1\"");
}

TEST_CASE("only adjacent atomic values are separated") {
  CHECK(serialize(items("integer:1|a<|<b/>|c||d")) == "1 a&lt;<b/>c  d");
}

TEST_CASE("deep equality looks at structure") {
  CHECK(deep_equal(items("<a x='1' y='2'><!--c--><b/></a>"), items("<a y='2' x='1'><b/></a>")));
  CHECK_FALSE(deep_equal(items("<a><b/><c/></a>"), items("<a><b><c/></b></a>")));
  CHECK_FALSE(deep_equal(items("<a x='1'/>"), items("<a x='2'/>")));
  CHECK_FALSE(
      deep_equal(items("<a><!--c--></a>"), items("<a/>"), {.comments_and_instructions = true}));
  CHECK(deep_equal(items("integer:1|double:NaN"), items("double:1|float:NaN")));
  CHECK_FALSE(deep_equal(items("integer:1"), items("double:1"), {.exact_types = true}));
}

}  // namespace
}  // namespace xqopt::testing

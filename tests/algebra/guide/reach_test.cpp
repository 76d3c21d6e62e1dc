#include "runtime/guide/reach.h"

#include <catch2/catch.hpp>

namespace xqopt {
namespace {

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

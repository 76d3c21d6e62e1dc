#include "runtime/document/tree_builder.h"

#include <catch2/catch.hpp>

#include "runtime/document/order.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

using Fill = std::function<void(TreeBuilder&)>;

Item element(const char* name, const Fill& fill, const ConstructionMode& mode = {}) {
  TreeBuilder builder(mode);
  builder.start_element(Name::parse(name));
  fill(builder);
  builder.end();
  return builder.finish();
}

std::string built(const Fill& fill) {
  return outcome([&] { return show(element("a", fill)); });
}

void nothing(TreeBuilder&) {}

TEST_CASE("content is joined and merged") {
  const Item a = element("a", [](TreeBuilder& builder) {
    builder.content(items("integer:1|x"));
    builder.content(items("y"));
    builder.start_document();
    builder.content(items("z|<b>c</b>"));
    builder.end();
    builder.text("");
  });
  CHECK(show(a) == "<a>1 xyz<b>c</b></a>");
  CHECK(a.document().size(a.pre()) == 3);
  CHECK(string_value(a) == "1 xyzc");
  const size_t used = Heap::current().used();
  CHECK(string_value(a).data() == string_value(a).data());
  CHECK(Heap::current().used() == used);
}

TEST_CASE("attributes keep XQuery's rules") {
  const auto after = [](const Fill& before) {
    return built([&](TreeBuilder& builder) {
      before(builder);
      builder.attribute(Name::parse("Q{u}p:k"), "1");
    });
  };
  CHECK(after([](TreeBuilder& b) { b.text("x"); }) == "XQTY0024");
  CHECK(after([](TreeBuilder& b) { b.attribute(Name::parse("xmlns"), "u"); }) == "XQDY0044");
  CHECK(after([](TreeBuilder& b) { b.start_document(); }) == "XPTY0004");
  CHECK(after([](TreeBuilder& b) { b.attribute(Name::parse("Q{u}q:k"), ""); }) == "XQDY0025");
  CHECK(after([](TreeBuilder& b) { b.text(""); }) == R"(<a xmlns:p="u" p:k="1"/>)");
  CHECK(after([](TreeBuilder& b) { b.attribute(Name::parse("Q{v}p:k"), "0"); }) ==
        R"(<a xmlns:p="v" xmlns:p_1="u" p:k="0" p_1:k="1"/>)");
}

TEST_CASE("building in place gives the same namespaces as copying, in every mode") {
  const NamespaceBinding unused = NamespaceBinding::parse("q=v");
  const Fill inner = [&](TreeBuilder& builder) {
    builder.start_element(Name::parse("b"), {&unused, 1});
    builder.end();
  };
  for (const auto& [preserve, inherit, expected] :
       {std::tuple(true, true, "qp"), {true, false, "q"}, {false, true, "p"}, {false, false, ""}}) {
    const ConstructionMode mode{preserve, inherit};
    const Fill copying = [&](TreeBuilder& builder) {
      TreeBuilder apart(mode);
      inner(apart);
      builder.add(apart.finish());
    };
    for (const Fill& fill : {inner, copying}) {
      const Item a = element("Q{u}p:a", fill, mode);
      std::string prefixes;
      for (const auto& binding : a.document().in_scope_namespaces(a.pre() + 1)) {
        prefixes += binding.prefix;
      }
      CHECK(prefixes == expected);
    }
  }
}

TEST_CASE("a tree is copied within its own store while that grows") {
  Item tree = element("a", [](TreeBuilder& builder) { builder.text("x"); });
  for (int i = 0; i < 10; ++i) {
    tree = element("a", [&](TreeBuilder& builder) { builder.content(Sequence{tree, tree}); });
  }
  CHECK(string_value(tree) == std::string(1024, 'x'));
  CHECK(tree.document().level(tree.document().end(tree.pre()) - 1) == 11);
}

TEST_CASE("trees stand in the order of their creation, and asking for it is noted") {
  Heap heap;
  const Heap::Scope scope(heap);
  Item second;
  const Item first = element("first", [&](TreeBuilder& builder) {
    second = element("second", nothing);
    builder.text("x");
  });
  const Item third = element("third", nothing);
  Sequence nodes{first.document().node(first.pre() + 1), first};
  sort_nodes(nodes);
  CHECK_FALSE(heap.consulted_tree_order());
  nodes = {first, third};
  sort_nodes(nodes);
  CHECK(heap.consulted_tree_order());
  nodes = {third, second, first, second};
  sort_nodes(nodes);
  CHECK(show(nodes) == "<first>x</first>|<second/>|<third/>");
}

}  // namespace
}  // namespace xqopt::testing

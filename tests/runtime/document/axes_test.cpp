#include "runtime/document/axes.h"

#include <rapidcheck.h>

#include <catch2/catch.hpp>

#include "runtime/document/order.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

/// Any numbers make a document.
std::string document_of(const std::vector<uint8_t>& choices) {
  std::string text = "<a xmlns:p='u' xmlns:q='u'>";
  std::vector<std::string> open{"a"};
  for (const uint8_t choice : choices) {
    if (choice % 5 < 2) {
      open.emplace_back(std::array{"a", "b", "p:a", "q:a"}[choice / 5 % 4]);
      text += "<" + open.back() + (choice % 5 == 0 ? " a='' p:a=''>" : ">");
    } else if (choice % 5 < 4 && open.size() > 1) {
      text += "</" + open.back() + ">";
      open.pop_back();
    } else {
      text += "t";
    }
  }
  for (; !open.empty(); open.pop_back()) text += "</" + open.back() + ">";
  return text;
}

bool is_above(const Document& document, Pre upper, Pre lower) {
  while (lower != Document::kNone && document.parent(lower) != upper) {
    lower = document.parent(lower);
  }
  return lower != Document::kNone;
}

/// The definition of each axis, from the parent relation alone.
bool on_axis(const Document& d, Axis axis, Pre context, Pre node) {
  const bool attribute = d.kind(node) == NodeKind::Attribute;
  const bool sibling =
      !attribute && d.kind(context) != NodeKind::Attribute && d.parent(node) == d.parent(context);
  switch (axis) {
    case Axis::Child: return !attribute && d.parent(node) == context;
    case Axis::Attribute: return attribute && d.parent(node) == context;
    case Axis::Self: return node == context;
    case Axis::Parent: return d.parent(context) == node;
    case Axis::Descendant: return !attribute && is_above(d, context, node);
    case Axis::DescendantOrSelf:
      return node == context || on_axis(d, Axis::Descendant, context, node);
    case Axis::Ancestor: return is_above(d, node, context);
    case Axis::AncestorOrSelf: return node == context || is_above(d, node, context);
    case Axis::FollowingSibling: return sibling && node > context;
    case Axis::PrecedingSibling: return sibling && node < context;
    case Axis::Following: return !attribute && node > context && !is_above(d, context, node);
    default: return !attribute && node < context && !is_above(d, node, context);
  }
}

bool same_nodes(Items left, Items right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    std::mem_fn(&Item::identical));
}

bool steps_agree(Axis axis, const NodeTest& test, Items contexts) {
  const Document& document = contexts[0].document();
  Sequence all;
  for (const Item context : contexts) {
    Sequence expected;
    for (Pre pre = 0; pre < document.node_count(); ++pre) {
      if (test.matches(document, pre) && on_axis(document, axis, context.pre(), pre)) {
        expected.push_back(document.node(pre));
      }
    }
    const size_t start = all.size();
    step(axis, test, context, all);
    for (const bool backward : {false, true}) {
      Sequence walked;
      Item reached;
      walk_axis(axis, test, context, backward, reached, [&] {
        walked.push_back(reached);
        return true;
      });
      if (backward) std::reverse(walked.begin(), walked.end());
      if (!same_nodes(walked, expected)) return false;
    }
    const std::optional<Item> first = first_on_axis(axis, test, context);
    if (!same_nodes(all.from(start), expected) ||
        count_on_axis(axis, test, context) != expected.size() ||
        (first ? !first->identical(expected[0]) : !expected.empty())) {
      return false;
    }
  }
  sort_nodes(all);
  Sequence joined;
  staircase_join(axis, test, contexts, joined);
  return in_document_order(all) && same_nodes(joined, all);
}

TEST_CASE("every way to take a step agrees with the definition of its axis") {
  CHECK(rc::check([] {
    const auto bytes = rc::gen::resize(100, rc::gen::arbitrary<uint8_t>());
    const auto choices = *rc::gen::scale(2.0, rc::gen::container<std::vector<uint8_t>>(bytes));
    const DocumentPtr document = parse_document(document_of(choices));
    Sequence contexts;
    for (const uint8_t pick : *rc::gen::container<std::vector<uint8_t>>(5, bytes)) {
      contexts.push_back(document->node(pick % document->node_count()));
    }
    for (int number = 0; number <= static_cast<int>(Axis::Preceding); ++number) {
      const auto axis = static_cast<Axis>(number);
      for (const char* test : {"node()", "a", "Q{u}a"}) {
        RC_ASSERT(steps_agree(axis, NodeTest::parse(test, axis), contexts));
      }
    }
  }));
}

TEST_CASE("node tests select by kind and name") {
  const Item root = xml("<r xmlns:p='u'><a/><p:a/><a xmlns='u'/><p:b/>t<!--c--><?a x?></r>");
  for (const auto& [test, count] :
       std::initializer_list<std::pair<const char*, size_t>>{{"node()", 7},
                                                             {"*", 4},
                                                             {"a", 1},
                                                             {"Q{u}a", 2},
                                                             {"*:a", 3},
                                                             {"Q{u}*", 3},
                                                             {"Q{}*", 1},
                                                             {"text()", 1},
                                                             {"element(Q{u}b)", 1},
                                                             {"processing-instruction(a)", 1}}) {
    CAPTURE(test);
    CHECK(count_on_axis(Axis::Child, NodeTest::parse(test), root) == count);
  }
  CHECK(NodeTest::parse("document-node(element(r))").matches(document_root(root)));
  CHECK_FALSE(NodeTest::parse("document-node(element(a))").matches(document_root(root)));
  CHECK_THROWS_AS(NodeTest::parse("text(a)"), Error);
}

TEST_CASE("set operations sort their operands") {
  const Document& d = xml("<r><a/><b/><c/></r>").document();
  const auto combined = [&](SetOperation operation) {
    Sequence out;
    combine_nodes(operation, Sequence{d.node(3), d.node(2), d.node(3)},
                  Sequence{d.node(4), d.node(3)}, out);
    return show(out);
  };
  CHECK(combined(SetOperation::Union) == "<a/>|<b/>|<c/>");
  CHECK(combined(SetOperation::Intersect) == "<b/>");
  CHECK(combined(SetOperation::Except) == "<a/>");
}

}  // namespace
}  // namespace xqopt::testing

#include "runtime/guide/reach.h"

#include <algorithm>
#include <iterator>

#include "runtime/base/error.h"

namespace xqopt {
namespace {

/// How many classes a step may visit.
constexpr uint64_t kWorkPerStep = 2'000'000;
constexpr uint64_t kWorkPerClass = 64;

uint64_t capped_sum(uint64_t a, uint64_t b) {
  return a > Reach::kUnbounded - b ? Reach::kUnbounded : a + b;
}

uint64_t capped_product(uint64_t a, uint64_t b) {
  return b != 0 && a > Reach::kUnbounded / b ? Reach::kUnbounded : a * b;
}

void append_children(const Guide& guide, ClassId parent, bool attributes, Classes& out) {
  for (const ClassId child : guide[parent].children) {
    if ((guide[child].kind == NodeKind::Attribute) == attributes) out.push_back(child);
  }
}

/// A node test on classes.
class ClassTest {
 public:
  /// Nothing if the test is malformed, or looks at more than a node's kind and name.
  static std::optional<ClassTest> parse(std::string_view text, Axis axis) {
    try {
      const NodeTest test = NodeTest::parse(text, axis);
      if (test.is_simple() || !text.ends_with(')')) return ClassTest(test, text);
    } catch (const Error&) {
      // The step raises it when it runs.
    }
    return std::nullopt;
  }

  bool passes(const GuideClass& candidate) const {
    if (test_.kind() && *test_.kind() != candidate.kind) return false;
    if (test_.is_simple()) return !test_.name() || test_.name() == candidate.name;
    if (text_.starts_with("*:")) return candidate.name.local() == text_.substr(2);
    return candidate.name.uri() ==
           (text_ == "xml:*" ? kXmlNamespace : text_.substr(2, text_.size() - 4));
  }

 private:
  ClassTest(const NodeTest& test, std::string_view text) : test_(test), text_(text) {}

  NodeTest test_;
  std::string_view text_;
};

bool goes_down(Axis axis) { return axis <= Axis::Self; }
bool goes_up(Axis axis) { return axis >= Axis::Parent && axis <= Axis::AncestorOrSelf; }

/// How many nodes of class `to` lie on an axis from one node of class `from`.
Reach nodes_between(const Guide& guide, ClassId from, ClassId to, Axis axis) {
  Reach each = Reach::between(1, 1);
  const auto count = static_cast<double>(guide[to].count);
  if (goes_down(axis)) {
    for (ClassId at = to; at != from; at = guide[at].parent) {
      each.least = capped_product(each.least, guide[at].min);
      each.most = std::min(capped_product(each.most, guide[at].max), guide[to].count);
    }
    each.expected = count / static_cast<double>(guide[from].count);
  } else if (!goes_up(axis)) {
    const bool is_sibling = axis == Axis::FollowingSibling || axis == Axis::PrecedingSibling;
    each = Reach::between(0, is_sibling ? guide[to].max : guide[to].count);
    each.expected = count / 2 / static_cast<double>(is_sibling ? guide[guide[to].parent].count : 1);
  }
  return each;
}

}  // namespace

Classes classes_on_axis(const Guide& guide, ClassId from, Axis axis) {
  Classes found;
  switch (axis) {
    case Axis::Self: break;
    case Axis::Child:
    case Axis::Attribute: append_children(guide, from, axis == Axis::Attribute, found); break;
    case Axis::Following:
    case Axis::Preceding:
    case Axis::Descendant:
    case Axis::DescendantOrSelf:
      append_children(guide, goes_down(axis) ? from : 0, false, found);
      for (size_t i = 0; i < found.size(); ++i) append_children(guide, found[i], false, found);
      break;
    case Axis::Parent:
      if (from != 0) found.push_back(guide[from].parent);
      break;
    case Axis::Ancestor:
    case Axis::AncestorOrSelf:
      for (ClassId at = from; at != 0;) found.push_back(at = guide[at].parent);
      break;
    case Axis::FollowingSibling:
    case Axis::PrecedingSibling:
      if (from != 0 && guide[from].kind != NodeKind::Attribute) {
        append_children(guide, guide[from].parent, false, found);
      }
      break;
  }
  if (axis == Axis::Self || axis == Axis::DescendantOrSelf || axis == Axis::AncestorOrSelf) {
    found.push_back(from);
  }
  std::ranges::sort(found);
  return found;
}

Reach Reach::between(uint64_t least, uint64_t most) {
  return Reach{.least = least, .most = most}.tightened();
}

Reach Reach::of_document(const Guide& guide, uint64_t document) {
  return Reach{.least = 1, .most = 1, .guide = &guide, .document = document, .classes = {0}}
      .tightened();
}

uint64_t Reach::nodes_in_classes() const {
  uint64_t total = 0;
  for (const ClassId id : classes) total = capped_sum(total, (*guide)[id].count);
  return total;
}

Reach Reach::tightened() const {
  Reach tight = *this;
  tight.distinct |= most <= 1;
  if (has_classes()) {
    const uint64_t total = nodes_in_classes();
    tight.covers |= total == 1 && least > 0;
    if (tight.covers) tight.least = std::max(least, total);
    if (tight.distinct || total == 0) tight.most = std::min(most, total);
  }
  tight.expected = std::min(std::max(expected, static_cast<double>(tight.least)),
                            static_cast<double>(tight.most));
  return tight;
}

bool Reach::may_nest() const {
  if (!has_classes()) return true;
  return std::ranges::any_of(classes, [&](ClassId at) {
    while (at != 0) {
      if (std::ranges::binary_search(classes, at = (*guide)[at].parent)) return true;
    }
    return false;
  });
}

Reach Reach::step(Axis axis, std::string_view test, const std::optional<Classes>& only) const {
  const std::optional<ClassTest> wanted = ClassTest::parse(test, axis);
  if (!has_classes() || !wanted) return {.expected = expected};
  Reach each{.least = kUnbounded, .most = 0, .expected = 0};  // From any one node.
  uint64_t from_all = 0;  // From every node of the classes, on a vertical axis.
  const auto contexts = static_cast<double>(nodes_in_classes());
  std::vector<bool> is_reached(guide->classes.size(), false);
  bool has_one_source = goes_down(axis);
  // Where classes nest, the work is cubic in the depth of the document.
  const uint64_t most_work = kWorkPerStep + kWorkPerClass * guide->classes.size();
  uint64_t work = 0;
  for (const ClassId from : classes) {
    Reach own{.most = 0, .expected = 0};
    for (const ClassId to : classes_on_axis(*guide, from, axis)) {
      if (++work > most_work) return {.expected = expected};
      if (!wanted->passes((*guide)[to]) || (only && !std::ranges::binary_search(*only, to))) {
        continue;
      }
      if (goes_down(axis)) work += (*guide)[to].level - (*guide)[from].level;
      own = own.followed_by(nodes_between(*guide, from, to, axis));
      from_all = capped_sum(from_all, (*guide)[goes_down(axis) ? to : from].count);
      has_one_source = has_one_source && !is_reached[to];
      is_reached[to] = true;
    }
    each.least = std::min(each.least, own.least);
    each.most = std::max(each.most, own.most);
    each.expected += own.expected * static_cast<double>((*guide)[from].count) / contexts;
  }
  Reach result{capped_product(least, std::min(each.least, each.most)),
               capped_product(most, each.most), expected * each.expected, guide, document};
  for (ClassId id = 0; id < is_reached.size(); ++id) {
    if (is_reached[id]) result.classes.push_back(id);
  }
  if (covers && distinct && (goes_down(axis) || goes_up(axis))) {
    result.least = result.most = from_all;
  }
  result.covers = covers && goes_down(axis);
  result.distinct = most <= 1 || (distinct && has_one_source);
  return result.tightened();
}

Reach Reach::without_duplicates() const {
  Reach result = *this;
  if (!distinct) result.least = std::min<uint64_t>(least, 1);
  result.distinct = true;
  return result.tightened();
}

Reach Reach::one_item() const { return Reach{1, 1, 1, guide, document, classes}.tightened(); }

Reach Reach::some(double share) const {
  return Reach{0, most, expected * share, guide, document, classes, false, distinct}.tightened();
}

Reach Reach::expecting(double number) const {
  Reach result = *this;
  result.expected = number;
  return result.tightened();
}

Reach Reach::number_only() const { return Reach{least, most, expected, guide}.tightened(); }

Reach Reach::for_each(const Reach& loop) const {
  return Reach{capped_product(least, loop.least),
               capped_product(most, loop.most),
               expected * loop.expected,
               guide != nullptr ? guide : loop.guide,
               document,
               classes,
               covers && loop.least > 0,
               distinct && loop.most <= 1}
      .tightened();
}

Reach Reach::either(const Reach& other) const {
  Reach result{std::min(least, other.least), std::max(most, other.most),
               (expected + other.expected) / 2, guide != nullptr ? guide : other.guide};
  if (has_classes() && document == other.document) {
    result.document = document;
    std::ranges::set_union(classes, other.classes, std::back_inserter(result.classes));
  } else if (most == 0 || other.most == 0) {
    const Reach& filled = most == 0 ? other : *this;
    result.document = filled.document;
    result.classes = filled.classes;
    if (filled.has_classes()) result.guide = filled.guide;
  }
  return result.tightened();
}

Reach Reach::followed_by(const Reach& other) const {
  Reach result = either(other);
  result.least = capped_sum(least, other.least);
  result.most = capped_sum(most, other.most);
  result.expected = expected + other.expected;
  result.covers = result.has_classes() && covers && other.covers;
  result.distinct = false;
  return result.tightened();
}

}  // namespace xqopt

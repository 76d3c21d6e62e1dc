#include "algebra/facts/scalar_facts.h"

#include <algorithm>
#include <cctype>

#include "algebra/core/scalar.sig.h"
#include "algebra/facts/tuple_facts.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

using namespace kinds;

Kinds kinds_of_test(const NodeTest& test) {
  if (!test.kind()) return kNode;
  switch (*test.kind()) {
    case NodeKind::Document: return kDocument;
    case NodeKind::Element: return kElement;
    case NodeKind::Attribute: return kAttribute;
    case NodeKind::Text: return kText;
    default: return kOtherNode;
  }
}

Kinds kinds_of_atomic(Type type) {
  if (type == Type::AnyAtomic) return kAtomic;
  if (type == Type::Numeric) return kNumeric;
  if (type == Type::Decimal) return kInteger | kDecimal;
  if (type == Type::UntypedAtomic) return kUntyped;
  if (type == Type::Boolean) return kBoolean;
  if (is_integer(type)) return kInteger;
  if (is_floating(type)) return kFloating;
  return is_string(type) ? kString : kOtherAtomic;
}

Kinds kinds_on_axis(Axis axis, Kinds input) {
  switch (axis) {
    case Axis::Self: return input;
    case Axis::Attribute: return kAttribute;
    case Axis::Parent:
    case Axis::Ancestor: return kElement | kDocument;
    case Axis::AncestorOrSelf: return kElement | kDocument | input;
    case Axis::DescendantOrSelf: return kElement | kText | kOtherNode | input;
    default: return kElement | kText | kOtherNode;
  }
}

ItemFacts one(Kinds kind) { return ItemFacts::of(Count::one(), kind); }

bool are_comparable(const ItemFacts& left, const ItemFacts& right) {
  for (const Kinds family : {Kinds{kUntyped | kString}, kNumeric, kBoolean}) {
    if (left.atomized().only(family) && right.atomized().only(family)) {
      return left.only(kItem) && right.only(kItem);
    }
  }
  return false;
}

void infer_compare(const Occurrence& occurrence, Facts& facts) {
  const std::string& symbol = occurrence.term().operand(param::comparison).text();
  const ItemFacts& left = occurrence.operand(param::left).items;
  const ItemFacts& right = occurrence.operand(param::right).items;
  const bool of_nodes = symbol == "is" || symbol == "<<" || symbol == ">>";
  const bool general = !of_nodes && std::isalpha(static_cast<unsigned char>(symbol[0])) == 0;
  const Count pairs = left.count * right.count;
  facts.items = ItemFacts::of(general ? Count::one() : Count{pairs.least, 1}, kBoolean);
  facts.may_fail |=
      of_nodes ? !left.only(kNode) || !right.only(kNode) : !are_comparable(left, right);
  facts.may_fail |= !general && !(left.count.at_most_one() && right.count.at_most_one());
}

void infer_arithmetic(const Occurrence& occurrence, Facts& facts) {
  const std::string& symbol = occurrence.term().operand(param::operation).text();
  const ItemFacts left = occurrence.operand(param::left).items.atomized();
  const ItemFacts right = occurrence.operand(param::right).items.atomized();
  Kinds result = kNumeric | kOtherAtomic;
  if (left.only(kNumeric | kUntyped) && right.only(kNumeric | kUntyped)) {
    // An untyped operand is cast to xs:double, and one floating operand promotes the other.
    const bool floats = left.only(kFloating | kUntyped) || right.only(kFloating | kUntyped);
    result = floats ? kFloating : kNumeric;
  }
  if (left.only(kInteger | kDecimal) && right.only(kInteger | kDecimal)) {
    result = kInteger | kDecimal;
  }
  if (symbol == "idiv" || (symbol != "div" && left.only(kInteger) && right.only(kInteger))) {
    result = kInteger;
  }
  facts.items = ItemFacts::of({(left.count * right.count).least, 1}, result);
  facts.may_fail = true;  // Overflow and division by zero.
}

void infer_combine(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& left = occurrence.operand(param::left).items;
  const ItemFacts& right = occurrence.operand(param::right).items;
  ItemFacts result = left.subsequence(left.count.or_none());
  if (occurrence.term().operand(param::operation).text() == "union") {
    result = left.either(right);
    result.count = left.count + right.count;
    result.peers = false;
  }
  result.kinds &= kNode;
  result.ordered = true;
  facts.items = result;
  facts.may_fail |= !left.only(kNode) || !right.only(kNode);
}

void infer_sequence(const Occurrence& occurrence, Facts& facts) {
  ItemFacts all = ItemFacts::of(Count::none(), 0);
  for (size_t i = 0; i < occurrence.term().children().size(); ++i) {
    const ItemFacts& part = occurrence.child(i).items;
    if (part.count.most == 0) continue;
    all =
        all.count.most == 0 ? part : ItemFacts::of(all.count + part.count, all.kinds | part.kinds);
  }
  facts.items = all;
}

void infer_let(const Occurrence& occurrence, Facts& facts) {
  Facts binding;
  binding.items.count = Count::one();
  const ItemFacts& value = occurrence.operand(param::value).items;
  binding.columns = Columns().with(occurrence.term().operand(param::name), {value, value});
  facts.items = infer::concatenated(occurrence.operand(param::body).items, binding,
                                    VariableSet({occurrence.term().operand(param::name)}));
}

void infer_connective(const Occurrence& occurrence, Facts& facts) {
  facts.items = one(kBoolean);
  for (size_t i = 0; i < occurrence.term().children().size(); ++i) {
    facts.may_fail |= !occurrence.child(i).items.has_truth_value();
  }
}

/// Nothing for a malformed type, which is an error when the plan runs.
std::optional<ItemFacts> of_type_word(const Term& word) {
  try {
    return infer::of_type(SequenceType::parse(word.text()));
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Treat, Assert and Coerce. Only the last may change the items.
void infer_checked(const Occurrence& occurrence, Facts& facts) {
  facts.may_fail = true;
  const ItemFacts& input = occurrence.operand(param::input).items;
  const ItemFacts declared =
      of_type_word(occurrence.term().operand(param::type)).value_or(ItemFacts());
  const bool converts = occurrence.term().is(op::Coerce) && (declared.kinds & kNode) == 0;
  facts.items = converts ? declared : input;
  facts.items.kinds &= declared.kinds | kTuple;
  facts.items.count = {std::max(input.count.least, declared.count.least),
                       std::min(input.count.most, declared.count.most)};
}

void infer_element(const Occurrence& occurrence, Facts& facts) {
  facts.items = one(kElement);
  // An attribute is an error after other content, or if its name comes twice. Neither can happen to
  // attribute constructors that come first and have different plain names.
  std::vector<Term> names;
  bool leading = true;
  for (size_t i = occurrence.term().statics().size(); i < occurrence.term().children().size();
       ++i) {
    const Term& part = occurrence.term()[i];
    leading = leading && part.is(op::Attribute) &&
              part[op::Attribute.name].text().find(':') == std::string::npos &&
              std::ranges::count(names, part[op::Attribute.name]) == 0;
    if (leading) names.push_back(part[op::Attribute.name]);
    facts.may_fail |= !leading && !occurrence.child(i).items.only(kItem & ~kAttribute);
  }
}

void add_constructors(Inference& inference) {
  inference.add(op::Element, infer_element);
  inference.add(op::Attribute, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = one(kAttribute);
    facts.may_fail |=
        occurrence.term().operand(param::name).text().find("xml") != std::string::npos;
    for (size_t i = 1; i < occurrence.term().children().size(); ++i) {
      facts.may_fail |= !occurrence.child(i).items.only(kItem);
    }
  });
  const auto yields = [&](const TypedOperator& op, const ItemFacts& result) {
    inference.add(op, [result](const Occurrence&, Facts& facts) {
      facts.items = result;
      facts.may_fail = true;
    });
  };
  yields(op::ComputedElement, one(kElement));
  yields(op::ComputedAttribute, one(kAttribute));
  yields(op::Text, ItemFacts::of(Count::optional(), kText));
  yields(op::Comment, one(kOtherNode));
  yields(op::ProcessingInstruction, one(kOtherNode));
  yields(op::Document, one(kDocument));
  yields(op::Castable, one(kBoolean));
}

/// Slice and Lookup.
void infer_filter(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& items = occurrence.operand(param::items).items;
  facts.items = items.subsequence(items.count.or_none());
  facts.may_fail |= !occurrence.operand(param::predicate).items.has_truth_value();
}

ItemFacts one_of_the_items(const Occurrence& occurrence, const Term&) {
  return ItemFacts::of(Count::one(), occurrence.operand(param::items).items.kinds);
}

void add_index_operators(Inference& inference) {
  inference.add(op::Slice, infer_filter);
  inference.add_binder(op::Slice, [](const Occurrence&, const Term&) { return one(kInteger); });
  inference.add(op::Lookup, infer_filter);
  inference.add_binder(op::Lookup, one_of_the_items);
  inference.add(op::Each, [](const Occurrence& occurrence, Facts& facts) {
    const ItemFacts& each = occurrence.operand(op::Each.result).items;
    facts.items =
        ItemFacts::of(each.count * occurrence.operand(op::Each.items).count(), each.kinds);
  });
  inference.add_binder(op::Each, one_of_the_items);
  inference.add(op::Memo, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand(op::Memo.value).items;
  });
  inference.add(op::IndexOf, [](const Occurrence& occurrence, Facts& facts) {
    facts =
        occurrence.holding(op::Call(Term::word("index-of"), occurrence.term().inputs())).facts();
  });
  inference.add(op::Running, [](const Occurrence& occurrence, Facts& facts) {
    const Term& term = occurrence.term();
    facts = occurrence.holding(op::Call(term[op::Running.function], term.inputs())).facts();
  });
}

void add_declarations(Inference& inference) {
  inference.add(op::Module, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = occurrence.operand(param::body).items;
  });
  inference.add(op::Global, [](const Occurrence& occurrence, Facts& facts) {
    facts.columns = Columns().with(occurrence.term()[op::Global.name],
                                   {occurrence.operand(op::Global.value).items, {}});
  });
  inference.add(op::Apply, [](const Occurrence& occurrence, Facts& facts) {
    facts.may_fail = true;
    facts.constructs |= occurrence.term()[op::Apply.effect].text() == "constructs";
  });
  inference.add(op::Key, [](const Occurrence& occurrence, Facts& facts) {
    facts.may_fail |= !infer::is_sortable(occurrence.operand(param::value).items);
  });
  inference.add(op::GroupKey, [](const Occurrence& occurrence, Facts& facts) {
    const ItemFacts& value = occurrence.operand(param::value).items;
    facts.may_fail |= !value.count.at_most_one() || !value.only(kItem);
    facts.columns = Columns().with(occurrence.term().operand(param::name),
                                   {ItemFacts::of(Count::optional(), kAtomic), {}});
  });
  inference.add(op::Collect, [](const Occurrence& occurrence, Facts& facts) {
    facts.columns =
        Columns().with(occurrence.term().operand(param::name),
                       {ItemFacts::of({}, occurrence.operand(param::value).items.kinds), {}});
  });
}

}  // namespace

ItemFacts infer::of_type(const SequenceType& type) {
  const Count count{type.allows_empty ? uint8_t{0} : uint8_t{1},
                    type.allows_many ? Count::kMany : uint8_t{1}};
  switch (type.kind) {
    case SequenceType::Kind::Empty: return ItemFacts::of(Count::none(), 0);
    case SequenceType::Kind::Atomic: return ItemFacts::of(count, kinds_of_atomic(type.atomic));
    case SequenceType::Kind::Node: return ItemFacts::of(count, kinds_of_test(type.node));
    default: return ItemFacts::of(count, kAny);
  }
}

bool infer::is_sortable(const ItemFacts& key) {
  return key.count.at_most_one() && are_comparable(key, key);
}

ItemFacts infer::step(const Term& axis_word, const Term& test, const ItemFacts& input,
                      Facts& facts) {
  const Axis axis = parse_axis(axis_word.text()).value();
  facts.may_fail |= !input.only(kNode);
  ItemFacts result = ItemFacts::of({}, kinds_on_axis(axis, input.kinds & kNode));
  try {
    const NodeTest parsed = NodeTest::parse(test.text(), axis);
    result.kinds &= kinds_of_test(parsed);
    if (axis == Axis::Attribute && parsed.name() != Name()) result.count = Count::optional();
  } catch (const Error&) {
    facts.may_fail = true;
  }
  if (axis == Axis::Self || axis == Axis::Parent) result.count = Count::optional();
  if (result.kinds == 0) result.count = Count::none();
  result.count = result.count * input.count;

  const bool single = input.count.at_most_one();
  const bool downward = axis <= Axis::Self;
  const bool deep = axis == Axis::Descendant || axis == Axis::DescendantOrSelf;
  const bool stays_in_place = axis == Axis::Self || axis == Axis::Attribute;
  result.ordered = single || (downward && input.ordered && (input.peers || stays_in_place));
  result.distinct = single || (downward && input.distinct && (input.peers || !deep));
  result.peers = (downward && !deep && input.peers) ||
                 (single && (axis == Axis::FollowingSibling || axis == Axis::PrecedingSibling));
  if (downward) {
    result.anchor = input.anchor;
    result.below_anchor = input.below_anchor || axis != Axis::Self;
  }
  return result.completed();
}

ItemFacts infer::in_document_order(const ItemFacts& input, Facts& facts) {
  facts.may_fail |= !input.only(kNode) && !input.only(kAtomic);
  ItemFacts result = input;
  result.ordered = true;
  return result.completed();
}

void add_scalar_inference(Inference& inference) {
  add_constructors(inference);
  add_declarations(inference);
  add_index_operators(inference);
  inference.add(op::Context, [](const Occurrence&, Facts& facts) {
    facts.items = one(kItem);
    facts.opens_input = facts.is_input = true;
  });
  inference.add(op::Root, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = ItemFacts::of({occurrence.operand(op::Root.node).count().least,
                                 occurrence.operand(op::Root.node).count().most},
                                kDocument);
    facts.is_input = occurrence.operand(op::Root.node).is_input;
    facts.may_fail |= !facts.is_input;
  });
  inference.add(op::Sequence, infer_sequence);
  inference.add(op::Call, infer::call);
  inference.add(op::Let, infer_let);
  inference.add_binder(op::Let, [](const Occurrence& occurrence, const Term&) {
    return occurrence.operand(op::Let.value).items;
  });
  inference.add(op::If, [](const Occurrence& occurrence, Facts& facts) {
    facts.items =
        occurrence.operand(op::If.then).items.either(occurrence.operand(op::If.else_).items);
    facts.may_fail |= !occurrence.operand(op::If.condition).items.has_truth_value();
  });
  inference.add(op::And, infer_connective);
  inference.add(op::Or, infer_connective);
  inference.add(op::Compare, infer_compare);
  inference.add(op::Arithmetic, infer_arithmetic);
  inference.add(op::Combine, infer_combine);
  inference.add(op::Step, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = infer::step(occurrence.term()[op::Step.axis], occurrence.term()[op::Step.test],
                              occurrence.operand(op::Step.input).items, facts);
  });
  inference.add(op::DocOrder, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = infer::in_document_order(occurrence.operand(param::input).items, facts);
  });
  inference.add(op::Cast, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = of_type_word(occurrence.term()[op::Cast.type]).value_or(ItemFacts());
    facts.items.count.least |= occurrence.operand(param::input).count().least;
    facts.may_fail = true;
  });
  inference.add(op::InstanceOf, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = one(kBoolean);
    facts.may_fail |= !of_type_word(occurrence.term().operand(param::type));
  });
  for (const TypedOperator& op : Operators{op::Treat, op::Assert, op::Coerce}) {
    inference.add(op, infer_checked);
  }
}

}  // namespace xqopt

#include <algorithm>

#include "algebra/facts/scalar_facts.h"
#include "algebra/term/parameters.sig.h"
#include "runtime/function/library.h"

namespace xqopt {
namespace {

/// Whether the function conversion rules accept every value with these facts.
bool converts_to(const ItemFacts& argument, const SequenceType& type) {
  if (type.accepts_all()) return argument.only(kinds::kItem);
  if (!argument.only(kinds::kItem) || (!type.allows_empty && argument.count.least == 0) ||
      (!type.allows_many && !argument.count.at_most_one())) {
    return false;
  }
  if (type.kind == SequenceType::Kind::AnyItem) return true;
  if (type.kind == SequenceType::Kind::Node) {
    return !type.node.kind() && argument.only(kinds::kNode);
  }
  if (type.kind != SequenceType::Kind::Atomic) return false;
  const ItemFacts atomic = argument.atomized();
  switch (type.atomic) {
    case Type::AnyAtomic: return true;
    case Type::String: return atomic.only(kinds::kString | kinds::kUntyped);
    case Type::Numeric:
    case Type::Double: return atomic.only(kinds::kNumeric);
    case Type::Integer: return atomic.only(kinds::kInteger);
    default: return false;
  }
}

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

/// Sharpens the declared result for the functions that pass their first argument on.
void refine_by_argument(std::string_view name, const ItemFacts& first, ItemFacts& result) {
  if (is_one_of(name, {"exactly-one", "zero-or-one", "one-or-more"})) {
    result =
        first.subsequence({std::max(first.count.least, result.count.least), result.count.most});
  } else if (is_one_of(name, {"head", "op:last-item"})) {
    result = first.subsequence({first.count.least, 1});
  } else if (is_one_of(name, {"tail", "subsequence", "remove"})) {
    result = first.subsequence({});
  } else if (name == "op:item-at") {
    result = first.subsequence(Count::optional());
  } else if (is_one_of(name, {"reverse", "unordered"})) {
    result = first.shuffled();
  } else if (name == "op:nodes" && (first.kinds & kinds::kNode) != 0) {
    // Of an argument that has no nodes, nothing is inferred. It would follow that the result is
    // empty, and a rule would then drop the call with its type error.
    result = first;
    result.kinds &= kinds::kNode;
  } else if (name == "data") {
    result = first.atomized();
  } else if (name == "distinct-values") {
    result = ItemFacts::of(first.count, first.atomized().kinds);
    // Equality of numbers is not transitive, so only text is known to be free of duplicates.
    result.distinct |= result.only(kinds::kUntyped | kinds::kString | kinds::kInteger);
  } else if (name == "op:to") {
    result.distinct = true;
  }
}

}  // namespace

void infer::call(const Occurrence& occurrence, Facts& facts) {
  const std::string& name = occurrence.term().operand(param::function).text();
  const size_t arity = occurrence.term().inputs().size();
  const Builtin* function = find_builtin(name, arity);
  if (function == nullptr) {
    facts.may_fail = true;
    return;
  }
  facts.items = of_type(function->result);
  if (arity > 0) refine_by_argument(name, occurrence.input(0).items, facts.items);

  if (function->opens_input && std::ranges::all_of(occurrence.term().inputs(), &Term::is_literal)) {
    facts.opens_input = facts.is_input = true;
    if (name == "doc") facts.items.count = Count::one();
    return;
  }
  if (is_one_of(name, {"not", "boolean"})) {
    facts.may_fail |= !occurrence.input(0).items.has_truth_value();
    return;
  }
  facts.may_fail |= !function->total;
  for (size_t i = 0; i < arity; ++i) {
    facts.may_fail |= !converts_to(occurrence.child(i + 1).items, function->parameter(i));
  }
}

}  // namespace xqopt

#include "algebra/facts/facts.h"

#include <algorithm>
#include <optional>

namespace xqopt {

Count Count::operator*(Count other) const {
  return {std::min(least, other.least), static_cast<uint8_t>(std::min(most * other.most, +kMany))};
}

Count Count::operator+(Count other) const {
  return {std::max(least, other.least), static_cast<uint8_t>(std::min(most + other.most, +kMany))};
}

ItemFacts ItemFacts::of(Count count, Kinds kinds) { return ItemFacts{count, kinds}.completed(); }

ItemFacts ItemFacts::completed() const {
  ItemFacts facts = *this;
  if (count.most == 0) facts.kinds = 0;
  if (count.at_most_one()) facts.ordered = facts.distinct = facts.peers = true;
  if (facts.ordered && only(kinds::kNode)) facts.distinct = true;
  if ((kinds & (kinds::kDocument | kinds::kElement)) == 0) facts.peers = true;
  return facts;
}

ItemFacts ItemFacts::subsequence(Count new_count) const {
  ItemFacts facts = *this;
  facts.count = {new_count.least, std::min(count.most, new_count.most)};
  // `ordered` is true of any mixture of nodes and atomic values, whatever the order of its nodes. A
  // part of that mixture may be nodes alone, so the flag cannot be passed on.
  facts.ordered = ordered && (only(kinds::kNode) || only(kinds::kAtomic));
  return facts.completed();
}

ItemFacts ItemFacts::shuffled() const {
  ItemFacts facts = *this;
  facts.ordered = false;
  return facts.completed();
}

ItemFacts ItemFacts::repeated() const {
  ItemFacts facts = *this;
  facts.count = count * Count{};
  facts.ordered = facts.distinct = false;
  return facts.completed();
}

ItemFacts ItemFacts::either(const ItemFacts& other) const {
  if (count.most == 0) return other.subsequence(other.count.or_none());
  if (other.count.most == 0) return subsequence(count.or_none());
  return {{std::min(count.least, other.count.least), std::max(count.most, other.count.most)},
          static_cast<Kinds>(kinds | other.kinds),
          ordered && other.ordered,
          distinct && other.distinct,
          peers && other.peers,
          anchor == other.anchor ? anchor : Term(),
          below_anchor || other.below_anchor};
}

ItemFacts ItemFacts::atomized() const {
  if (only(kinds::kAtomic)) return *this;
  Kinds atomic = kinds & kinds::kAtomic;
  if ((kinds & kinds::kNode & ~kinds::kOtherNode) != 0) atomic |= kinds::kUntyped;
  if ((kinds & kinds::kOtherNode) != 0) atomic |= kinds::kString;
  return of(count, atomic);
}

bool ItemFacts::has_truth_value() const {
  return only(kinds::kNode) || (count.at_most_one() && only(kinds::kItem & ~kinds::kOtherAtomic));
}

uint32_t ItemFacts::packed() const {
  return kinds | count.least << 16 | count.most << 17 | int{ordered} << 19 | int{distinct} << 20 |
         int{peers} << 21;
}

ItemFacts ItemFacts::unpacked(uint32_t bits) {
  const auto bit = [&](int position) { return (bits >> position & 1) != 0; };
  return {{static_cast<uint8_t>(bits >> 16 & 1), static_cast<uint8_t>(bits >> 17 & 3)},
          static_cast<Kinds>(bits),
          bit(19),
          bit(20),
          bit(21)};
}

std::string ItemFacts::describe() const {
  if (count.most == 0) return "empty";
  static constexpr std::pair<Kinds, const char*> kNames[] = {
      {kinds::kDocument, "document"},   {kinds::kElement, "element"},
      {kinds::kAttribute, "attribute"}, {kinds::kText, "text"},
      {kinds::kNode, "node"},           {kinds::kUntyped, "untyped"},
      {kinds::kString, "string"},       {kinds::kBoolean, "boolean"},
      {kinds::kInteger, "integer"},     {kinds::kNumeric, "numeric"},
      {kinds::kAtomic, "atomic"},       {kinds::kAny, "item"}};
  std::string text =
      std::ranges::find_if(kNames, [&](const auto& name) { return only(name.first); })->second;
  if (count.at_most_one()) return count.least == 1 ? text : text + "?";
  text += count.least == 1 ? "+" : "*";
  if (ordered && only(kinds::kNode)) text += ", ordered";
  if (distinct) text += ", distinct";
  return text;
}

struct Columns::Link {
  Columns earlier;
  Term name;  // One added column...
  ColumnFacts facts;
  VariableSet names;  // ...or several...
  Columns other;
  std::optional<Change> change;  // ...or a change to all.
};

Columns Columns::from(Link link) {
  Columns columns;
  columns.last_ = std::make_shared<const Link>(std::move(link));
  return columns;
}

Columns Columns::with(const Term& name, ColumnFacts facts) const {
  return from({.earlier = *this, .name = name, .facts = std::move(facts)});
}

Columns Columns::with(const VariableSet& names, const Columns& other) const {
  return from({.earlier = *this, .names = names, .other = other});
}

Columns Columns::after(Change change) const {
  return last_ && last_->change != change ? from({.earlier = *this, .change = change}) : *this;
}

ColumnFacts Columns::find(const Term& name) const {
  unsigned changes = 0;
  const Link* link = last_.get();
  while (link != nullptr && link->name != name) {
    if (link->change) changes |= 1U << static_cast<int>(*link->change);
    link = (link->names.contains(name) ? link->other : link->earlier).last_.get();
  }
  if (link == nullptr) return {};
  const auto happened = [&](Change change) {
    return (changes >> static_cast<int>(change) & 1) != 0;
  };
  ColumnFacts facts = link->facts;
  if (changes != 0) facts.all = facts.all.subsequence(facts.all.count.or_none());
  if (happened(Change::Shuffled)) facts.all = facts.all.shuffled();
  if (happened(Change::Repeated)) facts.all = facts.all.repeated();
  if (happened(Change::Padded)) facts.value.count.least = 0;
  return facts;
}

}  // namespace xqopt

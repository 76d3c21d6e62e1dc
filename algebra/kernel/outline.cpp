#include "algebra/kernel/outline.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/facts/tuple_facts.h"

namespace xqopt::kernel {
namespace {

/// What holds of the members of two stretches, be they alternatives or neighbours. `combine` says
/// which, for the facts of all members.
template <class Combine>
Stretch joined_stretches(const Stretch& a, const Stretch& b, const Combine& combine) {
  const bool has_none = a.items.count.most == 0 || b.items.count.most == 0;
  if (!has_none && (a.kind != b.kind || a.kind == Stretch::Kind::Operand)) throw BeyondOutline();
  const Stretch& first = a.items.count.most == 0 ? b : a;
  const Stretch& second = a.items.count.most == 0 ? a : b;
  Stretch both = first;
  both.items = combine(a.items, b.items);
  if (a.term != b.term && first.kind == Stretch::Kind::Items) both.term = {};
  both.at_most = std::max(a.at_most, b.at_most);
  for (auto& [name, facts] : both.columns) {
    const ColumnFacts* other = second.column(name);
    if (has_none) {
      facts.all = combine(facts.all, ItemFacts::of(Count::none(), 0));
    } else {
      facts = other == nullptr
                  ? ColumnFacts()
                  : ColumnFacts{facts.value.either(other->value), combine(facts.all, other->all)};
    }
  }
  if (has_none) return both;
  for (const auto& [name, facts] : second.columns) {
    if (both.column(name) == nullptr) both.set(name, {});
  }
  if (both.fields.size() != second.fields.size()) throw BeyondOutline();
  for (size_t i = 0; auto& [name, value] : both.fields) {
    if (name != second.fields[i].first) throw BeyondOutline();
    value = value.either(second.fields[i++].second);
  }
  return both;
}

ItemFacts one_after_other(const ItemFacts& a, const ItemFacts& b) {
  if (a.count.most == 0 || b.count.most == 0) return a.count.most == 0 ? b : a;
  return ItemFacts::of(a.count + b.count, a.kinds | b.kinds);
}

/// One loop over a stretch that may have any number of members.
class AnchoredLoop {
 public:
  AnchoredLoop(const Stretch& source, int& labels) : member(source), labels_(labels) {
    rows_.items.count = source.items.count;
    member.items = ItemFacts::of(Count::one(), source.items.kinds);
    if (source.kind == Stretch::Kind::Items) member.items = anchored({member.items, source.items});
    for (auto& [name, facts] : member.columns) facts.value = facts.all = anchored(facts);
    position = anchored(infer::row_number(source.items.count));
  }

  Stretch concatenated(Stretch body) const {
    const VariableSet own(anchors_);
    body.items = infer::concatenated(body.items, rows_, own);
    for (auto& [name, facts] : body.columns) {
      facts.all = infer::concatenated(facts.all, rows_, own);
      if (facts.value.anchor && own.contains(facts.value.anchor)) facts.value.anchor = {};
    }
    return body;
  }

  Stretch member;
  ItemFacts position;

 private:
  ItemFacts anchored(const ColumnFacts& facts) {
    ItemFacts value = facts.value;
    value.anchor = anchors_.emplace_back(Term::variable(fmt::format("#member{}", ++labels_)));
    value.below_anchor = false;
    rows_.columns = rows_.columns.with(value.anchor, facts);
    return value;
  }

  int& labels_;
  Facts rows_;
  std::vector<Term> anchors_;
};

}  // namespace

const ColumnFacts* Stretch::column(const Term& name) const {
  const auto found = std::ranges::find(columns, name, &std::pair<Term, ColumnFacts>::first);
  return found == columns.end() ? nullptr : &found->second;
}

void Stretch::set(const Term& name, const ColumnFacts& facts) {
  std::erase_if(columns, [&](const auto& known) { return known.first == name; });
  columns.emplace_back(name, facts);
}

Outline Outline::of(ItemFacts items, Term constant) {
  return {{{.items = std::move(items), .term = std::move(constant)}}};
}

Outline Outline::boolean(std::optional<bool> known) {
  return of(ItemFacts::of(Count::one(), kinds::kBoolean),
            known ? Term::word(*known ? "#true" : "#false") : Term());
}

Outline Outline::empty_row() { return {{{.kind = Stretch::Kind::Rows}}}; }

Count Outline::count() const {
  Count all = Count::none();
  for (const Stretch& stretch : stretches) all = all + stretch.items.count;
  return all;
}

Stretch Outline::whole() const {
  if (stretches.empty()) return {.items = ItemFacts::of(Count::none(), 0)};
  Stretch all = stretches[0];
  for (const Stretch& next : std::span(stretches).subspan(1)) {
    all = joined_stretches(all, next, one_after_other);
  }
  return all;
}

Term Outline::constant() const {
  const bool is_one_item = stretches.size() == 1 && stretches[0].kind == Stretch::Kind::Items &&
                           stretches[0].items.count == Count::one();
  return is_one_item ? stretches[0].term : Term();
}

Outline Outline::either(const Outline& other) const {
  if (always_fails || other.always_fails) return always_fails ? other : *this;
  return {{joined_stretches(whole(), other.whole(),
                            [](const ItemFacts& a, const ItemFacts& b) { return a.either(b); })}};
}

Outline for_each_member(const Outline& source, int& labels,
                        const std::function<Outline(Outline member, Outline position)>& body) {
  Outline all;
  for (const Stretch& stretch : source.stretches) {
    if (stretch.items.count.most == 0) continue;
    if (stretch.items.count == Count::one()) {
      const Outline part = body({{stretch}}, Outline::of(infer::row_number({}).value));
      std::ranges::copy(part.stretches, std::back_inserter(all.stretches));
      continue;
    }
    const AnchoredLoop loop(stretch, labels);
    all.stretches.push_back(
        loop.concatenated(body({{loop.member}}, Outline::of(loop.position)).whole()));
  }
  return all;
}

}  // namespace xqopt::kernel

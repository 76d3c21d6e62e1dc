// The words that ask what is inferred about a term's result.

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/facts/kind_words.h"
#include "algebra/facts/table_facts.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

using Call = const PrimitiveCall&;

Kinds kinds_named(std::string_view word) {
  if (const Kinds kinds = kinds_of_guard_word(word); kinds != 0) return kinds;
  std::vector<std::string> known;
  for (const KindWord& kind : kKindWords) {
    if (kind.in_guard != 0) known.emplace_back(kind.word);
  }
  throw Error("", fmt::format("'{}' is no kind of item{}", word, suggestion(word, known)));
}

bool has_kind(Call call) {
  Kinds allowed = 0;
  for (const Value& word : call.arguments.subspan(1)) allowed |= kinds_named(word.term.text());
  return call.all(
      0, [&](const Occurrence& occurrence) { return occurrence.facts().items.only(allowed); });
}

template <bool ItemFacts::* flag>
bool has_flag(Call call) {
  return call.all(0, [](const Occurrence& occurrence) { return occurrence.facts().items.*flag; });
}

/// The terms within `root` that open a document or read the context item, and so fail if that is
/// missing. With `always`, only those that are evaluated whenever `root` is.
std::unordered_set<Term> inputs_opened(const Occurrence& root, bool always) {
  std::unordered_set<Term> inputs;
  for_each_occurrence(root, [&](const Occurrence& occurrence) {
    if (!occurrence.facts().opens_input) return false;
    if (always && &occurrence != &root && !occurrence.is_always_evaluated()) return false;
    if (occurrence.facts().is_input) inputs.insert(occurrence.term());
    return true;
  });
  return inputs;
}

bool may_fail(Call call) {
  return !call.all(0, [&](const Occurrence& occurrence) {
    if (occurrence.facts().may_fail || !occurrence.facts().opens_input) {
      return !occurrence.facts().may_fail;
    }
    std::unordered_set<Term> unproven = inputs_opened(occurrence, false);
    for (size_t after = 1; after < call.arguments.size(); ++after) {
      call.all(after, [&](const Occurrence& earlier) {
        for (const Term& input : inputs_opened(earlier, true)) unproven.erase(input);
        return true;
      });
    }
    return unproven.empty();
  });
}

template <bool (Occurrence::*holds)() const>
bool holds_down_to_hole(Call call) {
  const Value& context = call.arguments[0];
  if (context.hole == nullptr) return false;
  for (const Occurrence* at = context.hole; at != context.occurrence; at = at->parent()) {
    if (!(at->*holds)()) return false;
  }
  return true;
}

bool is_key(Call call) {
  const VariableSet columns = call.variables(1) & call.term(0).columns();
  return call.all(0, [&](const Occurrence& occurrence) {
    return has_key(occurrence.facts(), columns) ||
           std::any_of(columns.begin(), columns.end(), [&](const Term& name) {
             const ColumnFacts column = occurrence.facts().columns.find(name);
             return column.value.count == Count::one() && column.all.distinct;
           });
  });
}

}  // namespace

std::vector<Primitive> property_primitives() {
  return {
      {"constructs(e)", "`e` may construct nodes.",
       [](Call c) { return !c.all(0, [](const Occurrence& p) { return !p.facts().constructs; }); }},
      {"may-fail(e, after...)",
       "`e` may raise an error, even once each `after` has found the documents that it opens.",
       may_fail},
      {"has-truth-value(e)", "Taking the effective boolean value of the result cannot fail.",
       [](Call c) {
         return c.all(0, [](const Occurrence& p) { return p.facts().items.has_truth_value(); });
       }},
      {"at-most-one(e)", "`e` yields at most one item or tuple.",
       [](Call c) {
         return c.all(0, [](const Occurrence& p) { return p.facts().count().at_most_one(); });
       }},
      {"at-least-one(e)", "`e` yields at least one item or tuple.",
       [](Call c) {
         return c.all(0, [](const Occurrence& p) { return p.facts().count().least == 1; });
       }},
      {"exactly-one(e)", "`e` yields exactly one item or tuple.",
       [](Call c) {
         return c.all(0, [](const Occurrence& p) { return p.facts().count() == Count::one(); });
       }},
      {"never-any(e)", "`e` yields nothing.",
       [](Call c) {
         return c.all(0, [](const Occurrence& p) { return p.facts().count().most == 0; });
       }},
      {"has-kind(e, kind, kinds...)",
       "Each item of `e` is of one of the kinds: item, node, document, element, attribute, text, "
       "atomic, untyped, string, boolean, numeric, integer, decimal (with the integers), "
       "floating (xs:float and xs:double), other-atomic (such as dates).",
       has_kind, nullptr, [](std::string_view word) { kinds_named(word); }},
      {"ordered(e)",
       "If the items of `e` are nodes, they are in document order without duplicates.",
       has_flag<&ItemFacts::ordered>},
      {"distinct(e)", "`e` has no node twice and no two equal atomic values.",
       has_flag<&ItemFacts::distinct>},
      {"peers(e)", "No node of `e` lies below another.", has_flag<&ItemFacts::peers>},
      {"key(t, variables)", "No two tuples of `t` agree in these columns.", is_key},
      {"always-evaluated(context)", "Whenever the context is evaluated, so is the term it holds.",
       holds_down_to_hole<&Occurrence::is_always_evaluated>, nullptr, nullptr,
       &Occurrence::is_always_evaluated},
      {"evaluated-at-most-once(context)", "The context evaluates the term it holds in no loop.",
       holds_down_to_hole<&Occurrence::is_evaluated_at_most_once>, nullptr, nullptr,
       &Occurrence::is_evaluated_at_most_once},
  };
}

}  // namespace xqopt

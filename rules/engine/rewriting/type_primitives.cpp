// The words that turn inferred types into terms.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/facts/type_name.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

void check_short_type_name(std::string_view word) {
  std::vector<std::string> names = short_type_names();
  if (std::ranges::count(names, word) > 0) return;
  // The likeliest mistake is the name in full, as `element` for `ele`.
  const auto begun =
      std::ranges::find_if(names, [&](const std::string& name) { return word.starts_with(name); });
  throw Error("", fmt::format("type-of() never gives '{}'{}", word,
                              suggestion(begun != names.end() ? *begun : word, names)));
}

}  // namespace

std::vector<Primitive> type_primitives() {
  return {
      {"type-of(e)",
       "The narrowest type that each item of `e` is known to have, as a word: doc, ele, att, text, "
       "node, untyped, str, bool, int, num, atomic, item.",
       nullptr,
       [](const PrimitiveCall& call) {
         Kinds found = 0;
         call.all(0, [&](const Occurrence& occurrence) {
           found |= occurrence.facts().items.kinds;
           return true;
         });
         return Term::word(short_type_name(found));
       },
       nullptr, nullptr, check_short_type_name},
      {"spelling(word)", "The word as a string.", nullptr,
       [](const PrimitiveCall& call) {
         return call.term(0).is_word() ? Term::string(call.term(0).text()) : Term();
       }},
  };
}

}  // namespace xqopt

// The words that turn inferred types into terms.

#include "algebra/facts/type_name.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {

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
       }},
      {"spelling(word)", "The word as a string.", nullptr,
       [](const PrimitiveCall& call) {
         return call.term(0).is_word() ? Term::string(call.term(0).text()) : Term();
       }},
  };
}

}  // namespace xqopt

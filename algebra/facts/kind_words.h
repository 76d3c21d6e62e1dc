#pragma once

#include <string_view>

#include "algebra/facts/facts.h"

namespace xqopt {

struct KindWord {
  std::string_view word;
  Kinds in_guard;  ///< What `has-kind` means by it; 0 if that does not know it.
  Kinds
      of_item;  ///< The kind of an item for which the kernel's `kind` gives it; 0 if it never does.
};

inline constexpr KindWord kKindWords[] = {
    {"item", kinds::kItem, 0},
    {"node", kinds::kNode, 0},
    {"document", kinds::kDocument, kinds::kDocument},
    {"element", kinds::kElement, kinds::kElement},
    {"attribute", kinds::kAttribute, kinds::kAttribute},
    {"text", kinds::kText, kinds::kText},
    {"comment", 0, kinds::kOtherNode},
    {"processing-instruction", 0, kinds::kOtherNode},
    {"atomic", kinds::kAtomic, 0},
    {"untyped", kinds::kUntyped, kinds::kUntyped},
    {"string", kinds::kString, kinds::kString},
    {"boolean", kinds::kBoolean, kinds::kBoolean},
    {"numeric", kinds::kNumeric, 0},
    {"integer", kinds::kInteger, kinds::kInteger},
    {"decimal", kinds::kInteger | kinds::kDecimal, kinds::kDecimal},
    {"floating", kinds::kFloating, kinds::kFloating},
    {"other-atomic", kinds::kOtherAtomic, kinds::kOtherAtomic},
    {"tuple", 0, kinds::kTuple}};

/// 0 for a word that `has-kind` does not know.
constexpr Kinds kinds_of_guard_word(std::string_view word) {
  for (const KindWord& kind : kKindWords) {
    if (kind.word == word) return kind.in_guard;
  }
  return 0;
}

}  // namespace xqopt

#include "rules/engine/rewriting/vocabulary.h"

#include <algorithm>

namespace xqopt {

bool PrimitiveCall::all(size_t argument, const std::function<bool(const Occurrence&)>& test) const {
  const Value& value = arguments[argument];
  if (value.occurrence != nullptr && !value.term.is_list()) return test(*value.occurrence);
  size_t index = value.first;
  return std::ranges::all_of(value.items(), [&](const Term& item) {
    return test(value.occurrence != nullptr ? Occurrence(*value.occurrence, index++)
                                            : Occurrence(match.analysis(), item));
  });
}

VariableSet PrimitiveCall::variables(size_t argument) const {
  std::vector<Term> variables;
  std::ranges::copy_if(arguments[argument].items(), std::back_inserter(variables),
                       &Term::is_variable);
  return VariableSet(variables);
}

bool Primitive::accepts(size_t arguments) const {
  const auto count = [&](char c) { return static_cast<size_t>(std::ranges::count(usage, c)); };
  const size_t listed = usage.ends_with("()") ? 0 : count(',') + 1;
  if (usage.ends_with("...)")) return arguments + 1 >= listed;
  return arguments <= listed && arguments + count('[') >= listed;
}

const Primitive& declared_word() {
  static const Primitive word{"a declared word(arguments...)"};
  return word;
}

const std::vector<Primitive>& vocabulary() {
  static const std::vector<Primitive> all = [] {
    std::vector<Primitive> words;
    for (const auto part :
         {term_primitives, property_primitives, table_primitives, type_primitives, value_primitives,
          reuse_primitives, guide_primitives, cost_primitives}) {
      std::ranges::copy(part(), std::back_inserter(words));
    }
    return words;
  }();
  return all;
}

}  // namespace xqopt

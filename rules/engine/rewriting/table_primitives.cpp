// The words for rules on flat tables.

#include <algorithm>

#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {
namespace {

bool is_constant_column(const PrimitiveCall& call) {
  return call.all(0, [&](const Occurrence& occurrence) {
    return static_cast<bool>(occurrence.facts().columns.find(call.term(1)).constant);
  });
}

Term mirrored_comparison(const PrimitiveCall& call) {
  static constexpr std::pair<std::string_view, std::string_view> kOpposites[] = {
      {"<", ">"}, {"<=", ">="}, {"lt", "gt"}, {"le", "ge"}, {"<<", ">>"}};
  const Term& comparison = call.term(0);
  if (!comparison.is_word()) return {};
  for (const auto& [one, other] : kOpposites) {
    if (comparison.text() == one) return Term::word(other);
    if (comparison.text() == other) return Term::word(one);
  }
  return comparison;
}

}  // namespace

std::vector<Primitive> table_primitives() {
  return {
      {"constant(t, column)", "The column has the same item in every row of table `t`.",
       is_constant_column},
      {"mirrored(comparison)", "The comparison that holds with the operands swapped: `>` for `<`.",
       nullptr, mirrored_comparison},
  };
}

}  // namespace xqopt

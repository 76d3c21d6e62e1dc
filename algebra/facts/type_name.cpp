#include "algebra/facts/type_name.h"

namespace xqopt {

std::string_view short_type_name(Kinds kinds) {
  using namespace kinds;
  static constexpr std::pair<Kinds, std::string_view> kShortNames[] = {
      {kDocument, "doc"}, {kElement, "ele"},     {kAttribute, "att"}, {kText, "text"},
      {kNode, "node"},    {kUntyped, "untyped"}, {kString, "str"},    {kBoolean, "bool"},
      {kInteger, "int"},  {kNumeric, "num"},     {kAtomic, "atomic"}};
  for (const auto& [covered, name] : kShortNames) {
    if (kinds != 0 && (kinds & ~covered) == 0) return name;
  }
  return "item";
}

}  // namespace xqopt

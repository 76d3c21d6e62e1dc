#include "algebra/facts/type_name.h"

namespace xqopt {
namespace {

constexpr std::pair<Kinds, std::string_view> kShortNames[] = {
    {kinds::kDocument, "doc"}, {kinds::kElement, "ele"},  {kinds::kAttribute, "att"},
    {kinds::kText, "text"},    {kinds::kNode, "node"},    {kinds::kUntyped, "untyped"},
    {kinds::kString, "str"},   {kinds::kBoolean, "bool"}, {kinds::kInteger, "int"},
    {kinds::kNumeric, "num"},  {kinds::kAtomic, "atomic"}};

}  // namespace

std::string_view short_type_name(Kinds kinds) {
  for (const auto& [covered, name] : kShortNames) {
    if (kinds != 0 && (kinds & ~covered) == 0) return name;
  }
  return "item";
}

std::vector<std::string> short_type_names() {
  std::vector<std::string> names = {"item"};
  for (const auto& [covered, name] : kShortNames) names.emplace_back(name);
  return names;
}

}  // namespace xqopt

#include "grammar/xquery/syntax.h"

#include <fmt/core.h>

namespace xqopt::xquery {

const Syntax* Syntax::find(std::string_view wanted) const {
  for (const Syntax& child : children) {
    if (child.is(wanted)) return &child;
  }
  return nullptr;
}

std::vector<const Syntax*> Syntax::all(std::string_view wanted) const {
  std::vector<const Syntax*> found;
  for (const Syntax& child : children) {
    if (child.is(wanted)) found.push_back(&child);
  }
  return found;
}

SourceRange range_in(const SourcePtr& source, std::string_view text) {
  const auto begin = static_cast<uint32_t>(text.data() - source->text.data());
  return {source, begin, begin + static_cast<uint32_t>(text.size())};
}

std::string lower_case(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

void Leniency::allow(const char* code, const std::string& fault, const std::string& standard_form,
                     const SourceRange& range) {
  if (options_.strict) throw Error(code, fmt::format("{}; write {}", fault, standard_form), range);
  if (options_.warn && reported_.insert(fault).second) {
    options_.warn({fmt::format("{}; read as {}", fault, standard_form), range});
  }
}

void refuse(std::string_view feature, const SourceRange& range, const char* code) {
  throw Error(code, fmt::format("not supported: {}", feature), range);
}

}  // namespace xqopt::xquery

#include "rules/engine/loading/faults.h"

#include <map>
#include <tuple>

#include "grammar/notation/syntax.h"

namespace xqopt {
namespace {

const SourceRange& range_of_fault(const Error& error) { return error.range(); }
const SourceRange& range_of_fault(const Warning& warning) { return warning.range; }
const std::string& message_of_fault(const Error& error) { return error.message(); }
const std::string& message_of_fault(const Warning& warning) { return warning.message; }

/// Files come in the order of their first faults.
template <class Fault>
std::vector<Fault> in_order_of_text(const std::vector<Fault>& faults) {
  std::map<const Source*, size_t> files;
  std::map<std::tuple<size_t, uint32_t, std::string_view>, const Fault*> sorted;
  for (const Fault& fault : faults) {
    const SourceRange& range = range_of_fault(fault);
    const size_t file = files.emplace(range.source.get(), files.size()).first->second;
    sorted.insert({{file, range.begin, message_of_fault(fault)}, &fault});
  }
  std::vector<Fault> result;
  for (const auto& [key, fault] : sorted) result.push_back(*fault);
  return result;
}

}  // namespace

std::vector<Warning> Faults::warnings() const { return in_order_of_text(warnings_); }

void Faults::throw_errors() const { syntax::throw_together(in_order_of_text(errors_)); }

}  // namespace xqopt

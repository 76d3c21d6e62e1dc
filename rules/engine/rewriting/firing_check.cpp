#include <fmt/core.h>

#include "algebra/term/printer.h"
#include "rules/engine/rewriting/matcher.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

[[noreturn]] void reject_firing(const Rule& rule, const Occurrence& occurrence,
                                const Term& replacement, const std::string& fault) {
  Error error("", fmt::format("rule {} {}", rule.name, fault), rule.right.range);
  error.add_note("note: it rewrote " + to_line(occurrence.term(), 300));
  error.add_note("note:         to " + to_line(replacement, 300));
  throw Error(error);
}

}  // namespace

void check_firing(const Rule& rule, const Occurrence& occurrence, const Term& replacement) {
  const Term& old = occurrence.term();
  if (replacement.is_list() || sort_name(replacement) != sort_name(old)) {
    reject_firing(
        rule, occurrence, replacement,
        fmt::format("turns a term of sort {} into {}", sort_name(old),
                    replacement.is_list() ? "a list"
                                          : "one of sort " + std::string(sort_name(replacement))));
  }
  if (!replacement.has_variables() && !old.has_variables()) return;
  if (const VariableSet loose = replacement.free_variables() - old.free_variables();
      !loose.empty()) {
    reject_firing(rule, occurrence, replacement,
                  fmt::format("leaves {} unbound", to_line(loose.by_name().front())));
  }
  if (replacement.columns() == old.columns()) return;
  if (const VariableSet lost = (occurrence.needed() & old.columns()) - replacement.columns();
      !lost.empty()) {
    reject_firing(
        rule, occurrence, replacement,
        fmt::format("drops column {}, which the plan reads", to_line(lost.by_name().front())));
  }
  if (const VariableSet added = (occurrence.needed() & replacement.columns()) - old.columns();
      !added.empty()) {
    reject_firing(rule, occurrence, replacement,
                  fmt::format("adds column {}, which hides a variable that the plan reads",
                              to_line(added.by_name().front())));
  }
}

}  // namespace xqopt

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/term/printer.h"
#include "rules/engine/rewriting/rewriting.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

using Log = std::span<const Rule* const>;

/// The shortest sequence that the log ends by repeating at least three times; empty if none.
Log repeating_tail(Log log) {
  constexpr size_t kLongestPeriod = 200;
  for (size_t period = 1; period <= kLongestPeriod && period * 3 <= log.size(); ++period) {
    const Log tail = log.last(std::min(log.size(), std::max<size_t>(period * 3, kLongestPeriod)));
    if (std::ranges::equal(tail.subspan(period), tail.first(tail.size() - period))) {
      return log.last(period);
    }
  }
  return {};
}

[[noreturn]] void report(const std::string& lead, Log rules, const std::string& last_note) {
  constexpr size_t kMostNamed = 24;
  std::string sequence;
  for (const Rule* rule : rules.first(std::min(rules.size(), kMostNamed))) {
    sequence += (sequence.empty() ? "" : " -> ") + rule->name;
  }
  LimitError error(lead + sequence + (rules.size() > kMostNamed ? " -> ..." : ""),
                   rules.front()->range);
  std::unordered_set<const Rule*> noted;
  for (const Rule* rule : rules) {
    if (noted.insert(rule).second) {
      error.add_note(fmt::format("note: {} is at {}", rule->name, rule->origin()));
    }
  }
  if (!last_note.empty()) error.add_note(last_note);
  throw LimitError(error);
}

}  // namespace

void LoopWatch::see(const Term& term, Log log) {
  // Rules that invent names never come back to the very same term. Comparing up to renaming costs
  // a walk over the term, so it is kept for small terms that have changed suspiciously often.
  constexpr size_t kSuspicious = 32;
  constexpr uint32_t kSmall = 500;
  constexpr size_t kRemembered = 256;
  Term key = seen_.size() >= kSuspicious && term.size() <= kSmall ? canonical_form(term) : term;
  const auto earlier = std::ranges::find(seen_, key, &std::pair<Term, size_t>::first);
  if (earlier != seen_.end() && earlier->second < log.size()) {
    report("these rules loop: ", log.subspan(earlier->second),
           "note: they keep coming back to " + to_line(term, 200));
  }
  if (seen_.size() == kRemembered) seen_.erase(seen_.begin(), seen_.begin() + kRemembered / 2);
  seen_.emplace_back(std::move(key), log.size());
}

void report_budget(const std::string& what, const std::vector<const Rule*>& log) {
  constexpr size_t kLastFew = 8;
  const Log cycle = repeating_tail(log);
  if (!cycle.empty()) report(what + "; these rules repeat: ", cycle, "");
  report(what + "; the last rules were: ", Log(log).last(std::min(log.size(), kLastFew)), "");
}

}  // namespace xqopt

#include <fmt/core.h>

#include <algorithm>
#include <bit>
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

/// The rules of the later half of the log: a user's first, and then by how often they fired.
std::vector<const Rule*> busiest_rules(Log log) {
  std::vector<const Rule*> rules;
  std::unordered_map<const Rule*, size_t> firings;
  for (const Rule* rule : log.subspan(log.size() / 2)) {
    if (firings[rule]++ == 0) rules.push_back(rule);
  }
  std::ranges::stable_sort(rules, std::greater(), [&](const Rule* rule) {
    return std::pair(!rule->is_shipped(), firings[rule]);
  });
  return rules;
}

[[noreturn]] void report(const std::string& lead, Log rules, const std::string& last_note,
                         const std::string& separator = " -> ") {
  constexpr size_t kMostNamed = 24;
  std::string sequence;
  for (const Rule* rule : rules.first(std::min(rules.size(), kMostNamed))) {
    sequence += (sequence.empty() ? "" : separator) + rule->name;
  }
  LimitError error(lead + sequence + (rules.size() > kMostNamed ? separator + "..." : ""),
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
  // a walk over the term, so it is kept for terms that have changed suspiciously often. A large one
  // may rightly change once for each of its operators, as when nested `let`s are inlined. After
  // that, it is compared in a few changes after each power of two.
  constexpr size_t kSuspicious = 32;
  constexpr uint32_t kSmall = 500;
  constexpr size_t kRemembered = 256;
  constexpr size_t kLongestLargeLoop = 8;
  ++changes_;
  const bool renames =
      term.size() <= kSmall
          ? changes_ > kSuspicious
          : changes_ > term.size() && changes_ - std::bit_floor(changes_) <= kLongestLargeLoop;
  Term key = renames ? canonical_form(term) : term;
  const auto earlier = std::ranges::find(seen_, key, &std::pair<Term, size_t>::first);
  if (earlier != seen_.end() && earlier->second < log.size()) {
    report("these rules loop: ", log.subspan(earlier->second),
           "note: they keep coming back to " + to_line(term, 200));
  }
  if (seen_.size() == kRemembered) seen_.erase(seen_.begin(), seen_.begin() + kRemembered / 2);
  seen_.emplace_back(std::move(key), log.size());
}

void report_budget(const std::string& what, const std::vector<const Rule*>& log) {
  const Log cycle = repeating_tail(log);
  if (!cycle.empty()) report(what + "; these rules repeat: ", cycle, "");
  report(what + "; these rules fired most: ", busiest_rules(log), "", ", ");
}

}  // namespace xqopt

#include "rules/engine/rewriting/explain.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

std::unordered_set<Term> subterms_of(const Term& root) {
  std::unordered_set<Term> all;
  for_each_subterm(root, [&](const Term& term) { all.insert(term); });
  return all;
}

/// The side of a diff, with the larger subterms that `other` has too as `Op…`.
std::string diff_side(const Term& term, const Term& other, std::string_view sign) {
  constexpr uint32_t kLargestSpelledOut = 3;
  const std::unordered_set<Term> shared = subterms_of(other);
  const std::string text = to_text(term, [&](const Term& part) {
    if (part == term || part.size() <= kLargestSpelledOut || !shared.contains(part)) {
      return std::string();
    }
    const bool binds = !part.statics().empty() && part[0].is_variable();
    return part.op().name + (binds ? "[" + to_line(part[0]) + "]…" : "…");
  });
  std::string lines = fmt::format("  {} ", sign);
  for (const char c : text) lines += c == '\n' ? fmt::format("\n  {} ", sign) : std::string(1, c);
  return lines + '\n';
}

struct NearMiss {
  Miss miss;
  Term term;
  size_t firings_before;
  bool applies;
};

std::string when(size_t firings_before) {
  return firings_before == 0 ? "in the translated plan"
                             : fmt::format("after firing {}", firings_before);
}

std::string describe_miss(const NearMiss& near, const std::vector<Firing>& firings) {
  std::string text =
      fmt::format("\n{}, at {}\n", when(near.firings_before), to_line(near.term, 160));
  if (near.applies) {
    const auto gone = std::find_if(
        firings.begin() + static_cast<long>(near.firings_before), firings.end(),
        [&](const Firing& f) { return !subterms_of(f.plan.root).contains(near.term); });
    if (gone == firings.end()) return text + "  it applies, but had no turn\n";
    return text +
           fmt::format("  it applies, but {} ({}, phase {}) changed the term first, in firing {}\n",
                       gone->rule->name, gone->rule->origin(), gone->phase, gone->number);
  }
  std::string part(near.miss.where.text());
  part.erase(std::ranges::unique(
                 part, [](char a, char b) { return std::isspace(a & 0x7F) != 0 && b == ' '; })
                 .begin(),
             part.end());
  std::ranges::replace(part, '\n', ' ');
  return text + fmt::format("  {}: {} {}\n", near.miss.where.place(), part, near.miss.what);
}

/// The best attempt at each distinct term in the plans of a run, nearest first.
std::vector<NearMiss> find_misses(const Rule& rule, const Plan& start,
                                  const std::vector<Firing>& firings) {
  Analysis analysis(inference_of(start.signature->name));
  NameSupply names;
  OccurrenceSet tried;
  std::unordered_set<Term> rewritten;
  for (const Firing& firing : firings) {
    if (firing.rule->name == rule.name) rewritten.insert(firing.before);
  }
  std::vector<NearMiss> misses;
  for (size_t step = 0; step <= firings.size(); ++step) {
    const Term& root = step == 0 ? start.root : firings[step - 1].plan.root;
    names.reserve(step == 0 ? root : firings[step - 1].after);
    for_each_occurrence(Occurrence(analysis, root), [&](const Occurrence& occurrence) {
      if (!tried.insert(occurrence)) return false;
      Miss miss;
      const bool applies = static_cast<bool>(apply_rule(rule, occurrence, names, {.miss = &miss}));
      if (applies ? rewritten.empty() : miss.progress > 2) {
        misses.push_back({miss, occurrence.term(), step, applies});
      }
      return true;
    });
  }
  std::ranges::stable_sort(misses, std::greater(), [](const NearMiss& near) {
    return near.applies ? INT32_MAX : near.miss.progress;
  });
  return misses;
}

}  // namespace

std::string describe_firing(const Firing& firing) {
  return fmt::format("{}. {} ({}, phase {})\n{}{}", firing.number, firing.rule->name,
                     firing.rule->origin(), firing.phase,
                     diff_side(firing.before, firing.after, "-"),
                     diff_side(firing.after, firing.before, "+"));
}

std::string explain_misses(const Rule& rule, const RuleSet& rules, const Plan& start,
                           const std::vector<Firing>& firings) {
  constexpr size_t kMostShown = 3;
  const auto fired =
      std::ranges::count(firings, rule.name, [](const Firing& f) { return f.rule->name; });
  std::string text = fmt::format(
      "{} ({}) {}\n", rule.name, rule.origin(),
      fired == 0 ? "did not fire" : fmt::format("fired {} time{}", fired, fired == 1 ? "" : "s"));
  if (std::ranges::none_of(rules.phases, [&](const Phase& phase) {
        return std::ranges::count(phase.rules, rule.name, &Rule::name) > 0;
      })) {
    text += "it is disabled\n";
  }
  const std::vector<NearMiss> misses = find_misses(rule, start, firings);
  if (misses.empty() && fired == 0) {
    const std::string_view left = rule.left.range.text();
    return text + fmt::format("no plan of this run has a term that begins like {}\n",
                              left.substr(0, left.find('\n')));
  }
  // A term that is rewritten inside misses for the same reason again and again.
  std::unordered_set<std::string> shown;
  for (const NearMiss& near : misses) {
    const std::string reason = near.applies ? "" : near.miss.where.place() + near.miss.what;
    const std::string statics =
        to_line(Term::list({near.term.statics().begin(), near.term.statics().end()}));
    if (shown.size() < kMostShown && shown.insert(reason + statics).second) {
      text += describe_miss(near, firings);
    }
  }
  return text;
}

}  // namespace xqopt

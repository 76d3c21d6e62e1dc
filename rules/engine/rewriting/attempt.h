#pragma once

#include <unordered_set>

#include "rules/engine/rewriting/builder.h"
#include "rules/engine/rewriting/matcher.h"
#include "runtime/base/continuation.h"

namespace xqopt {

/// What is left to match. To match `P(A, B)`, A is matched with "then match B" as its `next`. If B
/// fails, the call returns into A, which tries its next way: that is all the backtracking there is.
/// It also keeps every Occurrence on the stack until the right side is built.
using Next = Continuation;

/// One try of a rule at an occurrence, or of a predicate on its arguments. Each step calls `next`
/// for every way in which it succeeds, until that returns true.
class Attempt {
 public:
  /// `guards` are those that a match will have to meet. `steps` counts the work of the whole try.
  Attempt(size_t slots, std::span<const Guard> guards, const Occurrence& match, NameSupply& names,
          Miss* miss, long& steps)
      : values_(slots),
        builder_{values_, &match, names, this},
        guards_(guards),
        miss_(miss),
        steps_(steps) {}

  const Values& values() const { return values_; }
  Term build(const Pattern& pattern, const Translations* translations = nullptr) {
    Builder builder = builder_;
    builder.translations = translations;
    return builder.term(pattern);
  }
  /// The result of the first case that matches the arguments and can be built, or no term.
  Term call_function(const Pattern& call, const Values& arguments);

  bool match(const Pattern& pattern, const Occurrence& occurrence, Next next);
  bool guards_hold(Next next, size_t first = 0);

  /// What failed to match. Of failures at the same depth, --why-not shows the last kind.
  enum class Failed : uint8_t { Part, AllAlternatives, SearchOrResult };

  /// Records why the attempt failed, if it is the one that got furthest. Always false.
  ///
  /// For `Call[sum] | Call[avg]` at a Step, "does not match either" says more than "does not match
  /// Call[sum]", although that failed first. But if one alternative matched a part and failed
  /// further in, that says more still. So the parts matched count first, and the kind breaks ties.
  template <class Describe>
  bool note(const SourceRange& where, Failed kind, const Describe& describe) {
    constexpr int kKinds = 3;
    const int progress = progress_ * kKinds + static_cast<int>(kind);
    if (miss_ != nullptr && progress > miss_->progress) *miss_ = {progress, where, describe()};
    return false;
  }

 private:
  void spend(const SourceRange& where);
  bool advance(Next next) {
    ++progress_;
    const bool found = next();
    --progress_;
    return found;
  }

  // match_patterns.cpp
  bool mismatch(const Pattern& pattern, const Term& term, Failed kind = Failed::Part);
  bool bind(const Pattern& pattern, Value value, Next next);
  bool match_operator(const Pattern& pattern, const Occurrence& occurrence, Next next);
  bool match_operands(const Pattern& whole, std::span<const Pattern> patterns,
                      const Occurrence& parent, size_t from, size_t to, Next next);
  bool could_begin(std::span<const Pattern> patterns, const Term& parent, size_t at,
                   size_t to) const;

  // match_holding.cpp
  bool search(const Pattern& pattern, const Occurrence& top, Next next);
  bool search(const Pattern& pattern, const Occurrence& top, const Occurrence& at, Next next,
              std::unordered_set<Term>* tried);
  bool fails_already();
  bool fails_on_context(int slot, const Occurrence& top);
  bool is_decidable(const Condition& condition) const;
  bool guards_allow(int slot, const Occurrence& step) const;
  bool could_hold(std::span<const Pattern> patterns, Term::Span operands) const;
  bool could_occur(const Pattern& pattern, const Term& term) const;

  // match_guards.cpp
  bool holds(const Condition& condition, Next next);
  bool all_hold(std::span<const Condition> conditions, Next next);
  bool refuted(const Condition& condition);
  bool is_true(const Condition& condition);
  bool is_satisfied(const Condition& condition);

  // match_cases.cpp
  void check_depth(const Predicate& callee, const SourceRange& call) const;
  bool has_property(const Condition& test, const Value& subject);
  bool has_property(const Condition& test, const Occurrence& subject, int depth);
  bool match_arguments(std::span<const Pattern> patterns,
                       std::span<const Occurrence* const> arguments, Next next);

  Values values_;
  Builder builder_;
  std::span<const Guard> guards_;
  Miss* miss_;
  long& steps_;
  int progress_ = 0;
  int depth_ = 0;  // Of calls to predicates, properties and functions.
};

}  // namespace xqopt

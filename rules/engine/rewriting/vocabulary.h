#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "algebra/facts/occurrence.h"
#include "algebra/term/scope.h"

namespace xqopt {

/// What a pattern variable matched, or what an expression gave.
struct Value {
  Term term;
  /// Where it stands in the plan; for a list, where its parent stands. Null for a built term.
  const Occurrence* occurrence = nullptr;
  size_t first = 0;                  ///< For a list: the operand number of its first item.
  const Occurrence* hole = nullptr;  ///< For `?c holding ...`: where the held term stands.

  /// The items of a list, or else the term alone.
  Term::Span items() const { return term.is_list() ? term.children() : Term::Span(&term, 1); }
};

/// A call of a primitive in a guard or on a rule's right side.
struct PrimitiveCall {
  std::span<const Value> arguments;
  const Occurrence& match;  ///< The term that the rule is tried on.
  NameSupply& names;

  const Term& term(size_t argument) const { return arguments[argument].term; }
  /// Whether `test` holds at the occurrence of each item of an argument. Nothing is known of the
  /// variables of a term that the rule has built.
  bool all(size_t argument, const std::function<bool(const Occurrence&)>& test) const;
  /// The variables that an argument is or lists.
  VariableSet variables(size_t argument) const;
};

/// A word of the vocabulary that C++ gives to rule authors: a test or a builder.
struct Primitive {
  /// How it is called, as in "may-fail(e, [after])"; `...` ends a list of any length.
  std::string_view usage;
  std::string_view doc;
  bool (*test)(const PrimitiveCall& call) = nullptr;
  /// No term means that there is none to build, and the rule does not fire.
  Term (*build)(const PrimitiveCall& call) = nullptr;
  /// Checks a word argument when a rule file loads; throws an Error.
  void (*check_word)(std::string_view word) = nullptr;
  /// For a test on a context that holds just if this does at each step down to the held term. The
  /// search for a match then stops where it fails.
  bool (Occurrence::*each_step)() const = nullptr;
  /// For a builder that gives one of a few words: throws an Error for any other.
  void (*check_result)(std::string_view word) = nullptr;

  std::string_view name() const { return usage.substr(0, usage.find('(')); }
  bool accepts(size_t arguments) const;
};

const std::vector<Primitive>& vocabulary();

/// Stands for every function and property that a rule file declares. So code that knows words by
/// their names never takes a user's `size` for the vocabulary's.
const Primitive& declared_word();

/// The parts of the vocabulary, one file each.
std::vector<Primitive> cost_primitives();
std::vector<Primitive> guide_primitives();
std::vector<Primitive> property_primitives();
std::vector<Primitive> reuse_primitives();
std::vector<Primitive> table_primitives();
std::vector<Primitive> term_primitives();
std::vector<Primitive> type_primitives();
std::vector<Primitive> value_primitives();

}  // namespace xqopt

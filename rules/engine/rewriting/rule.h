#pragma once

#include <memory>
#include <string>
#include <vector>

#include "rules/engine/rewriting/pattern.h"
#include "runtime/base/error.h"

namespace xqopt {

struct Guard {
  Condition condition;
  bool steers = false;  ///< Written after `prefer`: it serves cost or termination, not soundness.
};

struct Rule {
  /// Unique in its set. A shipped rule, family or phase whose name a user's files have taken is
  /// called `shipped:NAME`.
  std::string name;
  std::string doc;
  std::string family;  ///< The name of its file, without folder and extension.
  SourceRange range;   ///< Its whole text.
  int priority = 0;
  Pattern left;
  Pattern right;
  std::vector<Guard> guards;
  std::vector<std::string> slot_names;  ///< "?x", or "$x" for a fresh variable.
  bool shipped = false;
  /// It is one direction of `A <=> B`. The rule from B to A has `-reversed` after the name.
  bool two_way = false;

  bool is_shipped() const { return shipped; }
  /// "file:line", with shipped files named from `rules/`.
  std::string origin() const;
};
using RulePtr = std::shared_ptr<const Rule>;

struct Phase {
  std::string name;
  std::string doc;
  bool to_fixpoint = true;  ///< Otherwise one pass, in the first round only.
  bool top_down = false;
  std::vector<RulePtr> rules;  ///< In the order they are tried: by priority, then as listed.
  bool shipped = false;
  bool is_final = false;  ///< It runs after the rounds of the other phases have ended.
  bool searches = false;  ///< Its rules only offer alternatives; the Optimizer passes over it.

  std::string strategy() const;  ///< Such as "fixpoint bottom-up".
};

/// What becomes of a word in a rule file that is probably misspelt, but does not keep it from
/// loading.
struct TypoPolicy {
  bool strict = false;  ///< It is an error.
  std::function<void(const Warning&)> warn;
};

/// All that a list of rule files says. Cheap to copy and to change.
struct RuleSet {
  std::shared_ptr<const Signature> signature;  ///< With the operators that the files declare.
  std::vector<RulePtr> rules;                  ///< In the order of their files.
  std::vector<Phase> phases;                   ///< Every rule is in at least one.
  std::vector<std::shared_ptr<const Predicate>> predicates;
  /// The formulas that take the place of those in the signature.
  std::map<const Operator*, SourceRange> costs;
  std::vector<std::string> files;
  std::multimap<std::string, std::string> imports;  ///< Of each file, by their canonical paths.
  TypoPolicy typos;                                 ///< Also for the files that a plan imports.

  /// Throws an Error that suggests a near name.
  RulePtr find(std::string_view rule) const;
  /// The rules of the files with that name; none if there is no such file.
  std::vector<RulePtr> family(std::string_view name) const;
  /// Takes a rule, a family or a phase out of the phases. Throws an Error for an unknown name.
  void disable(std::string_view name);
};

}  // namespace xqopt

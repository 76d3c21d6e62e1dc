#pragma once

#include "algebra/algebra.h"
#include "rules/engine/checking/rule_check.h"
#include "rules/engine/loading/rule_loader.h"
#include "xqopt/options.h"

// From a caller's options to algebras and their rules.

namespace xqopt::parts {

/// Each warning is given once, however often its file is loaded. If `strict`, it is an error.
TypoPolicy typo_policy(bool strict);

/// Each file is read once, whatever is asked of it.
class RuleChoice {
 public:
  /// `by_default` are loaded if the options name no rules.
  explicit RuleChoice(const api::RuleOptions& options,
                      const std::vector<std::string>& by_default = {"default"});

  const api::RuleOptions& options() const { return options_; }
  /// The algebra that the options or the first file name, or the default.
  std::string algebra() const;
  RuleSet load(std::string_view algebra) const;
  RuleSet load() const { return load(algebra()); }
  /// A file goes to the algebra that it names, and a disabled name to those that know it.
  std::vector<RuleSet> load_for_each(const std::vector<const Algebra*>& algebras) const;

 private:
  api::RuleOptions options_;
  std::vector<RuleFile> files_;
  std::vector<std::string> by_default_;
  TypoPolicy typos_;
};

/// Each of those named once, or all if none is.
std::vector<const Algebra*> listed_algebras(const std::vector<std::string>& names);

/// The rules of a family, or else the one rule of that name.
std::vector<RulePtr> rules_named(const RuleSet& rules, const std::string& name);

/// The rules and families in `only`, or else all. Throws an Error if there is no rule.
std::vector<RulePtr> chosen_rules(const RuleSet& rules, const std::vector<std::string>& only);

/// The generated plans from which a search for counterexamples to these rules starts.
check::Corpus corpus_for(const RuleSet& rules, const check::CheckOptions& options);

/// Throws an Error unless a case with these rules can be added to `file`.
void require_case_file(const api::RuleOptions& options, const std::string& file);
/// The `rules` and `disable` fields that give a case in `file` these rules.
std::string rule_fields(const api::RuleOptions& options, const std::string& file);

}  // namespace xqopt::parts

#pragma once

#include "algebra/algebra.h"
#include "rules/engine/loading/rule_loader.h"
#include "tools/xqopt/command.h"

// From the command line to algebras and their rules.

namespace xqopt::cli {

/// -r, --no-rules, --disable, --guide
Options rule_options();

/// --strict, for a command that does not have it from input_options().
Option strict_option();

/// Each warning is printed once, however often its file is loaded. With --strict it is an error.
TypoPolicy typo_policy(const Arguments& arguments);

/// What -a, -r, --no-rules and --disable say. Each file is read once, whatever is asked of it.
class RuleChoice {
 public:
  /// `more` are loaded after those of -r. With neither, `by_default` are.
  explicit RuleChoice(const Arguments& arguments, const std::vector<std::string>& more = {},
                      const std::vector<std::string>& by_default = {"default"});

  /// The algebra that -a or the first file names, or the default.
  std::string algebra() const;
  RuleSet load(std::string_view algebra) const;
  RuleSet load() const { return load(algebra()); }
  /// A file goes to the algebra that it names, and --disable to those that know the name.
  std::vector<RuleSet> load_for_each(const std::vector<const Algebra*>& algebras) const;

 private:
  std::optional<std::string> named_algebra_;
  std::vector<RuleFile> files_;
  std::vector<std::string> by_default_;
  std::vector<std::string> disabled_;
  TypoPolicy typos_;
};

/// Those that -a lists with commas, each once; all if there is no -a.
std::vector<const Algebra*> listed_algebras(const Arguments& arguments);

/// The rules of a family, or else the one rule of that name.
std::vector<RulePtr> rules_named(const RuleSet& rules, const std::string& name);

/// The `rules` and `disable` fields that give a case in `file` the rules of the command line.
std::string rule_fields(const Arguments& arguments, const std::string& file);

}  // namespace xqopt::cli

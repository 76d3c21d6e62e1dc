#pragma once

#include <optional>
#include <string>
#include <vector>

#include "grammar/notation/syntax.h"
#include "rules/engine/rewriting/rule.h"

namespace xqopt {

/// Loads rule files for an algebra. Each of `names` is a path, `default`, or the name of a shipped
/// family. A file counts once however often it is named or imported. Rules that no phase lists run
/// in a phase named after their file. `texts` are no files, and come last. Throws all errors as
/// one.
RuleSet load_rules(std::string_view algebra, const std::vector<std::string>& names,
                   const std::vector<SourcePtr>& texts = {}, const TypoPolicy& typos = {});

/// One of those names, for a caller that lets the files choose the algebra.
struct RuleFile {
  /// Parses the file, if the name is that of one. Which shipped rules a name means is not yet
  /// known.
  explicit RuleFile(std::string given);
  /// Rules that are given as text. Their imports lie beside its name.
  explicit RuleFile(const SourcePtr& text);

  std::string name;
  std::shared_ptr<const syntax::Module> module;
  std::optional<std::string> algebra;  ///< The one that it is written for.
  bool is_text = false;
};

/// Like load_rules(), without reading the files again.
RuleSet load_rule_files(std::string_view algebra, const std::vector<RuleFile>& files,
                        const TypoPolicy& typos = {});

struct ImportedOperators {
  /// The signature of the rules, with the operators of the files that they have not loaded.
  std::shared_ptr<const Signature> all;
  /// The same, less a user's operators that would hide a shipped one although no import leads to
  /// them. So a stored plan keeps its meaning, whichever rules are applied to it.
  Signature visible;
};

/// Follows the imports of a plan. Nothing of those files counts but their sorts and operators.
ImportedOperators import_operators(const RuleSet& rules, const std::vector<syntax::Name>& imports);

/// What `-a` would take for the algebra that a file names, by its `algebra` line or by importing a
/// signature. Throws a located Error if there is no such one.
std::optional<std::string> named_algebra(const std::optional<syntax::Name>& heading,
                                         const std::vector<syntax::Name>& imports);

}  // namespace xqopt

#pragma once

#include "grammar/notation/syntax.h"
#include "rules/engine/loading/faults.h"
#include "rules/engine/rewriting/rule.h"

namespace xqopt {

/// A rule file whose rules are compiled, and whose phases are not yet.
struct CompiledFile {
  struct Entry {
    std::shared_ptr<Rule> rule;
    syntax::Name name;
    bool replaces = false;
    bool has_priority = false;
  };

  std::string family;
  bool shipped = false;
  std::vector<Entry> rules;
  std::vector<syntax::PhaseEntry> phases;
  std::vector<syntax::PhaseEntry> extensions;
};

/// Fills in the rules and phases of `set`. This comes after all files are read, since a phase may
/// list, and a rule may replace, a rule of any file.
void arrange_phases(const std::vector<CompiledFile>& files, RuleSet& set, Faults& faults);

}  // namespace xqopt

#pragma once

#include "rules/engine/proving/formula.h"

namespace xqopt::proof {

/// Writes formulas in SMT-LIB, and collects the declarations that they need.
class ScriptWriter {
 public:
  /// With `tries_all_nodes`, the solver is told to try each node that it knows for a quantified
  /// one.
  ScriptWriter(const std::string& encoding, bool tries_all_nodes)
      : encoding_(encoding), tries_all_nodes_(tries_all_nodes) {}

  std::string assertion(Formula formula);
  /// `subjects` are the functions that it is about, whose calls trigger it.
  std::string lemma(Formula formula, const std::string& name,
                    const std::set<std::string>& subjects);
  std::string declarations() const;

 private:
  const std::string& declared(const std::string& name, const Formulas& arguments, Domain domain);
  std::vector<Formulas> triggers_of(Formula quantifier) const;
  std::vector<Formulas> triggers_in_lemma(Formula quantifier) const;
  std::string quantifier(std::string_view keyword, Formula formula, std::string body);
  std::string text(Formula formula);

  const std::string& encoding_;
  const bool tries_all_nodes_;
  const std::set<std::string>* subjects_ = nullptr;  // Of the lemma that is being written.
  std::map<std::pair<std::string, std::string>, std::string> names_;
  std::set<std::string> words_;
  std::string declarations_;
};

}  // namespace xqopt::proof

#pragma once

#include "rules/engine/checking/value_terms.h"

// What a search that found nothing has not tried.

namespace xqopt::check {

/// Notes what the runs had in which both sides gave a result.
class Coverage {
 public:
  void note_values(Domains domains) { domains_ |= domains; }
  void note_document(const Sample::Part& part);

  /// Phrases for what no document had.
  std::vector<std::string> gaps_in_documents() const;
  /// Those, after the alternatives of the left side that none of `instances` matches, and the
  /// domains that were in no hole.
  std::vector<std::string> gaps(const Rule& rule, const Signature& signature,
                                const std::vector<Instance>& instances) const;

 private:
  size_t note_nodes(const XmlNode& node);

  Domains domains_;
  size_t largest_document_ = 0;
  bool has_namespaces_ = false;
  bool has_other_nodes_ = false;
};

/// The end of a verdict's line, such as "; not covered: dates, durations". Empty for no phrases.
std::string not_covered_clause(const std::vector<std::string>& phrases);

}  // namespace xqopt::check

#pragma once

#include "algebra/facts/occurrence.h"
#include "algebra/term/term_notes.h"

namespace xqopt {

/// The terms that a phase is known to leave unchanged, each in the contexts where it was tried.
class NormalForms {
 public:
  /// Whether `term` is one of them, and has neither columns nor free variables to give it a
  /// context.
  bool has_everywhere(const Term& term) const { return everywhere_.get(term); }
  bool has(const Occurrence& occurrence) const {
    return is_closed(occurrence.term()) ? has_everywhere(occurrence.term())
                                        : in_context_.contains(occurrence);
  }

  void add(const Occurrence& occurrence) {
    if (is_closed(occurrence.term())) {
      everywhere_[occurrence.term()] = true;
    } else {
      in_context_.insert(occurrence);
    }
  }

 private:
  static bool is_closed(const Term& term) {
    return !term.has_variables() || (term.free_variables().empty() && term.columns().empty());
  }

  TermNotes<bool> everywhere_;
  OccurrenceSet in_context_;
};

}  // namespace xqopt

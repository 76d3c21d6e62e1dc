#pragma once

#include "algebra/facts/place.h"
#include "algebra/term/term_notes.h"

namespace xqopt {

/// The terms that a phase is known to leave unchanged, each in the contexts where it was tried.
class NormalForms {
 public:
  /// Whether `term` is one of them, and has neither columns nor free variables to give it a
  /// context.
  bool has_everywhere(const Term& term) const { return everywhere_.get(term); }
  bool has(const Place& place) const {
    return is_closed(place.term()) ? has_everywhere(place.term()) : in_context_.contains(place);
  }

  void add(const Place& place) {
    if (is_closed(place.term())) {
      everywhere_[place.term()] = true;
    } else {
      in_context_.insert(place);
    }
  }

 private:
  static bool is_closed(const Term& term) {
    return !term.has_variables() || (term.free_variables().empty() && term.columns().empty());
  }

  TermNotes<bool> everywhere_;
  PlaceSet in_context_;
};

}  // namespace xqopt

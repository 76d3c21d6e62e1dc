#pragma once

#include "algebra/term/parameters.sig.h"
#include "algebra/term/term.h"

namespace xqopt::pattern {

/// What the annotation on the edge above a labelled node allows.
struct Annotation {
  bool optional = false;  ///< `?` and `*`: with no match, the tree stays and the labels are empty.
  bool nested = false;    ///< `+` and `*`: all matches go into one tree.

  static Annotation of_word(const Term& word) {
    const char sign = word.text().front();
    return {sign == '?' || sign == '*', sign == '+' || sign == '*'};
  }
  /// Of `Node[edge, test, annotation, label]`. TAX's nodes have none, which means `-`.
  static Annotation of_node(const Term& node) {
    return node.statics().size() == 4 ? of_word(node.operand(param::annotation)) : Annotation();
  }
};

}  // namespace xqopt::pattern

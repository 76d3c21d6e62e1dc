#include "algebra/pattern/path.h"

#include <algorithm>
#include <cctype>

namespace xqopt::pattern {
namespace {

bool is_edge(const Term& term) {
  if (!term.is("Step")) return false;
  const std::string& axis = term[0].text();
  return axis == "child" || axis == "attribute" || axis.starts_with("descendant");
}

}  // namespace

Path::Path(const Occurrence& occurrence) : root_(&occurrence) {
  for (;;) {
    const bool sorted = root_->term().is("DocOrder");
    const Occurrence& step = sorted ? places_.emplace_front(*root_, 0) : *root_;
    const Term& term = step.term();
    if (!is_edge(term)) return;
    // A pattern gives its nodes in document order, as a bare step does only from a single node.
    if (!sorted && edges_.empty() && !step.child(2).count().at_most_one()) return;
    if (term[0].text() == "descendant-or-self" && term[1].text() == "node()" && !edges_.empty() &&
        edges_.back().axis.text() == "child") {
      edges_.back().axis = Term::word("descendant");
    } else {
      edges_.push_back({term[0], term[1]});
    }
    root_ = &places_.emplace_front(step, 2);
  }
}

std::string Path::name() const {
  for (const Edge& edge : edges_) {
    const std::string& test = edge.test.text();
    const auto is_plain = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c == '-';
    };
    if (std::ranges::all_of(test, is_plain)) return test;
  }
  return "nodes";
}

}  // namespace xqopt::pattern

#include "algebra/pattern/path.h"

#include <algorithm>
#include <cctype>
#include "algebra/pattern/trees.sig.h"

namespace xqopt::pattern {
namespace {

bool is_edge(const Term& term) {
  if (!term.is(op::Step)) return false;
  const std::string& axis = term[op::Step.axis].text();
  return axis == "child" || axis == "attribute" || axis.starts_with("descendant");
}

}  // namespace

Path::Path(const Occurrence& occurrence) : root_(&occurrence) {
  for (;;) {
    const bool sorted = root_->term().is(op::DocOrder);
    const Occurrence& step =
        sorted ? occurrences_.emplace_front(*root_, op::DocOrder.input) : *root_;
    const Term& term = step.term();
    if (!is_edge(term)) return;
    // A pattern gives its nodes in document order, as a bare step does only from a single node.
    if (!sorted && edges_.empty() && !step.operand(param::input).count().at_most_one()) return;
    edges_.push_back({term.operand(param::axis), term.operand(param::test)});
    root_ = &occurrences_.emplace_front(step, op::Step.input);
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

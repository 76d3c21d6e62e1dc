#include <algorithm>
#include <charconv>

#include "algebra/eval/scalar.h"
#include "algebra/guide/guide.sig.h"
#include "algebra/guide/operators.h"

namespace xqopt::guided {
namespace {

class GuidedBody final : public eval::DelegatingExpr<GuidedBody> {
 public:
  GuidedBody(eval::Compiler& compiler, const Term& term)
      : fingerprint_(term.operand(param::fingerprint).text()),
        body_(compiler.items(term.operand(param::body))),
        document_(compiler.items(term.operand(param::document))) {}

  template <typename Ask>
  auto delegate(eval::Frame& frame, const Ask& ask) const {
    Sequence scratch;
    const Items given = document_->view(frame, scratch);
    if (given.size() != 1) raise("XPTY0004", "a guide describes exactly one document");
    require_fit(given[0], fingerprint_);
    return ask(*body_, frame);
  }

 private:
  std::string fingerprint_;
  const eval::Expr* body_;
  const eval::Expr* document_;
};

const eval::Expr* compile_guide_step(eval::Compiler& compiler, const Term& term) {
  const auto [axis, test] = eval::AxisStep(term);
  const GuidedStep step(axis, test, listed_classes(term.operands(param::classes)));
  return compiler.make_items([step, input = compiler.items(term.operand(param::input))](
                                 eval::Frame& frame, Sequence& out) {
    Sequence scratch;
    for (const Item& context : input->view(frame, scratch)) {
      if (!context.is_node()) {
        raise(input->traits.is_focus ? "XPTY0020" : "XPTY0019", "a step needs a node");
      }
      const size_t start = out.size();
      step.from(context, out);
      frame.run.tick(out.size() - start + 1);
    }
  });
}

}  // namespace

std::vector<ClassId> listed_classes(Term::Span numbers) {
  std::vector<ClassId> classes;
  for (const Term& number : numbers) {
    const std::string& text = number.text();
    const char* const end = text.data() + text.size();
    const auto [stop, failure] = std::from_chars(text.data(), end, classes.emplace_back());
    if (failure != std::errc() || stop != end) throw Error("", text + " is no number of a class");
  }
  std::ranges::sort(classes);
  return classes;
}

void add_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Guided, eval::construct<GuidedBody>);
  evaluators.add_items(op::GuideStep, compile_guide_step);
}

}  // namespace xqopt::guided

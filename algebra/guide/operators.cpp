#include "algebra/guide/operators.h"

#include <algorithm>
#include <charconv>

#include "algebra/eval/compiler.h"
#include "algebra/eval/evaluators.h"
#include "algebra/facts/scalar_facts.h"
#include "runtime/function/context.h"

namespace xqopt::guided {
namespace {

class GuidedBody final : public eval::DelegatingExpr<GuidedBody> {
 public:
  GuidedBody(eval::Compiler& compiler, const Term& term)
      : fingerprint_(term[0].text()),
        body_(compiler.items(term.operand("body"))),
        document_(compiler.items(term.operand("document"))) {}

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
  const Axis axis = parse_axis(term[0].text()).value();
  const GuidedStep step(axis, NodeTest::parse(term[1].text(), axis),
                        listed_classes(term.operands("classes")));
  return compiler.make_items(
      [step, input = compiler.items(term.operand("input"))](eval::Frame& frame, Sequence& out) {
        Sequence scratch;
        for (const Item& context : input->view(frame, scratch)) {
          if (!context.is_node())
            raise(input->traits.is_focus ? "XPTY0020" : "XPTY0019", "a step needs a node");
          const size_t start = out.size();
          step.from(context, out);
          frame.run.tick(out.size() - start + 1);
        }
      });
}

bool names_document(const Term& term) {
  return term.is("Context") || (term.is("Call") && term[0].text() == "doc" &&
                                term.inputs().size() == 1 && term[1].kind() == Term::Kind::String);
}

std::optional<Item> open_if_there(const Term& document, DynamicContext& context) {
  if (document.is("Context")) return context.context_item;
  try {
    return context.open_document(document[1].text());
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    return std::nullopt;  // The plan raises it, if it ever opens the document.
  }
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  evaluators.add_items("Guided", eval::construct<GuidedBody>);
  evaluators.add_items("GuideStep", compile_guide_step);
}

void add_inference(Inference& inference) {
  inference.add("Guided", [](const Place& place, Facts& facts) {
    facts.items = place.operand("body").items;
    facts.may_fail = true;
  });
  inference.add("GuideStep", [](const Place& place, Facts& facts) {
    facts.items =
        infer::step(place.term()[0], place.term()[1], place.operand("input").items, facts);
    facts.items.count.least = 0;
  });
}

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

bool takes_guides(const Plan& plan) { return plan.signature->find("Guided") != nullptr; }

std::vector<Term> documents_read(const Plan& plan) {
  std::vector<Term> documents;
  for_each_subterm(plan.root, [&](const Term& term) {
    if (names_document(term)) documents.push_back(term);
  });
  return documents;
}

Plan with_guide(const Plan& plan, const Term& document, Guide guide) {
  const Term fingerprint = Term::string(remember_guide(std::move(guide)));
  // Below the Module, since doc() depends on the base URI that the prolog declares.
  const bool has_prolog = plan.root.is("Module");
  const Term body = has_prolog ? plan.root.operand("body") : plan.root;
  for (Term at = body; at.is("Guided"); at = at.operand("body")) {
    if (at[0] == fingerprint && at.operand("document") == document) return plan;
  }
  const Term promise = plan.signature->make("Guided", {fingerprint}, {body}, {document});
  plan.places->inherit(promise, document);
  if (!has_prolog) return plan.with_root(promise);
  const Term root = plan.root.with_child(plan.root.children().size() - 1, promise);
  plan.places->inherit(root, plan.root);
  return plan.with_root(root);
}

Plan with_own_guides(const Plan& plan, DynamicContext& context) {
  Plan result = plan;
  if (!takes_guides(plan)) return result;
  for (const Term& document : documents_read(plan)) {
    const std::optional<Item> node = open_if_there(document, context);
    if (node && node->is_node() && node->pre() == 0 && !node->document().is_constructed())
      result = with_guide(result, document, build_guide(node->document()));
  }
  return result;
}

}  // namespace xqopt::guided

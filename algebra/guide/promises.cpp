// How a guide comes into a plan.
#include "algebra/guide/guide.sig.h"
#include "algebra/guide/operators.h"
#include "runtime/base/error.h"
#include "runtime/function/context.h"

namespace xqopt::guided {
namespace {

bool names_document(const Term& term) {
  return term.is(op::Context) ||
         (term.is(op::Call) && term[op::Call.function].text() == "doc" &&
          term.inputs().size() == 1 && term[op::Call.arguments][0].kind() == Term::Kind::String);
}

std::optional<Item> open_if_there(const Term& document, DynamicContext& context) {
  if (document.is(op::Context)) return context.context_item;
  try {
    return context.open_document(document.operands(param::arguments)[0].text());
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    return std::nullopt;  // The plan raises it, if it ever opens the document.
  }
}

}  // namespace

bool takes_guides(const Plan& plan) {
  return plan.signature->find(TypedOperator(op::Guided).name) != nullptr;
}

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
  const bool has_prolog = plan.root.is(op::Module);
  const Term body = has_prolog ? plan.root[op::Module.body] : plan.root;
  for (Term at = body; at.is(op::Guided); at = at.operand(param::body)) {
    if (at[op::Guided.fingerprint] == fingerprint && at.operand(param::document) == document) {
      return plan;
    }
  }
  const Term promise = op::Guided(fingerprint, body, document);
  plan.places->inherit(promise, document);
  if (!has_prolog) return plan.with_root(promise);
  const Term root = plan.root.with_child(plan.root.children().size() - 1, promise);
  plan.places->inherit(root, plan.root);
  return plan.with_root(root);
}

std::vector<DocumentGuide> own_guides(const Plan& plan, DynamicContext& context) {
  std::vector<DocumentGuide> guides;
  for (const Term& document : documents_read(plan)) {
    const std::optional<Item> node = open_if_there(document, context);
    if (node && node->is_node() && node->pre() == 0 && !node->document().is_constructed()) {
      guides.push_back({document, build_guide(node->document())});
    }
  }
  return guides;
}

Plan with_own_guides(const Plan& plan, DynamicContext& context) {
  Plan result = plan;
  if (!takes_guides(plan)) return result;
  for (auto& [document, guide] : own_guides(plan, context)) {
    result = with_guide(result, document, std::move(guide));
  }
  return result;
}

}  // namespace xqopt::guided

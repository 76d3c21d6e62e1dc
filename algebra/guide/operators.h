#pragma once

#include "algebra/term/plan.h"
#include "runtime/guide/class_index.h"

// The operators of guide.sig, and how a guide comes into a plan.

namespace xqopt {

class Evaluators;
class Inference;
struct DynamicContext;

namespace guided {

void add_evaluators(Evaluators& evaluators);
void add_inference(Inference& inference);

/// The class numbers among some operands, ascending. A number that can be no class is an Error.
std::vector<ClassId> listed_classes(Term::Span numbers);

/// Whether the plan's algebra imports guide.sig.
bool takes_guides(const Plan& plan);

/// The documents that a plan names, each once: `Context`, and `Call[doc]` of a literal.
std::vector<Term> documents_read(const Plan& plan);

/// The plan with a Guided that promises `guide` for `document`, one of documents_read().
Plan with_guide(const Plan& plan, const Term& document, Guide guide);

struct DocumentGuide {
  Term document;  ///< One of documents_read().
  Guide guide;
};

/// The true guide of each document that the plan names and `context` can give.
std::vector<DocumentGuide> own_guides(const Plan& plan, DynamicContext& context);

/// The plan with a Guided for each of these, if it takes guides.
Plan with_own_guides(const Plan& plan, DynamicContext& context);

}  // namespace guided
}  // namespace xqopt

#pragma once

#include <string_view>

#include "algebra/term/plan.h"

namespace xqopt {

class Evaluators;
class Inference;

/// What an algebra has beside its signature file, `algebra/NAME/NAME.sig`.
struct Algebra {
  std::string_view name;
  /// Notes the places of the terms that it makes in `core.places`.
  Term (*translate)(const Plan& core, const Signature& target);
  /// Adds the meaning of the algebra's own operators.
  void (*add_evaluators)(Evaluators& evaluators);
  /// Adds what is known of their results without running them.
  void (*add_inference)(Inference& inference);

  std::shared_ptr<const Signature> signature() const;
};

}  // namespace xqopt

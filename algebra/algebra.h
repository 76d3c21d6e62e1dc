#pragma once

#include <string_view>

#include "algebra/term/plan.h"

namespace xqopt {

class Evaluators;
class Inference;

/// What an algebra has beside its signature file. A user's algebra has nothing else.
struct Algebra {
  std::string_view name;
  /// The canonical translation; null if the signature has it as `translate` rules. It notes the
  /// places of the terms that it makes in `core.places`.
  Term (*translate)(const Plan& core, const Signature& target) = nullptr;
  /// Adds the tuned evaluators of the algebra's own operators.
  void (*add_evaluators)(Evaluators& evaluators) = nullptr;
  /// Adds what is known of their results without running them.
  void (*add_inference)(Inference& inference) = nullptr;
  std::shared_ptr<const Signature> users_signature;

  std::shared_ptr<const Signature> signature() const;
  /// What `-a` takes for it: its name, or the path of a user's file.
  std::string designation() const {
    return users_signature ? users_signature->file : std::string(name);
  }
};

}  // namespace xqopt

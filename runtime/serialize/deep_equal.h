#pragma once

#include "runtime/value/item.h"

namespace xqopt {

/// What to compare beyond fn:deep-equal.
struct DeepEqualOptions {
  bool comments_and_instructions = false;  ///< Those among the children of a node.
  bool prefixes = false;
  bool exact_types = false;  ///< Atomic values must have the same type and the same string value.
};

bool deep_equal(Items left, Items right, DeepEqualOptions options = {});

/// Equal for sequences that are deep_equal() with the default options.
size_t deep_hash(Items items);

}  // namespace xqopt

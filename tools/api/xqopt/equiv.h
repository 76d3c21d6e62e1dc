#pragma once

// The search for an input on which two queries or plans differ.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// The rules serve only to define operators of the plans.
struct EquivOptions : RuleOptions {
  Context context;  ///< Its document is tried first.
  uint64_t seed = 1;
  std::optional<size_t> documents;  ///< How many inputs to generate.
};

struct ExampleDocument {
  std::string name;  ///< The argument of doc() or collection(); empty for the context document.
  std::string xml;
};

struct EquivReport {
  bool differ = false;
  std::string difference;  ///< Such as "value" or "order".
  /// The documents on which they differ; none if any will do. Unset if they differ only on the
  /// given one, or not at all.
  std::optional<std::vector<ExampleDocument>> example;
  bool same_up_to_renaming = false;
  size_t inputs = 0;       ///< Those that were generated.
  size_t with_result = 0;  ///< Those on which both gave one.
  /// If they do not differ, what the inputs lacked: phrases such as "durations".
  std::vector<std::string> not_covered;
  std::string report;  ///< What `xqopt equiv` prints.
};

}  // namespace xqopt::api
#pragma GCC visibility pop

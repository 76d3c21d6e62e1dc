#pragma once

// The algebras against Core, on generated queries and documents.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct FuzzOptions : RuleOptions, SearchOptions {
  /// By default all, or the one of the rules if rules are named or disabled.
  std::vector<std::string> algebras;
  std::optional<size_t> pairs;
  std::optional<size_t> max_failures;
  std::optional<std::string> save_case;  ///< Adds the failures to this file of regression cases.
  bool export_pairs = false;
};

struct FuzzFailure {
  std::string title;
  std::string details;
};

struct FuzzReport {
  std::vector<std::string> algebras;
  size_t pairs = 0;
  size_t with_result = 0;  ///< Pairs on which Core raised no error.
  size_t with_items = 0;
  size_t firings = 0;
  std::vector<FuzzFailure> failures;
  /// A line for each pair with one lawful result: query, document and result, between tabs.
  std::string exported;
  std::string report;  ///< What `xqopt fuzz` prints.
};

}  // namespace xqopt::api
#pragma GCC visibility pop

#pragma once

#include "xqopt/benchmark.h"

// From what a caller names to the queries, documents and rule sets of a benchmark.

namespace xqopt::parts {

/// Each folder is replaced by the queries and plans in and below it. Throws an Error if there is
/// none.
std::vector<api::Input> listed_queries(const std::vector<api::Input>& inputs);

/// The files with that extension directly in those of `inputs` that are folders.
std::vector<std::string> files_beside(const std::vector<api::Input>& inputs,
                                      std::string_view extension);

/// Each folder is replaced by its .xml files. Each comes once, and the smallest first. Throws an
/// Error for one that is not there.
std::vector<api::Benchmark::Document> listed_documents(const std::vector<std::string>& paths);

/// `options` with the rules of `choice` in place of its own.
api::RuleOptions with_rule_set(api::RuleOptions options, const api::RuleSetChoice& choice);

/// Such as "default,my.rules", "default without joins" or "none".
std::string rule_set_name(const api::RuleOptions& options);

}  // namespace xqopt::parts

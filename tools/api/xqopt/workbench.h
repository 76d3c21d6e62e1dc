#pragma once

// All that the program does. Each operation has a header for its options and its results.

#include "xqopt/benchmark.h"
#include "xqopt/catalog.h"
#include "xqopt/check.h"
#include "xqopt/compare.h"
#include "xqopt/equiv.h"
#include "xqopt/explore.h"
#include "xqopt/fuzz.h"
#include "xqopt/optimize.h"
#include "xqopt/prove.h"
#include "xqopt/shred.h"
#include "xqopt/test.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

class Bench;

/// Owns terms, operators, algebras and guides. Workbenches share none of them, so each can work on
/// a thread of its own; the calls on one take turns. A copy is the same Workbench. It is freed with
/// its last copy and the last of its plans, terms and optimizations.
///
/// Bad input, and a limit that is reached, are thrown as an Error. A negative verdict is a result.
class Workbench {
 public:
  /// A call ends with an Error if the process holds more than `max_memory` bytes. By default that
  /// is three quarters of the machine's memory.
  explicit Workbench(Listener listener = {}, std::optional<size_t> max_memory = {});
  /// The one that made the plan.
  static Workbench of(const Plan& plan);

  /// Reads, translates and rewrites. With `options.no_rules` it only translates.
  Optimization optimize(const Input& input, const OptimizeOptions& options = {}) const;
  Comparison compare(const Input& input, const CompareOptions& options = {}) const;
  /// Rewrites, and then searches for cheaper plans with the rules of the `search` phases.
  Exploration explore(const Input& input, const ExploreOptions& options = {}) const;
  /// An input may be a folder of queries. A query that fails is part of the result.
  Benchmark bench(const std::vector<Input>& queries, const BenchmarkOptions& options = {}) const;

  // A plan from another Workbench is copied first.
  Result run(const Plan& plan, const Context& context = {}, const Execution& execution = {}) const;
  /// In one of emit_formats().
  std::string emit(const Plan& plan, const std::string& format,
                   const EmitOptions& options = {}) const;
  /// The stages side by side, as the bytes of a "dot", "svg", "png" or "pdf" file.
  std::string render(const std::vector<Stage>& stages, const std::string& format = "svg") const;
  Term root(const Plan& plan) const;

  CheckReport check(const CheckOptions& options) const;
  /// Drops each guard of each rule in turn, and checks what is left.
  MutationReport mutate(const CheckOptions& options) const;
  ProveReport prove(const ProveOptions& options) const;
  EquivReport equiv(const Input& first, const Input& second,
                    const EquivOptions& options = {}) const;
  /// `paths` are files of regression cases, or folders that hold some.
  TestReport test(const std::vector<std::string>& paths, const TestOptions& options = {}) const;
  FuzzReport fuzz(const FuzzOptions& options = {}) const;

  ShredReport shred(const std::vector<std::string>& paths, const ShredOptions& options = {}) const;

  RuleCatalog rules(const RuleOptions& options = {}) const;
  RuleGraph rule_graph(const RuleGraphOptions& options = {}) const;
  /// The shipped algebras, the default first.
  std::vector<AlgebraEntry> algebras() const;
  /// One algebra, with the operators that the rules declare. Only rules that are named are loaded.
  AlgebraEntry algebra(const RuleOptions& options) const;

 private:
  explicit Workbench(std::shared_ptr<Bench> bench) : bench_(std::move(bench)) {}

  std::shared_ptr<Bench> bench_;
};

}  // namespace xqopt::api
#pragma GCC visibility pop

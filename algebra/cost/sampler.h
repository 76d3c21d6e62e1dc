#pragma once

#include <boost/container_hash/hash.hpp>

#include "algebra/cost/forecast.h"
#include "algebra/cost/probe.h"
#include "algebra/cost/surroundings.h"

// Estimates from samples, after Abdel Kader, Boncz, Manegold and van Keulen, "ROX: Run-time
// Optimization of XQueries". An operator runs on samples of its inputs, and what it gives is both
// its estimate, once scaled up, and the sample for the operator above it. So conditions that go
// together, skewed values and keys with several values need no model.

namespace xqopt::cost {

/// A term in the scope that its estimate depends on.
using Placed = std::pair<Term, const Scope*>;
struct PlacedHash {
  size_t operator()(const Placed& placed) const {
    return boost::hash_value(std::pair(placed.first.id(), placed.second));
  }
};

/// Of one evaluation of a term.
struct Observation {
  double rows = 0;
  /// The inputs that samples stood in for.
  std::vector<Term> sampled_inputs;
  /// All other operands and their subterms, if they were asked for.
  Forecasts operands;
};

class Sampler {
 public:
  /// A sample has at most this many rows.
  static constexpr size_t kRows = 8192;

  Sampler(const Signature& signature, DynamicContext& context)
      : prober_(signature), context_(context), is_dag_(signature.is_dag()) {}

  /// These give nothing if the term fails, takes too long, or reads a variable with no known value.
  std::optional<Observation> observe(const Term& term, const Scope* scope);
  /// The rows alone. With fewer than kRows `sample_rows`, the term must be a join whose inputs
  /// treat each row on its own, down to the tables whose rows were asked for before.
  std::optional<double> rows(const Term& term, const Scope* scope, size_t sample_rows);

  /// Whether `term` is evaluated for several rows: those of its scope, or of one of its inputs.
  bool is_in_loop(const Term& term, const Scope* scope);
  bool has_long_input(const Term& term, const Scope* scope);
  /// Whether `term` has an operator on rows anywhere in it, other than a lone row such as
  /// Singleton.
  bool holds_block(const Term& term);

 private:
  struct Request {
    size_t sample_rows = kRows;
    bool keeps_rows = false;
    bool is_profiled = false;
    Term value_name;
    /// The operators below the term run with it, and get no samples of their own. That is much less
    /// work, but leaves no way to thin what they give.
    bool runs_inputs = false;
  };
  struct Answer {
    Observation observation;
    SamplePtr sample;
  };

  SamplePtr sample(const Term& term, const Scope* scope, const Term& value_name = {});
  SamplePtr surroundings(const Term& term, const Scope* scope);
  bool find_inputs(const Term& term, const Scope* scope, Probe& probe);
  void find_known_inputs(const Term& term, const Scope* scope, Probe& probe);
  std::optional<Answer> ask(const Term& term, const Scope* scope, const Request& request);
  void remember(const Placed& placed, const SamplePtr& sample);

  Prober prober_;
  DynamicContext& context_;
  bool is_dag_;
  std::unordered_map<Placed, SamplePtr, PlacedHash> samples_;  // Null if there is none to be had.
  size_t cells_ = 0;
  std::unordered_map<Placed, std::optional<double>, PlacedHash> rows_;
  std::unordered_map<Term, bool> holds_block_;
};

}  // namespace xqopt::cost

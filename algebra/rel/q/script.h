#pragma once

#include "algebra/rel/q/scalars.h"

namespace xqopt::q {

/// A plan as q statements, one for each table.
struct Script {
  /// A document that must have the data guide with this fingerprint.
  struct Promise {
    size_t source;
    std::string fingerprint;
  };

  std::string statements;
  std::vector<Source> sources;
  std::vector<Promise> guides;
  std::vector<Term> operators;  ///< That of `t1` first.

  /// The whole script. The files of source i start with `prefixes[i]`. It exits with `success` plus
  /// the status that xqopt would have.
  std::string text(const Texts& prefixes, int success = 0) const;
  /// For each source, the first one that is the same file.
  std::vector<size_t> first_of_same_file() const;
};

Script generate(const Plan& plan, const DynamicContext& context, const std::string& document);

}  // namespace xqopt::q

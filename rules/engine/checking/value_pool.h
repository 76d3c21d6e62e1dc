#pragma once

#include <array>

#include "rules/engine/checking/edge_values.h"
#include "rules/engine/checking/hints.h"
#include "rules/engine/checking/random.h"

namespace xqopt::check {

/// One atomic value.
struct Atom {
  Type type = Type::String;
  std::string text;  ///< As in a Spelling.

  /// As it would stand in a document: the text, but for the namespace of a QName.
  std::string lexical() const;
  std::string namespace_uri() const { return text.substr(0, text.find(' ')); }  ///< Of a QName.
  /// An XQuery expression for it.
  std::string to_query() const;
};

/// The values of one instance, query or document: a few of each domain, so that they meet and tie.
///
/// Most faults on values need several operands to be just so: `a + b - b` is not `a` for the 31st
/// of January and one month. Independent draws from all values would rarely give that. So a pool
/// takes the values of a domain from one EdgeGroup or Ensemble, and has one leading domain for the
/// places where any item would do. The constants in `hints` and their neighbours are among its
/// values, and the types there are the likeliest to lead.
class ValuePool {
 public:
  ValuePool(const Hints& hints, Random& random);

  Domain lead() const { return lead_; }
  /// That of the texts in documents: the leading one if it has any.
  Domain text_domain() const { return text_domain_; }
  /// For a place that takes any item: mostly the leading one.
  Domain choose_domain(Random& random) const;
  /// Whether a sequence should have items of several domains.
  bool is_motley() const { return is_motley_; }

  /// Nothing if an atomic `domain` has no value of an `allowed` type.
  std::optional<Atom> pick(Domain domain, TypeSet allowed, Random& random) const;
  /// If the leading domain has the values of an Ensemble, those of an `allowed` type in a random
  /// order, and sometimes one of them twice.
  std::vector<Atom> ensemble(TypeSet allowed, Random& random) const;
  bool has_ensemble() const { return ensemble_ != nullptr; }
  /// The text of a value, which can mostly be cast to main_type().
  std::string text(Domain domain, Random& random) const;
  /// The type of most values, unless the pool mixes types.
  Type main_type(Domain domain) const { return share(domain).main_type; }

 private:
  /// What the pool has of one domain.
  struct Share {
    std::vector<Spelling> spellings;
    Type main_type = Type::String;
  };

  const Share& share(Domain domain) const;
  Share make_share(Domain domain) const;
  void add_constants(Domain domain, Share& share, Random& random) const;

  const Hints& hints_;
  uint64_t seed_;
  const Ensemble* ensemble_;
  Domain lead_;
  Domain text_domain_;
  bool mixes_types_;
  bool is_motley_;
  mutable std::array<Share, kDomainCount> shares_;  // Each is made at its first use.
};

}  // namespace xqopt::check

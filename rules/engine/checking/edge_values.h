#pragma once

#include <string>
#include <vector>

#include "rules/engine/checking/domains.h"

// The values at which laws of arithmetic, of strings and of the calendar break.

namespace xqopt::check {

/// A text, which stands for a value of each type that it can be cast to. That of a QName is its
/// namespace, a space, and the name as it is written.
struct Spelling {
  std::string text;
  TypeSet types = 0;

  /// With those of `domain`'s types that it can be cast to, which may be none.
  static Spelling in(Domain domain, std::string text);
};

/// Values that show a fault together, such as 2^53 and 2^53 + 1, or one instant in two time zones.
using EdgeGroup = std::vector<Spelling>;

/// The groups of an atomic domain. The first group of strings has the names that documents use.
const std::vector<EdgeGroup>& edge_groups(Domain domain);

/// A few values of fixed types that show a fault only if all of them are in one sequence. For
/// example, 2^53 + 1 sorts after 2^53, unless there is also a double, to which both are then
/// promoted.
struct Ensemble {
  Domain domain;
  EdgeGroup members;
};
const std::vector<Ensemble>& ensembles();

/// The types that a value of an atomic domain is given. One that stands twice is twice as likely.
std::span<const Type> usual_types(Domain domain);

}  // namespace xqopt::check

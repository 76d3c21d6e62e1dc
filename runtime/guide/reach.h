#pragma once

#include <optional>

#include "runtime/document/node_test.h"
#include "runtime/guide/guide.h"

// What a guide says of a sequence, and how steps and other operations change that.

namespace xqopt {

/// Class numbers in ascending order.
using Classes = std::vector<ClassId>;

/// The classes in which the nodes on an axis from a node of class `from` can lie. On the vertical
/// axes that is exact: such a node lies on the axis if its class is listed and the two are in line.
Classes classes_on_axis(const Guide& guide, ClassId from, Axis axis);

/// The default says nothing.
struct Reach {
  static constexpr uint64_t kUnbounded = UINT64_MAX;

  uint64_t least = 0;  ///< Bounds on the number of items.
  uint64_t most = kUnbounded;
  double expected = 1;           ///< An estimate of that number.
  const Guide* guide = nullptr;  ///< Null unless a guide had a part in these figures.

  /// If not 0, the items are nodes of `classes` in the one document that this number stands for.
  uint64_t document = 0;
  Classes classes;
  bool covers = false;    ///< Every node of the classes is among them.
  bool distinct = false;  ///< No node occurs twice.

  static Reach between(uint64_t least, uint64_t most);
  static Reach of_document(const Guide& guide, uint64_t document);

  bool has_classes() const { return document != 0; }
  uint64_t nodes_in_classes() const;
  /// Whether the classes allow one node to lie below another.
  bool may_nest() const;

  /// The step from each node in turn. `only` limits the classes that it may reach. It says nothing
  /// if that takes too long to work out, as it can on a very deep document.
  Reach step(Axis axis, std::string_view test, const std::optional<Classes>& only = {}) const;
  Reach without_duplicates() const;
  /// Any one of the items.
  Reach one_item() const;
  /// Some of the items, of which `share` is expected to stay.
  Reach some(double share) const;
  /// The same with another estimate, as far as the bounds allow it.
  Reach expecting(double number) const;
  /// As many items, of unknown kinds.
  Reach number_only() const;
  /// A sequence like this one for each item of `loop`.
  Reach for_each(const Reach& loop) const;
  Reach followed_by(const Reach& other) const;
  Reach either(const Reach& other) const;

 private:
  Reach tightened() const;
};

}  // namespace xqopt

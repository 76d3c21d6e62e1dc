#pragma once

#include "runtime/document/node_test.h"
#include "runtime/guide/guide.h"
#include "runtime/value/sequence.h"

// Guides at run time. The class of a node follows from its document alone, so a plan runs without
// the guide file with which it was optimized.

namespace xqopt {

/// Keeps a guide for the life of the workspace, so that plans can name it by the fingerprint
/// returned.
std::string remember_guide(Guide guide);
/// Null if no such guide was remembered.
const Guide* find_guide(std::string_view fingerprint);
bool has_remembered_guides();

/// Throws an Error unless `item` is the document node of a parsed document whose guide has this
/// fingerprint. If that guide was remembered, the message names the first difference.
void require_fit(Item item, std::string_view fingerprint);

/// A path step that gives only the nodes of some classes. Constructed nodes have no class.
class GuidedStep {
 public:
  GuidedStep(Axis axis, const NodeTest& test, std::vector<ClassId> classes);

  /// As step() and staircase_join() in axes.h.
  void from(Item context, Sequence& out) const;
  void from_all(Items contexts, Sequence& out) const;

 private:
  bool lists(ClassId id) const;
  void keep_listed(Sequence& nodes, size_t start) const;
  void descend(Item context, Sequence& out) const;

  Axis axis_;
  NodeTest test_;
  std::vector<ClassId> classes_;  // Sorted.
};

}  // namespace xqopt

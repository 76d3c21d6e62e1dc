#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/document/document.h"

// A data guide has one class for each path of kinds and names that occurs in a document.

namespace xqopt {

/// Classes are numbered as they first occur in the document. The document node's is 0.
using ClassId = uint32_t;

struct GuideClass {
  NodeKind kind = NodeKind::Document;
  Name name;           ///< Without a prefix.
  ClassId parent = 0;  ///< Less than the class's own number, except for class 0.
  uint32_t level = 0;
  uint64_t count = 0;  ///< Its nodes in the whole document.
  uint64_t min = 0;    ///< The fewest of them below one node of the parent class.
  uint64_t max = 0;    ///< The most.
  std::vector<ClassId> children;
};

struct Guide {
  std::string document;  ///< The file that it describes, as the shredder was told; may be empty.
  std::vector<GuideClass> classes;

  const GuideClass& operator[](ClassId id) const { return classes[id]; }
  /// "/library/book/@id"
  std::string path(ClassId id) const;
  /// Sixteen hex digits that depend on all classes, their numbers and figures, and on nothing else.
  std::string fingerprint() const;
};

/// Builds a guide from the nodes of a document, in document order after the document node.
class GuideBuilder {
 public:
  GuideBuilder();

  /// Counts a node whose parent is of class `parent`, and returns its class.
  ClassId add(ClassId parent, NodeKind kind, Name name);
  Guide finish(std::string document);

 private:
  /// The nodes of a class below one parent. Nodes of one class never nest, so the count of the
  /// parent's class tells which parent that is.
  struct Run {
    uint64_t parent = 0;
    uint64_t length = 0;
    uint64_t earlier_runs = 0;
  };
  void close_run(ClassId id);

  std::vector<GuideClass> classes_;
  std::vector<Run> runs_;
  std::unordered_map<uint64_t, ClassId> by_parent_and_tag_;
};

/// The guide of a parsed document. `classes`, if given, gets the class of each node.
Guide build_guide(const Document& document, std::vector<ClassId>* classes = nullptr);

/// The thesis's number for a kind: element 1, attribute 2, text 3, comment 4, processing
/// instruction 5, document 6.
constexpr int kind_number(NodeKind kind) {
  return kind == NodeKind::Document ? 6 : static_cast<int>(kind);
}

}  // namespace xqopt

#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "rules/engine/rule.h"

namespace xqopt {

/// A discrimination tree over the operators and atoms that left sides have in fixed positions, so
/// that a rule that cannot match costs nothing.
class RuleIndex {
 public:
  explicit RuleIndex(const std::vector<RulePtr>& rules);

  /// The positions in `rules` of those that may match `term`, ascending.
  std::vector<size_t> candidates(const Term& term) const;

 private:
  /// The way from the root of a term to a subterm: the group and the position in it, at each level.
  using Path = std::vector<std::pair<Group, size_t>>;
  /// What must stand at a path; one of several.
  struct Test {
    Path path;
    std::vector<uint64_t> symbols;
  };
  struct Node {
    std::vector<size_t> rules;
    std::map<Path, std::unordered_map<uint64_t, std::unique_ptr<Node>>> edges;
  };

  static void collect_tests(const Pattern& pattern, Path& path, std::vector<Test>& tests);
  static void insert(Node& node, std::span<const Test> tests, size_t rule);
  static void retrieve(const Node& node, const Term& term, std::vector<size_t>& found);

  Node root_;
};

}  // namespace xqopt

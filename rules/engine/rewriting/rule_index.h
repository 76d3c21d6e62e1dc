#pragma once

#include <boost/container/flat_map.hpp>
#include <boost/container/small_vector.hpp>
#include <vector>

#include "rules/engine/rewriting/rule.h"

namespace xqopt {

/// A discrimination tree over the operators and atoms that left sides have in fixed positions, so
/// that a rule that cannot match costs nothing. Rules are known by their position in the list.
class RuleIndex {
 public:
  using Candidates = boost::container::small_vector<size_t, 16>;

  explicit RuleIndex(const std::vector<RulePtr>& rules);

  /// False if the operator of `term` alone rules out every match.
  bool has_rules_for(const Term& term) const {
    if (!nodes_[0].rules.empty()) return true;
    if (!term.is_apply()) return matches_atoms_;
    return static_cast<size_t>(term.op().index) < heads_.size() && heads_[term.op().index];
  }
  /// The rules that may match `term`, ascending.
  Candidates candidates(const Term& term) const;
  /// Whether apply_syntactic_rule() can do the work for a rule.
  bool is_syntactic(size_t rule) const { return syntactic_[rule]; }

 private:
  /// The way from the root of a term to a subterm: the group and the position in it, at each level.
  using Path = std::vector<std::pair<Group, size_t>>;
  /// What must stand at a path; one of several.
  struct Test {
    Path path;
    std::vector<uint64_t> symbols;
  };
  struct Edges {
    Path path;
    boost::container::flat_map<uint64_t, size_t> nodes;  ///< By the symbol that stands there.
  };
  struct Node {
    std::vector<size_t> rules;
    std::vector<Edges> edges;
  };

  static void collect_tests(const Pattern& pattern, Path& path, std::vector<Test>& tests);
  void note_heads(const std::vector<uint64_t>& symbols);
  void insert(size_t node, std::span<const Test> tests, size_t rule);
  static const Term* follow(const Path& path, const Term& term);
  void retrieve(const Node& start, const Term& term, Candidates& found) const;

  std::vector<Node> nodes_ = std::vector<Node>(1);  // The root comes first.
  std::vector<bool> heads_;                         // By operator.
  bool matches_atoms_ = false;
  std::vector<bool> syntactic_;
};

}  // namespace xqopt

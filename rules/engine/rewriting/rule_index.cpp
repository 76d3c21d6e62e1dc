#include "rules/engine/rewriting/rule_index.h"

#include <algorithm>

#include "rules/engine/rewriting/matcher.h"

namespace xqopt {
namespace {

/// Enough to tell rules apart; a huge pattern needs no huge tree.
constexpr size_t kMostTests = 16;

/// Operators have even symbols, and atoms odd ones.
uint64_t symbol_of(const Operator& op) { return static_cast<uint64_t>(op.index) * 2; }
uint64_t symbol_of(const Term& term) {
  return term.is_apply() ? symbol_of(term.op()) : term.id() * 2 + 1;
}

/// The symbols that can head a match; none if any can.
std::vector<uint64_t> head_symbols(const Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::Atom) return {symbol_of(pattern.atom)};
  std::vector<uint64_t> symbols;
  for (const Operator* op : pattern.operators) symbols.push_back(symbol_of(*op));
  if (pattern.kind != Pattern::Kind::Alternatives && pattern.kind != Pattern::Kind::As) {
    return symbols;
  }
  for (const Pattern& part : pattern.parts) {
    const std::vector<uint64_t> more = head_symbols(part);
    if (more.empty()) return {};
    symbols.insert(symbols.end(), more.begin(), more.end());
  }
  return symbols;
}

}  // namespace

RuleIndex::RuleIndex(const std::vector<RulePtr>& rules) {
  for (size_t i = 0; i < rules.size(); ++i) {
    Path path;
    std::vector<Test> tests;
    collect_tests(rules[i]->left, path, tests);
    insert(0, tests, i);
    if (!tests.empty()) note_heads(tests.front().symbols);
    syntactic_.push_back(is_syntactic_rule(*rules[i]));
  }
}

void RuleIndex::note_heads(const std::vector<uint64_t>& symbols) {
  for (const uint64_t symbol : symbols) {
    if (symbol % 2 == 1) {
      matches_atoms_ = true;
      continue;
    }
    heads_.resize(std::max<size_t>(heads_.size(), symbol / 2 + 1));
    heads_[symbol / 2] = true;
  }
}

void RuleIndex::collect_tests(const Pattern& pattern, Path& path, std::vector<Test>& tests) {
  if (pattern.kind == Pattern::Kind::As) return collect_tests(pattern.parts[0], path, tests);
  std::vector<uint64_t> symbols = head_symbols(pattern);
  if (symbols.empty() || tests.size() == kMostTests) return;
  // A class such as `Select | Map` gives an edge for each member, and the rest of the tests are
  // repeated below each edge. To keep the tree small, only the first two tests may branch so.
  if (symbols.size() == 1 || tests.size() < 2) tests.push_back({path, std::move(symbols)});
  for (size_t g = 0; g < pattern.operands.size(); ++g) {
    for (size_t i = 0; i < pattern.operands[g].size(); ++i) {
      const Pattern& operand = pattern.operands[g][i];
      if (operand.kind == Pattern::Kind::Rest || operand.kind == Pattern::Kind::Either) break;
      path.emplace_back(static_cast<Group>(g), i);
      collect_tests(operand, path, tests);
      path.pop_back();
    }
  }
}

void RuleIndex::insert(size_t node, std::span<const Test> tests, size_t rule) {
  if (tests.empty()) return nodes_[node].rules.push_back(rule);
  for (const uint64_t symbol : tests.front().symbols) {
    std::vector<Edges>& all = nodes_[node].edges;
    auto edges = std::ranges::find(all, tests.front().path, &Edges::path);
    if (edges == all.end()) edges = all.insert(edges, {tests.front().path});
    const size_t next = edges->nodes.try_emplace(symbol, nodes_.size()).first->second;
    if (next == nodes_.size()) nodes_.emplace_back();
    insert(next, tests.subspan(1), rule);
  }
}

void RuleIndex::retrieve(const Node& start, const Term& term, Candidates& found) const {
  // The last edge, which mostly is the only one, is followed without a call.
  for (const Node* next = &start; next != nullptr;) {
    const Node& node = *std::exchange(next, nullptr);
    for (const size_t rule : node.rules) found.push_back(rule);
    for (const auto& [path, choices] : node.edges) {
      const Term* at = follow(path, term);
      const auto choice = at != nullptr ? choices.find(symbol_of(*at)) : choices.end();
      if (choice == choices.end()) continue;
      if (next != nullptr) retrieve(*next, term, found);
      next = &nodes_[choice->second];
    }
  }
}

const Term* RuleIndex::follow(const Path& path, const Term& term) {
  const Term* at = &term;
  for (const auto& [group, position] : path) {
    const Term::Span operands = operands_in(*at, group);
    if (position >= operands.size()) return nullptr;
    at = &operands[position];
  }
  return at;
}

RuleIndex::Candidates RuleIndex::candidates(const Term& term) const {
  Candidates found;
  retrieve(nodes_[0], term, found);
  if (found.size() > 1) {
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
  }
  return found;
}

}  // namespace xqopt

#include "rules/engine/rule_index.h"

#include <algorithm>

namespace xqopt {
namespace {

/// Enough to tell rules apart; a huge pattern needs no huge tree.
constexpr size_t kMostTests = 16;

uint64_t symbol_of(const Operator& op) { return static_cast<uint64_t>(op.index) * 2; }
uint64_t symbol_of(const Term& term) {
  return term.is_apply() ? symbol_of(term.op()) : term.id() * 2 + 1;
}

/// The symbols that can head a match; none if any can.
std::vector<uint64_t> head_symbols(const Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::Atom) return {symbol_of(pattern.atom)};
  std::vector<uint64_t> symbols;
  for (const Operator* op : pattern.operators) symbols.push_back(symbol_of(*op));
  if (pattern.kind != Pattern::Kind::Alternatives && pattern.kind != Pattern::Kind::As)
    return symbols;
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
    insert(root_, tests, i);
  }
}

void RuleIndex::collect_tests(const Pattern& pattern, Path& path, std::vector<Test>& tests) {
  if (pattern.kind == Pattern::Kind::As) return collect_tests(pattern.parts[0], path, tests);
  std::vector<uint64_t> symbols = head_symbols(pattern);
  if (symbols.empty() || tests.size() == kMostTests) return;
  // Each choice copies the rest of the rule's branch, so only the first two levels may have one.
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

void RuleIndex::insert(Node& node, std::span<const Test> tests, size_t rule) {
  if (tests.empty()) return node.rules.push_back(rule);
  for (const uint64_t symbol : tests.front().symbols) {
    std::unique_ptr<Node>& next = node.edges[tests.front().path][symbol];
    if (!next) next = std::make_unique<Node>();
    insert(*next, tests.subspan(1), rule);
  }
}

void RuleIndex::retrieve(const Node& node, const Term& term, std::vector<size_t>& found) {
  found.insert(found.end(), node.rules.begin(), node.rules.end());
  for (const auto& [path, choices] : node.edges) {
    const Term* at = &term;
    for (const auto& [group, position] : path) {
      const Term::Span operands = group == Group::Static      ? at->statics()
                                  : group == Group::Dependent ? at->dependents()
                                                              : at->inputs();
      at = position < operands.size() ? &operands[position] : nullptr;
      if (at == nullptr) break;
    }
    if (at == nullptr) continue;
    if (const auto next = choices.find(symbol_of(*at)); next != choices.end()) {
      retrieve(*next->second, term, found);
    }
  }
}

std::vector<size_t> RuleIndex::candidates(const Term& term) const {
  std::vector<size_t> found;
  retrieve(root_, term, found);
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace xqopt

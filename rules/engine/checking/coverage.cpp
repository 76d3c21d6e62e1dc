#include "rules/engine/checking/coverage.h"

#include <fmt/format.h>

#include <algorithm>

#include "rules/engine/checking/rule_variants.h"

namespace xqopt::check {
namespace {

/// Finds the choices in a left side that no instance took: a side of a `|`, or an operator of a
/// class.
class UntakenChoices {
 public:
  UntakenChoices(Rule rule, const Signature& signature, const std::vector<Instance>& instances)
      : rule_(std::move(rule)), signature_(signature), instances_(instances) {
    visit(rule_.left);
  }

  std::vector<std::string> phrases;

 private:
  /// Narrows `choices`, a part of `rule_`, to each one in turn. Returns those that no instance
  /// matches.
  template <class Choice>
  std::vector<Choice> untaken(std::vector<Choice>& choices) {
    const std::vector<Choice> all = choices;
    std::vector<Choice> left_out;
    for (const Choice& choice : all) {
      std::ranges::fill(choices, choice);
      const LeftSide left(rule_, signature_);
      if (std::ranges::none_of(instances_,
                               [&](const Instance& one) { return left.matches(one.target); })) {
        left_out.push_back(choice);
      }
    }
    std::ranges::copy(all, choices.begin());
    return left_out;
  }

  void add(std::string_view text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    std::string phrase = fmt::format("`{}{}`", line, line == text ? "" : "...");
    if (std::ranges::count(phrases, phrase) == 0) phrases.push_back(std::move(phrase));
  }

  void visit(Pattern& pattern) {
    if (pattern.kind == Pattern::Kind::Alternatives) {
      for (const Pattern& part : untaken(pattern.parts)) add(part.range.text());
    }
    if (pattern.kind == Pattern::Kind::Apply && pattern.operators.size() > 1) {
      for (const Operator* op : untaken(pattern.operators)) add(op->name);
    }
    for (Pattern& part : pattern.parts) visit(part);
    for (std::vector<Pattern>& group : pattern.operands) {
      for (Pattern& operand : group) visit(operand);
    }
  }

  Rule rule_;
  const Signature& signature_;
  const std::vector<Instance>& instances_;
};

std::vector<std::string> names_of(Domains domains) {
  std::vector<std::string> names;
  for (size_t i = 0; i < kDomainCount; ++i) {
    if (domains[i]) names.emplace_back(plural_of(static_cast<Domain>(i)));
  }
  return names;
}

}  // namespace

size_t Coverage::note_nodes(const XmlNode& node) {
  has_namespaces_ = has_namespaces_ || (node.kind == NodeKind::Element && !node.name.uri().empty());
  has_other_nodes_ = has_other_nodes_ || node.kind >= NodeKind::Comment;
  size_t count = 1;
  for (const XmlNode& child : node.children) count += note_nodes(child);
  return count;
}

void Coverage::note_document(const Sample::Part& part) {
  if (part.tree.kind != NodeKind::Document) return;
  largest_document_ = std::max(largest_document_, note_nodes(part.tree));
}

std::vector<std::string> Coverage::gaps_in_documents() const {
  if (largest_document_ == 0) return {};
  std::vector<std::string> phrases;
  if (!has_namespaces_) phrases.emplace_back("namespaces");
  if (!has_other_nodes_) phrases.emplace_back("comments and processing instructions");
  phrases.push_back(fmt::format("documents of over {} nodes", largest_document_));
  return phrases;
}

std::vector<std::string> Coverage::gaps(const Rule& rule, const Signature& signature,
                                        const std::vector<Instance>& instances) const {
  std::vector<std::string> phrases = UntakenChoices(rule, signature, instances).phrases;
  if (domains_.none()) {
    phrases.emplace_back("edge values");
  } else if (domains_.count() < kDomainCount / 2) {
    phrases.push_back(fmt::format("items other than {}", fmt::join(names_of(domains_), " or ")));
  } else {
    std::ranges::move(names_of(~domains_), std::back_inserter(phrases));
  }
  if (largest_document_ == 0) phrases.emplace_back("documents");
  std::ranges::move(gaps_in_documents(), std::back_inserter(phrases));
  return phrases;
}

std::string not_covered_clause(const std::vector<std::string>& phrases) {
  return phrases.empty() ? "" : fmt::format("; not covered: {}", fmt::join(phrases, ", "));
}

}  // namespace xqopt::check

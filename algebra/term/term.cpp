#include "algebra/term/term.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "algebra/term/signature.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

uint64_t mix_hash(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15;
  return hash ^ (hash >> 29);
}

uint64_t bit_of(const Operator& op) { return uint64_t{1} << (op.index % 64); }

void check_sorts(const Operator& op, Group group, Term::Span operands) {
  op.check_count(group, operands.size());
  for (size_t i = 0; i < operands.size(); ++i) {
    const Parameter& parameter = op.parameter_at(group, i, operands.size());
    if (!has_sort(operands[i], *parameter.sort)) {
      throw Error("", fmt::format("'{}' of {} must be of sort {}, but is {}", parameter.name,
                                  op.name, parameter.sort->name, to_line(operands[i], 60)));
    }
  }
}

/// Variadic parameters that the signature pairs take equally many operands.
void check_pairing(const Term& term) {
  const auto paired = term.op().attributes.find("paired");
  if (paired == term.op().attributes.end()) return;
  const std::string& first = paired->second.front();
  for (const std::string& other : paired->second) {
    if (term.operands(other).size() != term.operands(first).size()) {
      throw Error("", fmt::format("{} needs as many {} as {}", term.op().name, other, first));
    }
  }
}

}  // namespace

struct Term::Scoping {
  VariableSet columns;
  VariableSet free;
};

/// A chained hash table that links the nodes themselves, so that interning allocates only the node.
class Term::Table {
 public:
  static Table& instance() {
    static auto* const table = new Table;  // Outlives every static Term.
    return *table;
  }

  Node*& bucket(uint64_t hash) { return buckets_[hash & (buckets_.size() - 1)]; }

  void insert(Node* node) {
    node->id = ++last_id_;
    if (++count_ > buckets_.size()) grow();
    link(node);
  }

  void remove(Node* node) {
    Node** link = &bucket(node->hash);
    while (*link != node) link = &(*link)->next_in_bucket;
    *link = node->next_in_bucket;
    --count_;
  }

 private:
  void link(Node* node) { node->next_in_bucket = std::exchange(bucket(node->hash), node); }

  void grow() {
    for (Node* node : std::exchange(buckets_, std::vector<Node*>(buckets_.size() * 4))) {
      while (node != nullptr) link(std::exchange(node, node->next_in_bucket));
    }
  }

  std::vector<Node*> buckets_ = std::vector<Node*>(1024);
  size_t count_ = 0;
  uint64_t last_id_ = 0;
};

Term Term::intern(Node&& wanted) {
  uint64_t hash = wanted.op != nullptr ? wanted.op->index : std::hash<std::string>()(wanted.text);
  hash = mix_hash(hash, static_cast<uint64_t>(wanted.kind));
  for (const Term& child : wanted.children) hash = mix_hash(hash, child.id());

  Term term;
  Node* node = Table::instance().bucket(hash);
  while (node != nullptr &&
         (node->hash != hash || node->kind != wanted.kind || node->op != wanted.op ||
          node->first_dependent != wanted.first_dependent ||
          node->first_input != wanted.first_input || node->text != wanted.text ||
          node->children != wanted.children)) {
    node = node->next_in_bucket;
  }
  const bool is_new = node == nullptr;
  if (is_new) {
    uint64_t size = wanted.op != nullptr ? 1 : 0;
    if (wanted.op != nullptr) wanted.operator_bits = bit_of(*wanted.op);
    for (const Term& child : wanted.children) {
      size += child.size();
      wanted.depth = std::max(wanted.depth, child.depth() + 1);
      wanted.operator_bits |= child.node_->operator_bits;
    }
    if (wanted.depth > kDeepestTerm) {
      throw LimitError(fmt::format("the plan nests deeper than {} operators", kDeepestTerm));
    }
    wanted.size = static_cast<uint32_t>(std::min<uint64_t>(size, UINT32_MAX));
    wanted.hash = hash;
    node = new Node(std::move(wanted));
    Table::instance().insert(node);
  }
  term.node_ = node;
  ++node->references;
  if (is_new && term.is_apply()) {
    check_sorts(term.op(), Group::Static, term.statics());
    check_sorts(term.op(), Group::Dependent, term.dependents());
    check_sorts(term.op(), Group::Input, term.inputs());
    check_pairing(term);
  }
  return term;
}

void Term::destroy(Node* node) {
  // A queue through the nodes themselves, so that freeing a deep term takes no stack.
  static Node* doomed = nullptr;
  static bool draining = false;
  Table::instance().remove(node);
  node->next_in_bucket = std::exchange(doomed, node);
  if (std::exchange(draining, true)) return;
  while (doomed != nullptr) {
    Node* next = std::exchange(doomed, doomed->next_in_bucket);
    delete next->scoping;
    delete next;
  }
  draining = false;
}

Term Term::atom(Kind kind, std::string_view text) {
  return intern({.kind = kind, .text = std::string(text)});
}

Term Term::word(std::string_view text) { return atom(Kind::Word, text); }
Term Term::variable(std::string_view name) { return atom(Kind::Variable, name); }
Term Term::string(std::string_view text) { return atom(Kind::String, text); }
Term Term::number(std::string_view spelling) { return atom(Kind::Number, spelling); }
Term Term::integer(int64_t value) { return number(std::to_string(value)); }

Term Term::list(std::vector<Term> items) {
  return intern({.kind = Kind::List, .children = std::move(items)});
}

Term Term::apply(const Operator& op, std::vector<Term> statics, std::vector<Term> dependents,
                 std::vector<Term> inputs) {
  Node node{.kind = Kind::Apply,
            .first_dependent = static_cast<uint32_t>(statics.size()),
            .first_input = static_cast<uint32_t>(statics.size() + dependents.size()),
            .op = &op,
            .children = std::move(statics)};
  node.children.reserve(node.first_input + inputs.size());
  std::ranges::move(dependents, std::back_inserter(node.children));
  std::ranges::move(inputs, std::back_inserter(node.children));
  return intern(std::move(node));
}

bool Term::is(std::string_view name) const { return is_apply() && op().name == name; }

Term::Span Term::operands(std::string_view name) const {
  const int parameter = op().parameter_index(name);
  if (parameter < 0) throw Error("", fmt::format("{} has no parameter '{}'", op().name, name));
  return operands_of(*this, parameter);
}

const Term& Term::operand(std::string_view name) const { return operands(name).front(); }

Term Term::with_children(std::vector<Term> children) const {
  if (children == node_->children) return *this;
  return intern({.kind = kind(),
                 .first_dependent = node_->first_dependent,
                 .first_input = node_->first_input,
                 .op = node_->op,
                 .children = std::move(children)});
}

Term Term::with_child(size_t index, Term child) const {
  if (child == node_->children[index]) return *this;
  std::vector<Term> children = node_->children;
  children[index] = std::move(child);
  return with_children(std::move(children));
}

bool Term::may_contain(const Operator& op) const {
  return (node_->operator_bits & bit_of(op)) != 0;
}

const Term::Scoping& Term::scoping() const {
  if (node_->scoping == nullptr) {
    check_stack();
    node_->scoping = new Scoping{find_columns(*this), find_free_variables(*this)};
  }
  return *node_->scoping;
}

const VariableSet& Term::columns() const { return scoping().columns; }
const VariableSet& Term::free_variables() const { return scoping().free; }

}  // namespace xqopt

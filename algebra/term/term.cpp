#include "algebra/term/term.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "algebra/term/few_terms.h"
#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "algebra/term/signature.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

constexpr size_t kWordsOfText = sizeof(std::string) / sizeof(Term);

uint64_t mix_hash(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15;
  return hash ^ (hash >> 29);
}

uint64_t bit_of(const Operator& op) { return uint64_t{1} << (op.index % 64); }

void check_group(const Operator& op, Group group, Term::Span operands) {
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

[[noreturn, gnu::cold]] void refuse_depth() {
  throw LimitError(fmt::format("the plan nests deeper than {} operators", kDeepestTerm));
}

[[noreturn, gnu::cold]] void abort_for_foreign_term() {
  std::fputs("xqopt: a term is destroyed outside its workspace\n", stderr);
  std::abort();
}

void require_operator(const Term& term, uint64_t key) {
  if (term.is_apply() && term.op().key == key) return;
  throw Error("", fmt::format("{} lacks an operand that the program asks for", to_line(term, 60)));
}

/// The usual case, which needs no look at the groups: one fitting operand for each parameter.
bool fits_one_to_one(const Term& term) {
  const Operator& op = term.op();
  const Term::Span operands = term.children();
  if (op.is_variadic || operands.size() != op.parameters.size() ||
      term.statics().size() != op.groups[0].count || term.inputs().size() != op.groups[2].count) {
    return false;
  }
  for (size_t i = 0; i < operands.size(); ++i) {
    if (!has_sort(operands[i], *op.parameters[i].sort)) return false;
  }
  return true;
}

[[gnu::noinline]] void check_operands(const Term& term) {
  check_group(term.op(), Group::Static, term.statics());
  check_group(term.op(), Group::Dependent, term.dependents());
  check_group(term.op(), Group::Input, term.inputs());
  check_pairing(term);
}

}  // namespace

const std::string Term::kNoText;

struct Term::Scoping {
  VariableSet columns;
  VariableSet free;
};

/// A chained hash table that links the nodes themselves, so that interning allocates only the node.
class Term::Table {
 public:
  static constexpr bool kOutlivesOtherParts = true;  // They hold terms.

  Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table() {
    for (Node* node : spare_) {
      while (node != nullptr) ::operator delete(std::exchange(node, node->next_in_bucket));
    }
    delete[] buckets_;
  }

  Node* first_in_bucket(uint32_t hash) const {
    return buckets_ != nullptr ? buckets_[hash & (size_ - 1)] : nullptr;
  }

  /// Whether the node was made last. Then no term has it as a child yet, and a term with that child
  /// need not be looked up.
  bool is_youngest(const Node* node) const { return node->id == last_id_; }

  /// A new node, with room for `words` pointers after it.
  Node* add(uint32_t hash, size_t words) {
    if (count_ * 2 >= size_) grow();
    void* memory = words < spare_.size() ? spare_[words] : nullptr;
    if (memory != nullptr) {
      spare_[words] = spare_[words]->next_in_bucket;
    } else {
      memory = ::operator new(sizeof(Node) + words * sizeof(Term));
    }
    ++last_id_;
    ++count_;
    Node* node = new (memory) Node{.hash = hash, .id = last_id_, .ancestor_id = last_id_};
    link(node);
    return node;
  }

  /// Most terms that a firing makes are gone after the next, so small nodes are kept for reuse.
  void free(Node* node, size_t words) {
    if (words >= spare_.size()) return ::operator delete(node);
    node->next_in_bucket = std::exchange(spare_[words], node);
  }

  void remove(Node* node) {
    if (buckets_ == nullptr) abort_for_foreign_term();
    Node** link = &bucket(node);
    for (; *link != node; link = &(*link)->next_in_bucket) {
      if (*link == nullptr) abort_for_foreign_term();
    }
    *link = node->next_in_bucket;
    --count_;
  }

 private:
  Node*& bucket(const Node* node) { return buckets_[node->hash & (size_ - 1)]; }
  void link(Node* node) { node->next_in_bucket = std::exchange(bucket(node), node); }

  [[gnu::cold]] void grow() {
    const std::span old(buckets_, size_);
    const size_t larger = std::max<size_t>(size_ * 2, 2048);
    buckets_ = new Node*[larger]();
    size_ = larger;
    for (Node* node : old) {
      while (node != nullptr) link(std::exchange(node, node->next_in_bucket));
    }
    delete[] old.data();
  }

  Node** buckets_ = nullptr;
  std::array<Node*, 6> spare_ = {};  // By the words after the node.
  size_t size_ = 0;
  size_t count_ = 0;
  uint64_t last_id_ = 0;
};

Term Term::atom(Kind kind, std::string_view text) {
  Table& table = Workspace::part<Table>();
  const auto hash = static_cast<uint32_t>(
      mix_hash(std::hash<std::string_view>()(text), static_cast<uint64_t>(kind)));
  for (Node* node = table.first_in_bucket(hash); node != nullptr; node = node->next_in_bucket) {
    if (node->hash == hash && node->kind == kind && *node->text() == text) return Term(node);
  }
  std::string copy(text);
  Node* node = table.add(hash, kWordsOfText);
  node->kind = kind;
  node->has_variables = kind == Kind::Variable;
  std::construct_at(node->text(), std::move(copy));
  return Term(node);
}

Term Term::compound(const Operator* op, Span children, size_t statics, size_t dependents,
                    uint64_t ancestor_id) {
  Table& table = Workspace::part<Table>();
  const Kind kind = op != nullptr ? Kind::Apply : Kind::List;
  uint64_t mixed = op != nullptr ? op->index + 2 : 1;
  // The last child's id is added without mixing. Terms that are made one after the other then fall
  // into neighbouring buckets, which are likely to be in the cache.
  bool is_new = false;
  for (const Term& child : children) {
    mixed = mix_hash(mixed, 0) + child.id();
    is_new |= table.is_youngest(child.node_);
  }
  const auto hash = static_cast<uint32_t>(mixed);
  for (Node* node = is_new ? nullptr : table.first_in_bucket(hash); node != nullptr;
       node = node->next_in_bucket) {
    if (node->hash == hash && node->op == op && node->kind == kind &&
        node->first_dependent == statics && node->first_input == statics + dependents &&
        std::ranges::equal(Span(node->children(), node->count), children)) {
      return Term(node);
    }
  }

  uint64_t size = op != nullptr ? 1 : 0;
  uint64_t operator_bits = op != nullptr ? bit_of(*op) : 0;
  uint32_t depth = 0;
  bool has_variables = op != nullptr && !op->implicit_read.empty();
  Node* node = table.add(hash, children.size());
  for (Term* slot = node->children(); const Term& child : children) {
    size += child.size();
    operator_bits |= child.node_->operator_bits;
    depth = std::max(depth, child.depth() + 1);
    has_variables |= child.has_variables();
    std::construct_at(slot++, child);
  }
  node->kind = kind;
  node->has_variables = has_variables;
  node->count = static_cast<uint32_t>(children.size());
  node->first_dependent = static_cast<uint32_t>(statics);
  node->first_input = static_cast<uint32_t>(statics + dependents);
  node->size = static_cast<uint32_t>(std::min<uint64_t>(size, UINT32_MAX));
  node->depth = depth;
  node->operator_bits = operator_bits;
  node->op = op;
  if (op != nullptr) intrusive_ptr_add_ref(op);
  if (ancestor_id != 0) node->ancestor_id = ancestor_id;

  Term term(node);  // From here on, an error frees the node.
  if (depth > kDeepestTerm) refuse_depth();
  if (op != nullptr && !fits_one_to_one(term)) check_operands(term);
  return term;
}

void Term::destroy(Node* node) {
  Table& table = Workspace::part<Table>();
  // Recursion could overflow the stack on a deep term. So nodes that are to be freed wait in a
  // list, linked by the field that their bucket no longer needs.
  table.remove(node);
  node->next_in_bucket = nullptr;
  for (Node* doomed = node; doomed != nullptr;) {
    Node* next = std::exchange(doomed, doomed->next_in_bucket);
    for (const Term& child : Span(next->children(), next->count)) {
      if (--child.node_->references > 0) continue;
      table.remove(child.node_);
      child.node_->next_in_bucket = std::exchange(doomed, child.node_);
    }
    if (next->is_atom()) std::destroy_at(next->text());
    delete next->scoping;
    const OperatorPtr op(next->op, false);  // Takes over the node's reference.
    table.free(next, next->is_atom() ? kWordsOfText : next->count);
  }
}

Term Term::word(std::string_view text) { return atom(Kind::Word, text); }
Term Term::variable(std::string_view name) { return atom(Kind::Variable, name); }
Term Term::string(std::string_view text) { return atom(Kind::String, text); }
Term Term::number(std::string_view spelling) { return atom(Kind::Number, spelling); }
Term Term::integer(int64_t value) { return number(std::to_string(value)); }

Term Term::list(std::vector<Term> items) { return compound(nullptr, items, 0, 0); }

Term Term::assemble(const Operator& op, Span operands, size_t statics, size_t dependents) {
  return compound(&op, operands, statics, dependents);
}

Term Term::apply(const Operator& op, std::vector<Term> statics, std::vector<Term> dependents,
                 std::vector<Term> inputs) {
  FewTerms operands(statics.begin(), statics.end());
  operands.insert(operands.end(), dependents.begin(), dependents.end());
  operands.insert(operands.end(), inputs.begin(), inputs.end());
  return compound(&op, span_of(operands), statics.size(), dependents.size());
}

bool Term::is(std::string_view name) const {
  return is_apply() && op().name == name && !op().is_users;
}

bool Term::is(const TypedOperator& typed) const { return is_apply() && op().key == typed.key; }

const Term& Term::operator[](TypedOperand operand) const {
  require_operator(*this, operand.key);
  return operands_of(*this, operand.parameter).front();
}

Term::Span Term::operator[](TypedOperands operands) const {
  require_operator(*this, operands.key);
  return operands_of(*this, operands.parameter);
}

Term::Span Term::operands(std::string_view name) const {
  const int parameter = op().parameter_index(name);
  if (parameter < 0) throw Error("", fmt::format("{} has no parameter '{}'", op().name, name));
  return operands_of(*this, parameter);
}

const Term& Term::operand(std::string_view name) const { return operands(name).front(); }

Term Term::with_children(Span changed) const {
  if (std::ranges::equal(changed, children())) return *this;
  return compound(node_->op, changed, statics().size(), dependents().size(), ancestor_id());
}

Term Term::with_child(size_t index, Term child) const {
  FewTerms changed(children().begin(), children().end());
  changed[index] = std::move(child);
  return with_children(span_of(changed));
}

bool Term::may_contain(const Operator& op) const {
  return (node_->operator_bits & bit_of(op)) != 0;
}

const Term::Scoping& Term::scoping() const {
  if (node_->scoping == nullptr) {
    static const Scoping kNone;
    if (!has_variables()) return kNone;
    check_stack();
    node_->scoping = new Scoping{find_columns(*this), find_free_variables(*this)};
  }
  return *node_->scoping;
}

const VariableSet& Term::columns() const { return scoping().columns; }
const VariableSet& Term::free_variables() const { return scoping().free; }

}  // namespace xqopt

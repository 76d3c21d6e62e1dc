#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace xqopt {

struct Operator;
class VariableSet;

// The build makes constants of these four types from the signature files; see typed_operator.h.

/// An operator of a signature file, such as `op::Step`.
struct TypedOperator {
  uint64_t key;  ///< A hash of its file's name and its declaration.
  std::string_view name;

  bool operator==(const TypedOperator&) const = default;
};
/// A parameter of one, such as `op::Step.axis`.
struct TypedOperand {
  uint64_t key;
  int parameter;
};
/// One that is declared with `...`, such as `op::Call.arguments`.
struct TypedOperands {
  uint64_t key;
  int parameter;
};
/// What some operators call a parameter, such as `param::input`.
struct ParameterName {
  std::string_view text;
};

/// An immutable, hash-consed term: `Op[statics]{dependents}(inputs)`, or an atom. Equal terms are
/// one object, so comparing and copying cost nothing. A term belongs to the Workspace in which
/// it was made.
class Term {
 public:
  enum class Kind : uint8_t {
    Apply,     ///< An operator with its operands.
    Word,      ///< `child`, `xs:integer?`, `element(a)`, `<=`: static information.
    Variable,  ///< `$x`: names a variable or column; as an item operand, reads it.
    String,    ///< `"a"`: as an item operand, an xs:string.
    Number,    ///< `1`, `1.0`, `1e0`: as an item operand, an xs:integer, xs:decimal or xs:double.
    List,      ///< What `?xs...` matched in a rule. Never part of a plan.
  };
  using Span = std::span<const Term>;

  Term() = default;
  Term(const Term& other) : node_(other.node_) {
    if (node_ != nullptr) ++node_->references;
  }
  Term(Term&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Term& operator=(Term other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Term() {
    if (node_ != nullptr && --node_->references == 0) destroy(node_);
  }

  static Term word(std::string_view text);
  static Term variable(std::string_view name);  ///< Without the `$`.
  static Term string(std::string_view text);
  static Term number(std::string_view spelling);
  static Term integer(int64_t value);
  static Term list(std::vector<Term> items);
  /// Throws an Error unless the operands have the number and the sorts that `op` declares.
  static Term apply(const Operator& op, std::vector<Term> statics, std::vector<Term> dependents,
                    std::vector<Term> inputs);
  /// The same for operands that already stand in a row, of which the rest are inputs.
  static Term assemble(const Operator& op, Span operands, size_t statics, size_t dependents);

  explicit operator bool() const { return node_ != nullptr; }
  bool operator==(const Term& other) const = default;

  Kind kind() const { return node_->kind; }
  bool is_apply() const { return kind() == Kind::Apply; }
  bool is_word() const { return kind() == Kind::Word; }
  bool is_variable() const { return kind() == Kind::Variable; }
  bool is_literal() const { return kind() == Kind::String || kind() == Kind::Number; }
  bool is_list() const { return kind() == Kind::List; }
  /// Whether this applies the shipped operator called `name`, for a name that comes from a text.
  bool is(std::string_view name) const;
  bool is(const TypedOperator& typed) const;
  template <class... Typed>
  bool is_any(const Typed&... operators) const {
    return (is(operators) || ...);
  }

  const Operator& op() const { return *node_->op; }  ///< Only if is_apply().
  /// Of an atom, without quotes or `$`. Other terms have an empty one.
  const std::string& text() const { return node_->is_atom() ? *node_->text() : kNoText; }

  /// Statics, dependents and inputs, in that order; or the items of a list.
  Span children() const { return {node_->children(), node_->count}; }
  const Term& operator[](size_t child) const { return node_->children()[child]; }
  Span statics() const { return children().first(node_->first_dependent); }
  Span dependents() const {
    return children().first(node_->first_input).subspan(node_->first_dependent);
  }
  Span inputs() const { return children().subspan(node_->first_input); }
  /// The operand for the parameter that the signature calls `name`.
  const Term& operand(std::string_view name) const;
  /// The operands for a parameter declared with `...`.
  Span operands(std::string_view name) const;
  /// These four throw unless the term's operator has the parameter.
  const Term& operator[](TypedOperand operand) const;
  Span operator[](TypedOperands operands) const;
  const Term& operand(ParameterName name) const { return operand(name.text); }
  Span operands(ParameterName name) const { return operands(name.text); }
  /// Where that operand stands among the children.
  size_t position(ParameterName name) const { return &operand(name) - children().data(); }
  size_t position(TypedOperand operand) const { return &(*this)[operand] - children().data(); }

  Term with_children(Span children) const;  ///< As many as there are now.
  Term with_child(size_t index, Term child) const;
  template <class Parameter>
  Term with_operand(Parameter parameter, Term operand) const {
    return with_child(position(parameter), std::move(operand));
  }

  /// Unique among all terms ever made; a term's children have smaller ids.
  uint64_t id() const { return node_->id; }
  /// with_children() hands this on, so it is the id of the term that this one is a changed copy of,
  /// or else its own. A rebuilt term finds its place in the query by it.
  uint64_t ancestor_id() const { return node_->ancestor_id; }
  /// Operator applications, with a shared subterm counted each time. Saturates.
  uint32_t size() const { return node_->size; }
  uint32_t depth() const { return node_->depth; }
  /// False only if `op` occurs nowhere in this term.
  bool may_contain(const Operator& op) const;

  /// Whether a variable is bound or read anywhere in this term. If not, it means the same wherever
  /// it stands.
  bool has_variables() const { return node_->has_variables; }
  /// The columns of the tuples that this term yields; see scope.h.
  const VariableSet& columns() const;
  /// The variables that this term reads and does not bind.
  const VariableSet& free_variables() const;

 private:
  struct Scoping;
  /// One allocation holds a node and, directly after it, its children or an atom's text.
  struct Node {
    uint32_t references = 0;
    Kind kind = Kind::Word;
    bool has_variables = false;
    uint32_t count = 0;
    uint32_t first_dependent = 0;
    uint32_t first_input = 0;
    uint32_t size = 0;
    uint32_t depth = 0;
    uint32_t hash = 0;
    uint64_t id = 0;
    uint64_t ancestor_id = 0;
    uint64_t operator_bits = 0;
    const Operator* op = nullptr;
    Node* next_in_bucket = nullptr;
    Scoping* scoping = nullptr;  // Computed on first use.

    bool is_atom() const { return kind != Kind::Apply && kind != Kind::List; }
    Term* children() { return reinterpret_cast<Term*>(this + 1); }
    std::string* text() { return reinterpret_cast<std::string*>(this + 1); }
  };
  class Table;
  static const std::string kNoText;

  explicit Term(Node* node) : node_(node) { ++node->references; }
  /// With no operator, a list.
  static Term compound(const Operator* op, Span children, size_t statics, size_t dependents,
                       uint64_t ancestor_id = 0);
  static Term atom(Kind kind, std::string_view text);
  static void destroy(Node* node);
  const Scoping& scoping() const;

  Node* node_ = nullptr;
};

/// The deepest plan there may be. A deeper one is a LimitError.
inline constexpr uint32_t kDeepestTerm = 100'000;

}  // namespace xqopt

template <>
struct std::hash<xqopt::Term> {
  size_t operator()(const xqopt::Term& term) const noexcept { return term.id(); }
};

#pragma once

#include <any>
#include <array>
#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/term/term.h"
#include "runtime/base/source.h"

namespace xqopt {

enum class Group : uint8_t { Static, Dependent, Input };

/// How often an operand is evaluated when its operator is evaluated once.
enum class Frequency : uint8_t {
  Once,      ///< The default for inputs.
  Optional,  ///< At most once: a branch, or the right side of a join.
  Each,      ///< Once for each row of the first input.
  Any,       ///< The default for dependents.
};

/// The sorts that every signature has. All but `items` are for statics.
namespace sorts {
inline constexpr std::string_view kItems = "items";        ///< Also variables and literals.
inline constexpr std::string_view kBinder = "binder";      ///< A variable that is introduced.
inline constexpr std::string_view kVariable = "variable";  ///< A variable that is read.
inline constexpr std::string_view kWord = "word";
inline constexpr std::string_view kString = "string";
inline constexpr std::string_view kNumber = "number";
inline constexpr std::string_view kLiteral = "literal";  ///< A string or a number.
}  // namespace sorts

/// A name in a user's file means the user's own declaration, if there is one. With this before it,
/// as in `shipped:Select`, it means the shipped one.
inline constexpr std::string_view kShippedPrefix = "shipped:";

inline std::string_view without_shipped_prefix(std::string_view name) {
  return name.substr(name.starts_with(kShippedPrefix) ? kShippedPrefix.size() : 0);
}

struct Sort {
  std::string name;
  std::string doc;
  bool is_word = false;              ///< Its members are words, not operator applications.
  std::vector<std::string> choices;  ///< The words allowed; any if empty.
  // The atoms that a built-in sort has. A variable is an item, is introduced, or is read by name.
  enum class Variables : uint8_t { None, Items, Bound, Read };
  Variables variables = Variables::None;
  bool has_strings = false;
  bool has_numbers = false;
  bool is_users = false;  ///< A user's rule file declares it.

  bool is_items() const { return variables == Variables::Items; }
  bool is_binder() const { return variables == Variables::Bound; }
  bool is_variable() const { return variables == Variables::Read; }
};

struct Parameter {
  std::string name;
  std::shared_ptr<const Sort> sort;
  Group group = Group::Input;
  bool variadic = false;  ///< At most one in a group.
  Frequency frequency = Frequency::Once;
  std::vector<int> sees;    ///< The parameters whose columns are in scope in this one.
  bool read_whole = false;  ///< The operator looks at every column, as a duplicate removal does.
};

/// Where the parameters of one group stand in an operator's list.
struct GroupShape {
  size_t first = 0;
  size_t count = 0;
  size_t variadic = SIZE_MAX;  ///< The position within the group of the one with `...`.
};

/// An operator lives as long as a signature, a term or another operator's definition has it.
using OperatorPtr = boost::intrusive_ptr<const Operator>;

struct Operator {
  std::string name;
  std::string doc;
  SourceRange range;
  std::shared_ptr<const Sort> sort;
  std::vector<Parameter> parameters;  ///< Statics, dependents, inputs.
  std::vector<int> columns;           ///< The parameters whose columns the result has...
  std::vector<int> hides;             ///< ...less those of these, unless a binder adds them.
  std::string implicit_binder;        ///< A variable that the dependents see without naming it.
  std::string implicit_read;          ///< A variable that the operator reads without naming it.
  /// Free-form clauses of the signature file: `symbol`, `label`, `inline`, `latex`, `traits`...
  std::map<std::string, std::vector<std::string>, std::less<>> attributes;
  /// For an operator defined by others: rewrites an application into them.
  std::function<Term(const Term&)> expand;
  std::vector<OperatorPtr> defined_by;  ///< Those others.
  SourceRange meaning;  ///< The text of its `means` block, which algebra/kernel reads on first use.
  SourceRange cost;     ///< The formula of its `cost` block, likewise unread.
  int index = next_index();  ///< Small and unique in its workspace, for tables.
  uint64_t key = 0;          ///< That of its TypedOperator, if a signature file declares it.
  mutable size_t references = 0;
  mutable std::any presentation;  ///< What the renderer has read from the attributes.
  /// Signature::add() works these out from the parameters.
  std::array<GroupShape, 3> groups;
  bool is_variadic = false;
  bool is_users = false;  ///< A user's rule file declares it.

  /// The first value of an attribute, or "".
  std::string_view attribute(std::string_view key) const;
  bool has_trait(std::string_view trait) const;
  int parameter_index(std::string_view parameter) const;  ///< Or -1.
  /// As a signature file declares it: `Select{predicate: items}(input: tuples): tuples`.
  std::string declaration() const;
  /// Throws an Error unless `group` may have `count` operands.
  void check_count(Group group, size_t count) const;
  /// The parameter that takes operand `position` of the `count` in `group`.
  const Parameter& parameter_at(Group group, size_t position, size_t count) const;

 private:
  static int next_index();
};

inline void intrusive_ptr_add_ref(const Operator* op) { ++op->references; }
[[gnu::cold]] void destroy_operator(const Operator* op);
inline void intrusive_ptr_release(const Operator* op) {
  if (--op->references == 0) destroy_operator(op);
}

/// The parameter that `term[child]` stands for.
const Parameter& parameter_of(const Term& term, size_t child);
/// The children of `term` that stand for its parameter number `parameter`.
Term::Span operands_of(const Term& term, int parameter);
/// The statics, the dependents or the inputs of `term`.
inline Term::Span operands_in(const Term& term, Group group) {
  if (group == Group::Static) return term.statics();
  return group == Group::Dependent ? term.dependents() : term.inputs();
}
/// has_sort() for all but the commonest case.
bool has_sort_by_kind(const Term& term, const Sort& sort);
/// Whether `term` may stand where `sort` is expected.
inline bool has_sort(const Term& term, const Sort& sort) {
  return (term.is_apply() && term.op().sort.get() == &sort) || has_sort_by_kind(term, sort);
}
/// The sort of an operator application; `items` for a variable or literal; else `word`.
std::string_view sort_name(const Term& term);

/// The sorts and operators of an algebra. Algebras that import one file share its operators.
class Signature {
 public:
  Signature();

  std::string name;  ///< Of the algebra.
  std::string doc;
  std::string file;  ///< The signature file of a user's algebra; empty for a shipped one.
  /// The signature as its file declares it, of which this may be a copy with more operators. It
  /// lives as long as the workspace.
  const Signature* declared = nullptr;
  /// The algebras whose signatures it imports. Their rules are rules for this one too.
  std::vector<std::string> extends;
  /// The clauses after `algebra NAME` in the signature file.
  std::map<std::string, std::vector<std::string>, std::less<>> attributes;
  /// Named sets of operators, for patterns: the shipped ones, and those of a user's rule files.
  using Classes = std::map<std::string, std::vector<const Operator*>, std::less<>>;
  Classes classes;
  Classes users_classes;

  /// The texts of the `define` blocks, which the meanings may call.
  std::vector<SourceRange> kernel_functions;

  /// What `-a` takes for this algebra.
  const std::string& designation() const { return file.empty() ? name : file; }
  /// Whether a shared subplan is one operator with several parents.
  bool is_dag() const { return attributes.contains("dag"); }

  void add(std::shared_ptr<const Sort> sort);
  const Operator& add(Operator op);
  void import(const Signature& other);

  /// Makes the name of `op` unknown again.
  void withdraw(const Operator& op);

  /// A user's sort or operator may have the name of a shipped one. These give the shipped one if
  /// there are both, since that is what C++ code means by a name. Null if there is none.
  std::shared_ptr<const Sort> find_sort(std::string_view sort) const;
  /// Operators may share a name if their sorts differ; `sort` then picks one.
  const Operator* find(std::string_view op, std::string_view sort = {}) const;
  /// The same among the user's only, or among the shipped ones only.
  std::shared_ptr<const Sort> find_sort_of(bool users, std::string_view sort) const;
  const Operator* find_of(bool users, std::string_view op, std::string_view sort = {}) const;

  const std::vector<const Operator*>& operators() const { return operators_; }
  const std::vector<std::shared_ptr<const Sort>>& all_sorts() const { return sorts_; }

  /// Term::apply by name.
  Term make(std::string_view op, std::vector<Term> statics, std::vector<Term> dependents,
            std::vector<Term> inputs) const;

 private:
  void adopt(const Operator& op);

  std::vector<std::shared_ptr<const Sort>> sorts_;
  std::vector<const Operator*> operators_;
  std::multimap<std::string, OperatorPtr, std::less<>> by_name_;
};

}  // namespace xqopt

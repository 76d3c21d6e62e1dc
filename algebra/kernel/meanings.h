#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "algebra/term/signature.h"
#include "grammar/kernel/expression.h"

namespace xqopt::kernel {

/// What the name of an operator's parameter stands for in its meaning.
enum class Passing : uint8_t {
  Constant,    ///< A word, string or number among the statics: its value.
  Operand,     ///< The term itself, which the meaning evaluates as `name(row)` or `name()`.
  Input,       ///< The input's value, evaluated before the meaning.
  InputOnUse,  ///< The input's value, evaluated when it is first needed.
};
Passing passing_of(const Operator& op, const Definition& meaning, int index);

/// Whether `sort` is one whose rows have no order, by the algebra's `bags` clause.
bool is_bag(const Signature& signature, const Sort& sort);

/// The meanings of an algebra's operators. Each text is read when it is first asked for.
class Meanings {
 public:
  explicit Meanings(std::shared_ptr<const Signature> signature);

  const Signature& signature() const { return *signature_; }

  /// Its parameters are the operator's. Throws a located Error if there is none, or a faulty one.
  const Definition& of(const Operator& op) const;

  /// The same for an operator that is not yet in a signature.
  Definition read(const Operator& op) const;

  /// Reads a file of `define`, `lemma` and `model` blocks, which may call the signature's
  /// functions.
  std::vector<const Definition*> add_file(const SourcePtr& source);

  /// The `define` of this name, or null.
  const Definition* function(std::string_view name) const;

 private:
  class Resolver;
  void read_functions() const;
  void declare(Definition function) const;

  std::shared_ptr<const Signature> signature_;
  mutable bool has_read_functions_ = false;
  mutable std::map<std::string, Definition, std::less<>> functions_;
  mutable std::unordered_map<const Operator*, Definition> meanings_;
  std::vector<std::unique_ptr<Definition>> lemmas_;
};

/// Whether the operators of this sort give records, as a sort key does, and not items or rows.
bool yields_records(const Sort& sort, const Meanings& meanings);

/// Those of an algebra, which the current Workspace keeps. An operator of a rule file needs none,
/// since others define it.
const Meanings& meanings_of(const Signature& signature);
const Meanings& meanings_of(std::string_view algebra);

}  // namespace xqopt::kernel

#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "algebra/term/signature.h"

namespace xqopt {

struct Primitive;
struct Predicate;

/// A side of a rule, or an argument in a guard, with its names resolved. Pattern variables are
/// numbered slots. Some kinds serve only to match, and some only to build.
struct Pattern {
  enum class Kind : uint8_t {
    Atom,
    Wildcard,
    Slot,          ///< `?x`
    Rest,          ///< `?xs...` or `...`: any number of operands.
    Apply,         ///< One of `operators` (any, if none), remembered in `slot` if there is one.
    Either,        ///< `either(a, b)`: two operands in either order.
    As,            ///< `parts[0] as ?slot`
    Alternatives,  ///< `parts[0] | parts[1]`
    Holding,       ///< `?slot holding parts[0]`
    Fresh,         ///< `$x` where a term is built: a new variable for each firing.
    Call,          ///< A builder of the vocabulary, or a function of a rule file.
  };
  static constexpr int kNoSlot = -1;

  Kind kind = Kind::Wildcard;
  SourceRange range;
  Term atom;  ///< Also the name that a Fresh variable is modelled on.
  int slot = kNoSlot;
  std::vector<const Operator*> operators;
  std::array<std::vector<Pattern>, 3> operands;  ///< By Group.
  std::vector<Pattern> parts;
  const Primitive* primitive = nullptr;
  const Predicate* function = nullptr;  ///< If set, `primitive` is declared_word().
  /// The sort that the surroundings ask for; null if they leave it open.
  std::shared_ptr<const Sort> sort;
  bool is_list = false;  ///< Of a Slot that is built: it may stand for any number of operands.

  /// Whether `term` applies one of `operators`, or any operator if there are none.
  bool admits_operator_of(const Term& term) const {
    for (const Operator* op : operators) {
      if (term.is_apply() && &term.op() == op) return true;
    }
    return term.is_apply() && operators.empty();
  }
};

struct Condition {
  enum class Kind : uint8_t {
    All,
    Any,
    Not,
    Test,       ///< A test of the vocabulary on `arguments`, or the property in `predicate`.
    Predicate,  ///< A predicate of a rule file on `arguments`.
    Let,        ///< `let ?slot = arguments[0]`
    Matches,    ///< `arguments[0] matches arguments[1]`
    Compare,    ///< `arguments[0] symbol arguments[1]`
  };

  Kind kind = Kind::All;
  SourceRange range;
  std::vector<Condition> parts;
  std::vector<Pattern> arguments;
  const Primitive* primitive = nullptr;
  const Predicate* predicate = nullptr;
  int slot = Pattern::kNoSlot;
  std::string symbol;
};

/// One line of a function or property.
struct DeclaredCase {
  std::vector<Pattern> parameters;
  Condition guards;
  Pattern result;  ///< Only for a function.
  size_t slots = 0;
};

/// A word that a rule file declares for its guards and right sides.
struct Predicate {
  enum class Kind : uint8_t {
    Condition,  ///< `predicate`: it has a body, whose first slots are its parameters.
    Property,   ///< It has cases, and follows a variable to its binder.
    Function,   ///< It has cases, and gives a term or a list.
  };

  std::string name;
  std::string doc;
  SourceRange range;
  size_t arity = 0;
  size_t slots = 0;
  Condition body;
  Kind kind = Kind::Condition;
  std::vector<DeclaredCase> cases;
};

}  // namespace xqopt

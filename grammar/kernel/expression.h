#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/base/source.h"

// The kernel's syntax, with its abbreviations written out: `a and b` is `if a then b else false`,
// and a `for` with several bindings is a nest of them. docs/meanings.md describes the language.

namespace xqopt::kernel {

struct Definition;
struct Primitive;

struct Expression {
  enum class Kind : uint8_t {
    Name,      ///< The parameter or local variable `text`.
    String,    ///< `text`
    Integer,   ///< `number`
    Boolean,   ///< `number` is 0 or 1.
    Sequence,  ///< The concatenation of the parts.
    Row,       ///< `[parts[0]: parts[1], parts[2]: parts[3], ...]`
    Record,    ///< `{names[0]: parts[0], ...}`
    Field,     ///< `parts[0].text`
    Apply,     ///< The operand `parts[0]`, evaluated with the row `parts[1]` in scope, if any.
    Call,      ///< The function `text` of the parts.
    For,       ///< `for names[0] at names[1] in parts[0]: parts[1]`
    Some,      ///< The same with `some`.
    Sort,      ///< The members `names[0]` of `parts[0]`, in the order of their keys `parts[1]`.
    Let,       ///< `let names[0] = parts[0]: parts[1]`
    If,        ///< `if parts[0] then parts[1] else parts[2]`
  };

  Kind kind = Kind::Sequence;
  SourceRange range;
  std::vector<Expression> parts;
  std::string text;
  std::vector<std::string> names;
  int64_t number = 0;

  // Set when names are looked up.
  size_t slot = 0;  ///< Of a Name, or of the first of the `names` that are bound here.
  const Definition* function = nullptr;  ///< A Call has this...
  const Primitive* primitive = nullptr;  ///< ...or this.
};

/// An operator's meaning, a `define`, or one of the prover's lemmas and models.
struct Definition {
  enum class Kind : uint8_t { Meaning, Function, Lemma, Model };

  Kind kind = Kind::Meaning;
  std::string name;
  SourceRange range;
  std::vector<std::string> parameters;
  std::vector<std::string> domains;  ///< For each parameter, the name after its colon, or "".
  Expression body;
  std::vector<bool> is_applied;  ///< For each parameter, whether the body has `name(...)`.
  size_t slots = 0;              ///< For the parameters, and then for the local variables.
};

}  // namespace xqopt::kernel

#pragma once

// What algebras and rule files hold.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct SortEntry {
  std::string name;
  std::string doc;
  std::vector<std::string> choices;  ///< The words that it allows, if it lists them.
};

struct OperatorEntry {
  std::string name;
  std::string declaration;
  std::string symbol;
  std::string doc;
  std::string meaning;  ///< Its `means` block; empty for an operator that others define.
};

/// A function of the kernel that is written in C++.
struct PrimitiveEntry {
  std::string usage;
  std::string doc;
  bool is_scalar = false;  ///< It works on items, and not on rows or operands.
};

struct AlgebraEntry {
  std::string name;
  std::string title;
  std::string works_on;
  std::string doc;
  std::vector<SortEntry> sorts;
  std::vector<OperatorEntry> operators;
  std::vector<PrimitiveEntry> primitives;
  std::vector<std::string> functions;  ///< The `define` blocks that the meanings call.
};

struct RuleEntry {
  std::string name;
  std::string family;
  std::string origin;  ///< Its file and line.
  int priority = 0;
  std::string doc;
  std::string text;
  std::string proof;  ///< For a shipped rule: "proved", "proved for short lists" or "open".
};

struct PhaseEntry {
  std::string name;
  std::string strategy;
  std::string doc;
  std::vector<RuleEntry> rules;  ///< In the order in which they are tried.
};

/// Something that a guard or a right side can call.
struct WordEntry {
  std::string kind;  ///< "test", "builder", or "predicate" for one of a rule file.
  std::string usage;
  std::string doc;
};

struct RuleCatalog {
  std::string algebra;
  std::vector<RuleEntry> rules;  ///< In the order of their files.
  std::vector<PhaseEntry> phases;
  std::vector<WordEntry> vocabulary;

  /// The rules of a family, or else the one rule of that name. Throws an Error if there is none.
  std::vector<RuleEntry> named(const std::string& name) const;
};

}  // namespace xqopt::api
#pragma GCC visibility pop

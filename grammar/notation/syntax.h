#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/base/error.h"

/// What a plan, signature or rule file says, before any name in it is looked up.
namespace xqopt::syntax {

struct Name {
  std::string text;
  SourceRange range;
};

/// A term, a pattern or a condition.
struct Node {
  enum class Kind : uint8_t {
    Name,      ///< An operator, class, function or word, with any operands.
    Word,      ///< A symbol, or a word in backquotes.
    Variable,  ///< `$x`
    String,
    Number,
    Label,         ///< `@1`
    Wildcard,      ///< `_`
    Hole,          ///< `?x`; with operands or a class, it stands for an operator.
    Rest,          ///< `?xs...`, or with no text `...`
    Holding,       ///< `?text holding inputs[0]`
    As,            ///< `inputs[0] as ?text`
    Alternatives,  ///< `inputs[0] | inputs[1]`
    All,           ///< The rest are conditions on their inputs.
    Any,
    Not,
    Let,
    Matches,
    Comparison,  ///< The text is the symbol.
  };

  Kind kind = Kind::Name;
  std::string text;
  SourceRange range;
  bool has_operands = false;
  std::vector<Node> statics;
  std::vector<Node> dependents;
  std::vector<Node> inputs;
  Name operator_class;  ///< Of `?op@Class`.
};

struct Clause {
  Name key;
  std::vector<Name> values;

  std::vector<std::string> texts() const;
};

struct SortEntry {
  Name name;
  std::string doc;
  std::optional<Name> base;
  std::vector<std::string> choices;
};

struct ParameterEntry {
  Name name;
  Name sort;
  int group = 0;
  bool variadic = false;
};

struct OperatorEntry {
  Name name;
  std::string doc;
  std::vector<ParameterEntry> parameters;
  Name sort;
  std::vector<Clause> clauses;
  std::optional<Node> definition;
  SourceRange meaning;  ///< Its `means` block, if it has one.
  SourceRange cost;     ///< The formula of its `cost` block, if it has one.
};

struct ClassEntry {
  Name name;
  std::vector<Name> members;
};

struct PredicateEntry {
  Name name;
  std::string doc;
  std::vector<Name> parameters;
  Node body;
};

struct GuardEntry {
  Node condition;
  bool steers = false;  ///< It stands after `prefer`.
};

struct RuleEntry {
  Name name;
  std::string doc;
  SourceRange range;
  bool replaces = false;  ///< It begins with `replace rule`.
  std::optional<int> priority;
  Node left;
  Node right;
  std::vector<GuardEntry> guards;
  bool two_way = false;  ///< It is written with `<=>`.
};

/// One case of a `function`, or of a `property`, which has no result.
struct CaseEntry {
  Name name;
  std::string doc;
  std::vector<Node> parameters;
  std::optional<Node> result;
  std::vector<GuardEntry> guards;
};

struct CostEntry {
  Name op;
  SourceRange formula;
};

struct PhaseEntry {
  Name name;
  std::string doc;
  std::vector<Name> strategy;
  std::vector<Name> rules;
};

/// A signature or rule file.
struct Module {
  SourcePtr source;
  std::optional<Name> algebra;
  std::string doc;
  std::vector<Clause> clauses;
  std::vector<Name> imports;
  std::vector<SortEntry> sorts;
  std::vector<OperatorEntry> operators;
  std::vector<ClassEntry> classes;
  std::vector<PredicateEntry> predicates;
  std::vector<CaseEntry> cases;
  std::vector<RuleEntry> rules;
  std::vector<RuleEntry> translations;  ///< They have no names.
  std::vector<CostEntry> costs;
  std::vector<PhaseEntry> phases;
  std::vector<PhaseEntry> phase_extensions;   ///< They have no strategy.
  std::vector<SourceRange> kernel_functions;  ///< The `define` blocks.

  /// The syntax errors, and the names that the declarations with those errors seem to give.
  std::vector<Error> errors;
  std::vector<std::string> broken_names;
};

struct PlanFile {
  std::optional<Name> algebra;
  std::vector<Name> imports;
  std::vector<std::pair<Name, Node>> labels;
  Node root;
};

/// The format that this release writes, and the newest that it reads. A file without a `format`
/// line has format 1.
inline constexpr int kFormatVersion = 1;

/// Leaves out each declaration that has a syntax error, and goes on with the next.
Module parse_module_leniently(const SourcePtr& source);
/// Throws all syntax errors as one.
Module parse_module(const SourcePtr& source);
PlanFile parse_plan(const SourcePtr& source);

/// Throws the first of the errors, if there are any, with the reports of the others as its notes.
void throw_together(const std::vector<Error>& errors);

}  // namespace xqopt::syntax

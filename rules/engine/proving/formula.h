#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

// First-order terms and formulas. They are hash-consed and simplified as they are made, so that two
// sides which differ only in how they were written often come out as one object.

namespace xqopt::proof {

enum class Domain : uint8_t { Bool, Int, Real, Item, Seq };

struct FormulaNode;
using Formula = const FormulaNode*;
using Formulas = std::vector<Formula>;
using Renaming = std::unordered_map<Formula, Formula>;

struct FormulaNode {
  enum class Kind : uint8_t {
    Variable,  ///< `name` is its label: what it ranges over, such as `?input`.
    Number,
    Word,     ///< The string `name`. Different words are different items.
    Builtin,  ///< One of SMT-LIB's own: `and`, `ite`, `<`...
    Symbol,   ///< An uninterpreted function, or one of rules/proof/encoding.smt2.
    Exists,   ///< `arguments` are the body, then the terms of a trigger.
  };

  Kind kind;
  Domain domain;
  std::string name;
  int64_t number = 0;  ///< The value of a Number; what tells Variables of one label apart.
  Formulas arguments;
  Formulas bound;  ///< The variables of an Exists.
  Formulas free;   ///< By id.
  int height = 0;  ///< How deep quantifiers nest in it.
  size_t id = 0;

  bool is(std::string_view function) const {
    return (kind == Kind::Builtin || kind == Kind::Symbol) && name == function;
  }
  /// Whether this is a variable of some Exists. Those have no label.
  bool is_quantified() const { return kind == Kind::Variable && name.empty(); }
  bool mentions(Formula variable) const;
  bool mentions(const Formulas& variables) const;
};

/// Makes and owns formulas.
class Logic {
 public:
  Logic();
  Logic(const Logic&) = delete;
  Logic& operator=(const Logic&) = delete;

  Formula yes;
  Formula no;

  Formula fresh(const std::string& label, Domain domain);
  /// The same variable for the same arguments.
  Formula numbered(const std::string& label, int64_t number, Domain domain);
  Formula number(int64_t value);
  Formula word(const std::string& text);
  Formula symbol(const std::string& name, Domain domain, Formulas arguments = {});

  /// From now on, the symbol takes a new node for the same in whichever evaluation made it.
  void ignore_identity_in(const std::string& name) { anonymous_.insert(name); }

  bool heeds_identity_in(const std::string& name) const { return !anonymous_.contains(name); }

  Formula negation(Formula a);
  Formula all(const Formulas& parts) { return connective("and", yes, no, parts); }
  Formula any(const Formulas& parts) { return connective("or", no, yes, parts); }
  /// Its parts, if it is a conjunction or a negated disjunction; else itself.
  Formulas conjuncts(Formula formula);
  Formula implies(Formula a, Formula b) { return any({negation(a), b}); }
  Formula choice(Formula condition, Formula then, Formula otherwise);
  Formula equal(Formula a, Formula b);
  Formula less(Formula a, Formula b);
  Formula sum(const Formulas& terms);
  Formula difference(Formula a, Formula b);
  Formula exists(Formulas variables, Formula body);
  Formula for_all(const Formulas& variables, Formula body);
  /// The solver instantiates it wherever a term matches `trigger`.
  Formula for_all(const Formulas& variables, Formula trigger, Formula body) {
    return for_all(variables, Formulas{trigger}, body);
  }
  /// The same for a trigger of several terms, which all have to match.
  Formula for_all(const Formulas& variables, Formulas trigger, Formula body);

  // The symbols of encoding.smt2.
  Formula nil() { return symbol("nil", Domain::Seq); }
  Formula unit(Formula item) { return symbol("unit", Domain::Seq, {item}); }
  Formula length(Formula sequence) { return symbol("len", Domain::Int, {sequence}); }
  Formula has(Formula sequence, Formula i) { return symbol("has", Domain::Bool, {sequence, i}); }
  Formula at(Formula sequence, Formula i) { return symbol("at", Domain::Item, {sequence, i}); }
  Formula integer_item(Formula value) { return symbol("int", Domain::Item, {value}); }
  Formula boolean_item(Formula value) { return symbol("bool", Domain::Item, {value}); }
  Formula integer_value(Formula item) { return symbol("int-of", Domain::Int, {item}); }
  Formula boolean_value(Formula item) { return symbol("bool-of", Domain::Bool, {item}); }
  Formula rank(Formula item) { return symbol("rank", Domain::Real, {item}); }

  Formula substitute(Formula formula, const Renaming& renaming);
  /// Replaces the outermost parts for which `change` gives a formula.
  Formula rewrite(Formula formula, const std::function<Formula(Formula)>& change);

 private:
  using Kind = FormulaNode::Kind;

  Formula intern(FormulaNode node);
  Formula builtin(const std::string& name, Domain domain, Formulas arguments);
  Formula connective(const std::string& name, Formula neutral, Formula decisive,
                     const Formulas& parts);
  Formula quantify(const Formulas& variables, Formulas body_and_triggers);
  Formula opened(Formula conjunct, Formulas& variables);
  Formula rebuilt(Formula formula, Formulas arguments);

  std::deque<FormulaNode> nodes_;
  std::map<std::tuple<Kind, Domain, std::string, int64_t, std::vector<size_t>>, Formula> known_;
  std::set<std::string> anonymous_;
  int64_t variables_ = 0;
};

/// Calls `visit` once for each distinct part, operands first.
void for_each_part(const Formulas& roots, const std::function<void(Formula)>& visit);

/// An item or a sequence, without what says in which evaluation its nodes were made.
Formula anonymous(Formula value);

/// For people: `∃ i: has(?input, i) ∧ ...`.
std::string to_text(Formula formula);

}  // namespace xqopt::proof

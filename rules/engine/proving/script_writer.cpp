#include "rules/engine/proving/script_writer.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

using Shape = FormulaNode::Kind;

std::string_view smt_sort(Domain domain) {
  constexpr std::string_view kNames[] = {"Bool", "Int", "Real", "Item", "Items"};
  return kNames[static_cast<size_t>(domain)];
}

std::string variable_name(Formula variable) {
  const char letter = variable->name.empty() ? 'b' : variable->name == "#" ? 'p' : 'v';
  return fmt::format("{}{}{}", letter, variable->number, smt_sort(variable->domain));
}

/// Solvers match no pattern that has a connective, arithmetic or a quantifier in it.
bool can_be_matched(Formula term) {
  return term->kind != Shape::Builtin && term->kind != Shape::Exists &&
         std::ranges::all_of(term->arguments, can_be_matched);
}

/// Adds the smallest wanted calls outside inner quantifiers that have all the variables, and says
/// whether there are any.
bool find_covering_calls(Formula part, const Formulas& variables,
                         const std::function<bool(Formula)>& is_wanted,
                         std::vector<Formulas>& found) {
  if (part->kind == Shape::Exists ||
      !std::ranges::all_of(variables, [&](Formula v) { return part->mentions(v); })) {
    return false;
  }
  bool has_any = false;
  for (const Formula operand : part->arguments) {
    has_any |= find_covering_calls(operand, variables, is_wanted, found);
  }
  if (has_any || part->kind != Shape::Symbol || !can_be_matched(part) || !is_wanted(part)) {
    return has_any;
  }
  if (std::ranges::count(found, Formulas{part}) == 0) found.push_back({part});
  return true;
}

}  // namespace

std::string ScriptWriter::assertion(Formula formula) {
  for (const Formula variable : formula->free) {
    declared(variable_name(variable), {}, variable->domain);
  }
  return fmt::format("(assert {})\n", text(formula));
}

std::string ScriptWriter::lemma(Formula formula, const std::string& name,
                                const std::set<std::string>& subjects) {
  subjects_ = &subjects;
  const std::string statement = text(formula);
  subjects_ = nullptr;
  return fmt::format("(assert (! {} :named {}))\n", statement, name);
}

std::string ScriptWriter::declarations() const {
  return words_.size() < 2
             ? declarations_
             : fmt::format("{}(assert (distinct {}))\n", declarations_, fmt::join(words_, " "));
}

const std::string& ScriptWriter::declared(const std::string& name, const Formulas& arguments,
                                          Domain domain) {
  std::vector<std::string_view> sorts;
  for (const Formula argument : arguments) sorts.push_back(smt_sort(argument->domain));
  const std::string signature = fmt::format("({}) {}", fmt::join(sorts, " "), smt_sort(domain));
  const auto [entry, is_new] = names_.try_emplace({name, signature}, name);
  if (!is_new ||
      encoding_.find(fmt::format("(declare-fun {} {})", name, signature)) != std::string::npos) {
    return entry->second;
  }
  // A user's text may hold anything, so only its plain characters are kept, after a number.
  std::string& safe = entry->second;
  if (safe[0] != 'v' || !arguments.empty() || !std::isdigit(static_cast<unsigned char>(safe[1]))) {
    std::ranges::replace_if(
        safe, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; }, '_');
    safe = fmt::format("f{}_{}", names_.size(), safe.substr(0, 40));
  }
  declarations_ += fmt::format("(declare-fun {} {})\n", safe, signature);
  return safe;
}

/// A solver tries a quantifier only on values for which it has met the terms of a trigger. Left to
/// itself, it may wait for `?t.$x(i)` in `∃ i: i ∈ ?t ∧ ?t.$x(i) = k`, a term that only this very
/// instance would bring in. So a loop is tried on each index that is known to be in its range.
/// Without a trigger from here, the solver chooses.
std::vector<Formulas> ScriptWriter::triggers_of(Formula quantifier) const {
  if (quantifier->arguments.size() > 1) {
    return {Formulas(quantifier->arguments.begin() + 1, quantifier->arguments.end())};
  }
  if (subjects_ != nullptr) return triggers_in_lemma(quantifier);
  const Formula body = quantifier->arguments[0];
  const Formulas conjuncts = body->is("and") ? body->arguments : Formulas{body};
  Formulas ranges;
  for (const Formula variable : quantifier->bound) {
    const auto range = std::ranges::find_if(conjuncts, [&](Formula part) {
      return (part->is("has") || (tries_all_nodes_ && part->is("is-node"))) &&
             part->arguments.back() == variable && can_be_matched(part);
    });
    if (range == conjuncts.end()) return {};
    ranges.push_back(*range);
  }
  std::vector<Formulas> triggers{ranges};
  find_covering_calls(body, quantifier->bound, [](Formula) { return true; }, triggers);
  return triggers;
}

/// A lemma on `sort-key(i)` and `sort-key(j)` is for these calls, and not for all pairs of
/// integers.
std::vector<Formulas> ScriptWriter::triggers_in_lemma(Formula quantifier) const {
  const auto is_subject = [&](Formula call) {
    return subjects_->contains(call->name.substr(0, call->name.find(" fails")));
  };
  const Formula body = quantifier->arguments[0];
  std::vector<Formulas> triggers;
  if (find_covering_calls(body, quantifier->bound, is_subject, triggers)) return triggers;
  Formulas calls;
  for (const Formula variable : quantifier->bound) {
    std::vector<Formulas> own;
    if (variable->domain != Domain::Int ||
        !find_covering_calls(body, {variable}, is_subject, own)) {
      return {};
    }
    calls.push_back(own[0][0]);
  }
  return {calls};
}

std::string ScriptWriter::quantifier(std::string_view keyword, Formula formula, std::string body) {
  std::string variables;
  for (const Formula variable : formula->bound) {
    variables += fmt::format("({} {})", variable_name(variable), smt_sort(variable->domain));
  }
  std::string patterns;
  for (const Formulas& trigger : triggers_of(formula)) {
    std::vector<std::string> terms;
    for (const Formula term : trigger) terms.push_back(text(term));
    patterns += fmt::format(" :pattern ({})", fmt::join(terms, " "));
  }
  if (!patterns.empty()) body = fmt::format("(! {}{})", body, patterns);
  return fmt::format("({} ({}) {})", keyword, variables, body);
}

std::string ScriptWriter::text(Formula formula) {
  check_stack();
  std::string head = formula->name;
  switch (formula->kind) {
    case Shape::Variable: return variable_name(formula);
    case Shape::Number:
      return formula->number < 0 ? fmt::format("(- {})", 0 - static_cast<uint64_t>(formula->number))
                                 : std::to_string(formula->number);
    case Shape::Word: return *words_.insert(declared('"' + head, {}, Domain::Item)).first;
    case Shape::Exists: return quantifier("exists", formula, text(formula->arguments[0]));
    case Shape::Symbol: head = declared(head, formula->arguments, formula->domain); break;
    case Shape::Builtin:
      if (formula->is("not") && formula->arguments[0]->kind == Shape::Exists) {
        const Formula inner = formula->arguments[0];
        return quantifier("forall", inner, fmt::format("(not {})", text(inner->arguments[0])));
      }
  }
  if (formula->arguments.empty()) return head;
  for (const Formula argument : formula->arguments) head += " " + text(argument);
  return "(" + head + ")";
}

}  // namespace xqopt::proof

#include "rules/engine/proving/formula.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/window.h"
#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

/// Quantified variables are numbered by the height of their body, or else from kRenamedApart on.
constexpr int64_t kPerHeight = 1000;
constexpr int64_t kRenamedApart = 1'000'000'000;

bool is_constant_item(Formula item) {
  return item->kind == FormulaNode::Kind::Word || item->is("int") || item->is("bool");
}

/// Whether the formula says, in each of its cases, what one of the variables is equal to.
bool defines_one_of(Formula formula, const Formulas& variables) {
  const auto defines = [&](Formula part) { return defines_one_of(part, variables); };
  if (formula->is("or")) return std::ranges::all_of(formula->arguments, defines);
  if (formula->is("and")) return std::ranges::any_of(formula->arguments, defines);
  if (formula->kind == FormulaNode::Kind::Exists) {
    return formula->arguments.size() == 1 && defines(formula->arguments[0]);
  }
  return formula->is("=") && std::ranges::any_of(formula->arguments, [&](Formula side) {
           return side->domain != Domain::Int && side->domain != Domain::Bool &&
                  std::ranges::count(variables, side) > 0;
         });
}

}  // namespace

bool FormulaNode::mentions(Formula variable) const {
  return std::ranges::find(free, variable) != free.end();
}

bool FormulaNode::mentions(const Formulas& variables) const {
  return std::ranges::any_of(variables, [&](Formula variable) { return mentions(variable); });
}

Logic::Logic() : yes(nullptr), no(nullptr) {
  yes = builtin("true", Domain::Bool, {});
  no = builtin("false", Domain::Bool, {});
}

Formula Logic::intern(FormulaNode node) {
  constexpr size_t kMostNodes = 400'000;
  std::vector<size_t> ids;
  for (const Formula part : node.arguments) ids.push_back(part->id);
  for (const Formula variable : node.bound) ids.push_back(variable->id);
  Formula& entry = known_[{node.kind, node.domain, node.name, node.number, std::move(ids)}];
  if (entry != nullptr) return entry;
  if (nodes_.size() == kMostNodes) throw Obstacle{"its formulas grow too large"};
  for (const Formula part : node.arguments) {
    std::ranges::copy_if(part->free, std::back_inserter(node.free), [&](Formula variable) {
      return std::ranges::count(node.bound, variable) == 0;
    });
    node.height = std::max(node.height, part->height + (node.kind == Kind::Exists ? 1 : 0));
  }
  std::ranges::sort(node.free, {}, &FormulaNode::id);
  node.free.erase(std::unique(node.free.begin(), node.free.end()), node.free.end());
  node.id = nodes_.size();
  FormulaNode& made = nodes_.emplace_back(std::move(node));
  if (made.kind == Kind::Variable) made.free = {&made};
  return entry = &made;
}

Formula Logic::fresh(const std::string& label, Domain domain) {
  return numbered(label, ++variables_, domain);
}
Formula Logic::numbered(const std::string& label, int64_t number, Domain domain) {
  return intern({Kind::Variable, domain, label, number});
}
Formula Logic::number(int64_t value) { return intern({Kind::Number, Domain::Int, "", value}); }
Formula Logic::word(const std::string& text) { return intern({Kind::Word, Domain::Item, text}); }
Formula Logic::builtin(const std::string& name, Domain domain, Formulas arguments) {
  return intern({Kind::Builtin, domain, name, 0, std::move(arguments)});
}

Formula Logic::symbol(const std::string& name, Domain domain, Formulas arguments) {
  if (anonymous_.contains(name)) std::ranges::transform(arguments, arguments.begin(), anonymous);
  if (arguments.size() == 1) {
    const Formula only = arguments[0];
    if ((name == "int-of" && only->is("int")) || (name == "bool-of" && only->is("bool"))) {
      return only->arguments[0];
    }
    if (name == "len" && only->is("stamp")) return length(only->arguments[0]);
    if (name == "len" && (only->is("nil") || only->is("unit"))) {
      return number(only->is("nil") ? 0 : 1);
    }
  }
  if ((name == "copy" && is_constant_item(arguments[0])) ||
      (name == "stamp" && arguments[0]->is("nil"))) {
    return arguments[0];
  }
  return intern({Kind::Symbol, domain, name, 0, std::move(arguments)});
}

Formula Logic::negation(Formula a) {
  if (a == yes || a == no) return a == yes ? no : yes;
  return a->is("not") ? a->arguments[0] : builtin("not", Domain::Bool, {a});
}

Formula Logic::connective(const std::string& name, Formula neutral, Formula decisive,
                          const Formulas& parts) {
  Formulas kept;
  for (const Formula part : parts) {
    for (const Formula operand : part->is(name) ? part->arguments : Formulas{part}) {
      if (operand == decisive || std::ranges::count(kept, negation(operand)) > 0) return decisive;
      if (operand != neutral && std::ranges::count(kept, operand) == 0) kept.push_back(operand);
    }
  }
  if (kept.size() <= 1) return kept.empty() ? neutral : kept[0];
  return builtin(name, Domain::Bool, std::move(kept));
}

Formulas Logic::conjuncts(Formula formula) {
  const bool is_negated = formula->is("not") && formula->arguments[0]->is("or");
  if (!is_negated && !formula->is("and")) return formula == yes ? Formulas() : Formulas{formula};
  Formulas found;
  for (const Formula part : (is_negated ? formula->arguments[0] : formula)->arguments) {
    std::ranges::copy(conjuncts(is_negated ? negation(part) : part), std::back_inserter(found));
  }
  return found;
}

Formula Logic::choice(Formula condition, Formula then, Formula otherwise) {
  if (condition == yes || then == otherwise) return then;
  if (condition == no) return otherwise;
  if (condition->is("not")) return choice(condition->arguments[0], otherwise, then);
  if (then == yes) return any({condition, otherwise});
  if (then == no) return all({negation(condition), otherwise});
  if (otherwise == yes) return implies(condition, then);
  if (otherwise == no) return all({condition, then});
  if (then->domain == Domain::Bool) {
    return any({all({condition, then}), all({negation(condition), otherwise})});
  }
  if (then->is("bool") && otherwise->is("bool")) {
    return boolean_item(choice(condition, then->arguments[0], otherwise->arguments[0]));
  }
  if (then->is("int") && otherwise->is("int")) {
    return integer_item(choice(condition, then->arguments[0], otherwise->arguments[0]));
  }
  return builtin("ite", then->domain, {condition, then, otherwise});
}

Formula Logic::equal(Formula a, Formula b) {
  if (a == b) return yes;
  if (a->kind == Kind::Number && b->kind == Kind::Number) return no;
  if (is_constant_item(a) && is_constant_item(b)) {
    const bool wrap_alike =
        a->kind == Kind::Symbol && b->kind == Kind::Symbol && a->name == b->name;
    return wrap_alike ? equal(a->arguments[0], b->arguments[0]) : no;
  }
  if (a == yes || a == no) std::swap(a, b);
  if (b == yes || b == no) return b == yes ? a : negation(a);
  return builtin("=", Domain::Bool, {a, b});
}

Formula Logic::less(Formula a, Formula b) {
  if (a == b) return no;
  if (a->kind == Kind::Number && b->kind == Kind::Number) return a->number < b->number ? yes : no;
  return builtin("<", Domain::Bool, {a, b});
}

Formula Logic::sum(const Formulas& terms) {
  Formulas kept;
  int64_t constant = 0;
  for (const Formula term : terms) {
    for (const Formula part : term->is("+") ? term->arguments : Formulas{term}) {
      int64_t more = 0;
      const bool folds =
          part->kind == Kind::Number && !__builtin_add_overflow(constant, part->number, &more);
      if (folds) constant = more;
      if (!folds) kept.push_back(part);
    }
  }
  if (constant != 0 || kept.empty()) kept.push_back(number(constant));
  return kept.size() == 1 ? kept[0] : builtin("+", Domain::Int, std::move(kept));
}

Formula Logic::difference(Formula a, Formula b) {
  if (b->kind == Kind::Number && b->number != INT64_MIN) return sum({a, number(-b->number)});
  return builtin("-", Domain::Int, {a, b});
}

/// Bound variables are named by the height of their body, so that formulas which are equal up to
/// renaming are one object.
Formula Logic::quantify(const Formulas& variables, Formulas body_and_triggers) {
  FormulaNode node{Kind::Exists, Domain::Bool};
  Renaming renaming;
  for (const Formula variable : variables) {
    const int64_t number = body_and_triggers[0]->height * kPerHeight + std::ssize(node.bound);
    renaming[variable] = node.bound.emplace_back(numbered("", number, variable->domain));
  }
  for (const Formula part : body_and_triggers) node.arguments.push_back(substitute(part, renaming));
  return intern(std::move(node));
}

/// The body of `∃ i: ... ∧ f(i) = x`, for one of the `variables` x, to which it adds i. Else null.
Formula Logic::opened(Formula conjunct, Formulas& variables) {
  if (!defines_one_of(conjunct, variables) || conjunct->kind != Kind::Exists) return nullptr;
  Renaming renaming;
  for (const Formula inner : conjunct->bound) {
    renaming[inner] = variables.emplace_back(fresh("opened", inner->domain));
  }
  return substitute(conjunct->arguments[0], renaming);
}

Formula Logic::exists(Formulas variables, Formula body) {
  std::erase_if(variables, [&](Formula variable) { return !body->mentions(variable); });
  if (variables.empty()) return body;
  if (body->is("or")) {
    Formulas cases;
    for (const Formula part : body->arguments) cases.push_back(exists(variables, part));
    return any(cases);
  }
  Formulas outside;
  Formulas inside;
  for (const Formula part : conjuncts(body)) {
    // ∃ x: x = t ∧ P(x) is P(t).
    for (size_t side = 0; side < 2 && part->is("="); ++side) {
      Formula x = part->arguments[side];
      Formula t = part->arguments[1 - side];
      if (x->is("+") && x->arguments.size() == 2 && x->arguments[1]->kind == Kind::Number) {
        t = difference(t, x->arguments[1]);
        x = x->arguments[0];
      }
      if (std::ranges::count(variables, x) == 0 || t->mentions(x)) continue;
      return exists(variables, substitute(body, {{x, t}}));
    }
    (part->mentions(variables) ? inside : outside).push_back(part);
  }
  for (const Formula index : variables) {
    if (const std::optional<Window> window = window_of(*this, index, inside)) {
      std::erase_if(inside, [&](Formula part) { return part->mentions(index); });
      inside.push_back(less(window->low, window->high));
      return all({all(outside), exists(variables, all(inside))});
    }
  }
  // The same where the equation stands deeper, as in "for each node that is among these".
  for (Formula& part : inside) {
    Formulas cases;
    if (part->is("or") && defines_one_of(part, variables)) {
      for (const Formula alternative : Formulas(part->arguments)) {
        part = alternative;
        cases.push_back(exists(variables, all(inside)));
      }
    } else if (const Formula body_of_part = opened(part, variables)) {
      part = body_of_part;
      cases.push_back(exists(variables, all(inside)));
    }
    if (!cases.empty()) return all({all(outside), any(cases)});
  }
  outside.push_back(quantify(variables, {all(inside)}));
  return all(outside);
}

Formula Logic::for_all(const Formulas& variables, Formula body) {
  Formulas parts;
  for (const Formula part : conjuncts(body)) {
    parts.push_back(negation(exists(variables, negation(part))));
  }
  return all(parts);
}

Formula Logic::for_all(const Formulas& variables, Formulas trigger, Formula body) {
  if (variables.empty() || body == yes) return body;
  trigger.insert(trigger.begin(), negation(body));
  return negation(quantify(variables, std::move(trigger)));
}

Formula Logic::rebuilt(Formula formula, Formulas arguments) {
  if (arguments == formula->arguments) return formula;
  if (formula->kind == Kind::Symbol) return symbol(formula->name, formula->domain, arguments);
  if (formula->kind == Kind::Exists) {
    if (!arguments[0]->mentions(formula->bound)) return arguments[0];
    return intern({Kind::Exists, Domain::Bool, "", 0, std::move(arguments), formula->bound});
  }
  if (formula->is("not")) return negation(arguments[0]);
  if (formula->is("and")) return all(arguments);
  if (formula->is("or")) return any(arguments);
  if (formula->is("ite")) return choice(arguments[0], arguments[1], arguments[2]);
  if (formula->is("=")) return equal(arguments[0], arguments[1]);
  if (formula->is("<")) return less(arguments[0], arguments[1]);
  return formula->is("+") ? sum(arguments) : difference(arguments[0], arguments[1]);
}

Formula Logic::rewrite(Formula formula, const std::function<Formula(Formula)>& change) {
  Renaming done;
  const std::function<Formula(Formula)> visit = [&](Formula part) {
    check_stack();
    if (const auto known = done.find(part); known != done.end()) return known->second;
    Formula result = change(part);
    if (result == nullptr) {
      Formulas arguments;
      for (const Formula argument : part->arguments) arguments.push_back(visit(argument));
      result = rebuilt(part, std::move(arguments));
    }
    return done[part] = result;
  };
  return visit(formula);
}

Formula Logic::substitute(Formula formula, const Renaming& renaming) {
  return rewrite(formula, [&](Formula part) -> Formula {
    if (std::ranges::none_of(part->free, [&](Formula v) { return renaming.contains(v); })) {
      return part;
    }
    if (part->kind == Kind::Variable) return renaming.at(part);
    const bool would_capture = std::ranges::any_of(renaming, [&](const auto& entry) {
      return part->mentions(entry.first) && entry.second->mentions(part->bound);
    });
    if (!would_capture) return nullptr;
    // A substitution has changed the height of a body since its variables were named.
    Renaming deeper = renaming;
    FormulaNode apart{Kind::Exists, Domain::Bool};
    for (const Formula v : part->bound) {
      deeper[v] = apart.bound.emplace_back(numbered("", kRenamedApart + ++variables_, v->domain));
    }
    for (const Formula inner : part->arguments) {
      apart.arguments.push_back(substitute(inner, deeper));
    }
    return intern(std::move(apart));
  });
}

Formula anonymous(Formula value) {
  return value->is("copy") || value->is("stamp") ? anonymous(value->arguments[0]) : value;
}

void for_each_part(const Formulas& roots, const std::function<void(Formula)>& visit) {
  std::unordered_set<Formula> seen;
  const std::function<void(Formula)> walk = [&](Formula part) {
    check_stack();
    if (!seen.insert(part).second) return;
    std::ranges::for_each(part->arguments, walk);
    visit(part);
  };
  std::ranges::for_each(roots, walk);
}

std::string to_text(Formula formula) {
  using Kind = FormulaNode::Kind;
  static const std::map<std::string, std::string> kSigns = {
      {"and", " ∧ "}, {"or", " ∨ "}, {"=", " = "}, {"<", " < "}, {"+", " + "}, {"-", " - "}};
  check_stack();
  std::vector<std::string> parts;
  for (const Formula argument : formula->arguments) parts.push_back(to_text(argument));
  switch (formula->kind) {
    case Kind::Variable:
      return fmt::format(
          "{}{}", (formula->domain == Domain::Int ? "ij" : "xy")[formula->is_quantified() ? 1 : 0],
          formula->is_quantified()
              ? formula->number / kPerHeight + 10 * (formula->number % kPerHeight)
              : formula->number);
    case Kind::Number: return std::to_string(formula->number);
    case Kind::Word: return fmt::format("\"{}\"", formula->name);
    case Kind::Exists: {
      std::vector<std::string> names;
      for (const Formula variable : formula->bound) names.push_back(to_text(variable));
      return fmt::format("(∃ {}: {})", fmt::join(names, ", "), parts[0]);
    }
    default: break;
  }
  if (formula->is("not")) return "¬" + parts[0];
  if (formula->is("int") || formula->is("bool")) return parts[0];
  if (formula->is("at")) return fmt::format("{}[{}]", parts[0], parts[1]);
  if (formula->is("has")) return fmt::format("{} ∈ {}", parts[1], parts[0]);
  if (formula->is("ite")) {
    return fmt::format("(if {} then {} else {})", parts[0], parts[1], parts[2]);
  }
  if (const auto sign = kSigns.find(formula->name); sign != kSigns.end()) {
    return fmt::format("({})", fmt::join(parts, sign->second));
  }
  return parts.empty() ? formula->name
                       : fmt::format("{}({})", formula->name, fmt::join(parts, ", "));
}

}  // namespace xqopt::proof

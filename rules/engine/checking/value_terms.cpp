#include "rules/engine/checking/value_terms.h"

#include <algorithm>

#include "algebra/facts/scalar_facts.h"

namespace xqopt::check {
namespace {

constexpr std::string_view kBindings[] = {"p=urn:n", "q=urn:n", "p=urn:m", "=urn:n"};

/// As a literal of its type. No term if there is none, as for a negative number or a date.
Term literal_for(const Atom& atom) {
  if (atom.type == Type::String) return Term::string(atom.text);
  const std::string& text = atom.text;
  if (text.empty() || std::isdigit(text[0]) == 0 || text.back() == ' ') return {};
  if (atom.type == Type::Integer) {
    return text.size() > 1 && text[0] == '0' ? Term() : Term::number(text);
  }
  if (atom.type == Type::Decimal) {
    return Term::number(text.find('.') == text.npos ? text + ".0" : text);
  }
  if (atom.type == Type::Double) {
    return Term::number(text.find_first_of("eE") == text.npos ? text + "e0" : text);
  }
  return {};
}

}  // namespace

Term ValueTerms::make(std::string_view op, std::string_view word, std::vector<Term> inputs) const {
  std::vector<Term> statics;
  if (!word.empty()) statics.push_back(Term::word(word));
  return corpus_.core().make(op, std::move(statics), {}, std::move(inputs));
}

Term ValueTerms::call(std::string_view function, std::vector<Term> arguments) const {
  return make("Call", function, std::move(arguments));
}

Term ValueTerms::step(std::string_view axis, const Term& test, Term input) const {
  return corpus_.core().make("Step", {Term::word(axis), test}, {}, {std::move(input)});
}

Term ValueTerms::cast_from_text(const Term& operand) const {
  return make("Cast", std::string(type_name(pool_.main_type(pool_.text_domain()))) + "?",
              {operand});
}

Term ValueTerms::second_document() const { return call("doc", {Term::string(kSecondDocument)}); }

Term ValueTerms::fill(const Vacancy& vacancy, Random& random) {
  const Sort& sort = *vacancy.parameter.sort;
  if (sort.is_items()) {
    // The variables of the operator itself matter most, as those of a predicate's own tuples do.
    Variables scope = vacancy.scope;
    if (vacancy.own > 0 && random.percent(80)) scope = scope.last(vacancy.own);
    const Demand demand = demand_of_reader(vacancy, corpus_, pool_, random);
    // A sort key or the like has no variables of its own, and is there to read those of its parent.
    const bool is_per_tuple = vacancy.own > 0 || demand.is_condition ||
                              (vacancy.op != nullptr && !vacancy.op->sort->is_items() &&
                               vacancy.op->sort->name != corpus_.tuple_sort);
    if (!demand.is_variable && random.percent(is_per_tuple ? 8 : 55)) scope = {};
    return items(demand, scope, random);
  }
  if (sort.name == sorts::kLiteral) return atom({.is_literal = true}, pool_.text_domain(), random);
  if (vacancy.op != nullptr && vacancy.op->has_trait("constructs")) {
    if (sort.name == sorts::kWord) return Term::word(node_name(random));
    if (vacancy.parameter.name == "namespaces") return Term::string(random.pick(kBindings));
  }
  if (sort.name == "node-test") {
    const bool has_axis = vacancy.child > 0 && vacancy.operands[vacancy.child - 1];
    return node_test(has_axis ? vacancy.operands[vacancy.child - 1].text() : "", random);
  }
  if (is_lean && std::ranges::count(sort.choices, "descendant") > 0 && random.percent(70)) {
    return Term::word(random.percent(50) ? "child" : "descendant");
  }
  if (sort.name == "type") return type(random);
  return sort.name == "function" ? function(vacancy.inputs, random) : Term();
}

Term ValueTerms::items(const Demand& demand, Variables scope, Random& random) {
  if (!demand.options.empty()) return Term::string(random.pick(demand.options));
  if (demand.is_literal) return atom(demand, demand.domain.value_or(pool_.text_domain()), random);
  if (demand.count.most == 0) return make("Sequence", "", {});
  if (demand.is_condition && !demand.is_variable && (demand.kinds & kinds::kBoolean) != 0 &&
      random.percent(75)) {
    return condition(scope, random);
  }
  if (const Term made = through_variable(demand, scope, random)) return made;
  const Domain domain = demand.domain ? *demand.domain : pool_.choose_domain(random);
  if ((demand.kinds & kinds::kAtomic) == 0) return nodes(demand, random);
  const bool takes_nodes =
      (demand.kinds & kinds::kNode) != 0 && (demand.types & only(Type::UntypedAtomic)) != 0;
  if (takes_nodes && random.percent(domain == Domain::Node ? 100 : 8)) return nodes(demand, random);
  if (domain == pool_.text_domain() && !demand.is_several && random.percent(10)) {
    // A value out of the document, of which inference knows the type alone.
    const Term text = nodes({.kinds = kinds::kAttribute, .count = {demand.count.least, 1}}, random);
    const bool can_be_typed =
        (only(pool_.main_type(domain)) & demand.types & types_with(demand.kinds)) != 0;
    return can_be_typed ? cast_from_text(text) : call("data", {text});
  }
  return atoms(demand, domain == Domain::Node ? pool_.text_domain() : domain, random);
}

Term ValueTerms::through_variable(const Demand& demand, Variables scope, Random& random) {
  std::vector<const ScopeVariable*> fitting;
  for (const ScopeVariable& variable : scope) {
    const Kinds kinds = variable.facts.kinds;
    // A variable in capitals is implicit, and only an operator can read it.
    if (std::isupper(variable.name.text()[0]) != 0 ||
        ((kinds & demand.kinds) == 0 && (kinds & kinds::kNode) == 0)) {
      continue;
    }
    // A column that always holds an integer may be a mere position.
    const size_t weight = kinds == kinds::kInteger && variable.facts.count.least == 1 ? 1 : 4;
    fitting.insert(fitting.end(), &variable == &scope.back() ? weight * 2 : weight, &variable);
  }
  if (fitting.empty()) return {};
  const ScopeVariable& variable = *random.pick(fitting);
  if (demand.is_variable) return variable.name;
  // An algebra that reads its columns by an operator also takes the bare variable.
  Term value = is_in_core_ || random.percent(6) ? variable.name : corpus_.read(variable.name);
  if (!variable.facts.only(kinds::kNode)) {
    // Equal values may be written differently, as 1000000 and 1.0E6 are.
    if ((demand.kinds & kinds::kString) != 0 && !demand.domain && random.percent(7)) {
      return call("string", {value});
    }
    const bool is_computed = pool_.lead() != Domain::Node && random.percent(12);
    return is_computed ? call_on(value, pool_.lead(), demand, random) : value;
  }
  const bool wants_nodes =
      (demand.kinds & kinds::kAtomic) == 0 || (pool_.lead() == Domain::Node && !demand.domain);
  if (wants_nodes && (demand.kinds & kinds::kNode) != 0) {
    if (random.percent(demand.count.at_most_one() ? 85 : 45)) return value;
    return any_step(value, random);
  }
  if (random.percent(15)) return call_on(value, Domain::Node, demand, random);
  if ((variable.facts.kinds & kinds::kElement) != 0 && random.percent(75)) {
    value = step("attribute", Term::word(random.percent(65) ? "k" : "v"), value);
  }
  if (random.percent((demand.kinds & kinds::kNode) != 0 ? 55 : 0)) return value;
  return random.percent(75) ? cast_from_text(value) : call("data", {value});
}

/// A call with `subject` as its first argument; `subject` itself if none that was tried has a
/// result that meets `demand`.
Term ValueTerms::call_on(const Term& subject, Domain domain, const Demand& demand, Random& random) {
  if (domain == Domain::Number && (demand.kinds & kinds::kNumeric) != 0 && random.percent(50)) {
    constexpr std::string_view kOperations[] = {"+", "-", "*", "div", "idiv", "mod"};
    const Term other = atom({.types = types_with(kinds::kNumeric)}, domain, random);
    return make("Arithmetic", random.pick(kOperations), {subject, other});
  }
  for (int tries = 0; tries < 12; ++tries) {
    const Builtin& function = *random.pick(functions_on(domain));
    const ItemFacts result = infer::of_type(function.result);
    if ((result.kinds & demand.kinds) == 0 ||
        (demand.count.at_most_one() && !result.count.at_most_one())) {
      continue;
    }
    std::vector<Term> arguments = {subject};
    while (arguments.size() < function.parameters.size()) {
      arguments.push_back(
          items(demand_of_parameter(function, arguments.size(), {}, random), {}, random));
    }
    return call(function.name, std::move(arguments));
  }
  return subject;
}

Term ValueTerms::condition(Variables scope, Random& random) {
  constexpr std::string_view kComparisons[] = {
      "=", "=", "=", "=", "!=", "<", "<=", ">", ">=", "eq", "eq", "ne", "lt", "ge"};
  constexpr std::string_view kOfNodes[] = {"is", "<<", ">>"};
  constexpr std::string_view kNames[] = {"name", "local-name", "namespace-uri"};
  const size_t form = random.below(20);
  const bool is_of_nodes = pool_.lead() == Domain::Node && form >= 8;
  Demand operand{.count = Count::optional()};
  if (is_of_nodes) operand.kinds = kinds::kNode;
  // A join's predicate reads a variable of each side, and those of the right side come last.
  const size_t split =
      scope.size() > 1 && random.percent(60) ? random.between(1, scope.size() - 1) : 0;
  Term subject = items(operand, scope.subspan(split), random);
  if (form == 0) {
    return call_on(subject, pool_.lead(), {.kinds = kinds::kBoolean, .count = Count::one()},
                   random);
  }
  if (form == 1 || form == 8) {
    return corpus_.core().make("InstanceOf", {type(random)}, {}, {subject});
  }
  if (is_of_nodes && form < 13) {
    const Term name = call(random.pick(kNames), {subject});
    return make("Compare", "=", {name, atom({.kinds = kinds::kString}, Domain::String, random)});
  }
  if (is_of_nodes && form < 17) return call("exists", {any_step(subject, random)});
  Term other = items(operand, scope.first(split), random);
  if (random.percent(30)) std::swap(subject, other);
  // To take just one value out of an ensemble shows what that one did to the others.
  const std::string_view comparison = is_of_nodes ? random.pick(kOfNodes)
                                      : pool_.has_ensemble() && split == 0 && random.percent(40)
                                          ? "!="
                                          : random.pick(kComparisons);
  const Term test = make("Compare", comparison, {subject, other});
  return random.percent(10) ? call("not", {test}) : test;
}

size_t ValueTerms::choose_length(const Demand& demand, Random& random) const {
  constexpr size_t kLengths[] = {1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 5};
  constexpr double kLongest = 120;
  if (demand.count.least == 0 && !demand.is_several && random.percent(5)) return 0;
  if (demand.count.at_most_one()) return 1;
  if (!hints_.numbers.empty() && random.percent(8)) {
    // As many as a position or a count in the rule asks for.
    const double wanted = random.pick(hints_.numbers);
    if (wanted >= 2 && wanted <= kLongest) return static_cast<size_t>(wanted) + random.below(3) - 1;
  }
  return std::max<size_t>(random.pick(kLengths), demand.is_several ? 2 : 1);
}

Term ValueTerms::atoms(const Demand& demand, Domain domain, Random& random) {
  std::vector<Term> parts;
  if (domain == pool_.lead() && !demand.count.at_most_one() &&
      random.percent(demand.is_several ? 90 : 55)) {
    for (const Atom& member : pool_.ensemble(demand.types & types_with(demand.kinds), random)) {
      parts.push_back(term_for(member, random));
    }
  }
  for (size_t n = parts.size() < 2 ? choose_length(demand, random) : 0; n > 0; --n) {
    const Domain own = pool_.is_motley() && !demand.domain ? pool_.choose_domain(random) : domain;
    const bool is_node = own == Domain::Node && (demand.kinds & kinds::kNode) != 0;
    parts.push_back(is_node ? nodes({.kinds = demand.kinds, .count = Count::optional()}, random)
                            : atom(demand, own == Domain::Node ? domain : own, random));
  }
  Term all = parts.size() == 1 ? parts[0] : make("Sequence", "", parts);
  if (demand.count.least > 0 || parts.empty() || !random.percent(8)) return all;
  // Inference then knows the kinds of the items, but not how many there are.
  if (demand.count.at_most_one()) {
    return call("op:item-at", {all, Term::integer(random.percent(50) ? 1 : 2)});
  }
  return call(random.percent(60) ? "tail" : "distinct-values", {all});
}

Term ValueTerms::atom(const Demand& demand, Domain domain, Random& random) {
  constexpr TypeSet kOfLiterals =
      only(Type::String) | only(Type::Integer) | only(Type::Decimal) | only(Type::Double);
  const TypeSet allowed =
      demand.types & types_with(demand.kinds) & (demand.is_literal ? kOfLiterals : kEveryType);
  for (const Domain next : {domain, domain, domain, Domain::Number, Domain::Number, Domain::Boolean,
                            Domain::String, Domain::Date}) {
    const std::optional<Atom> found = pool_.pick(next, allowed, random);
    if (found && (!demand.is_literal || literal_for(*found))) return term_for(*found, random);
  }
  return Term::integer(1);
}

Term ValueTerms::term_for(const Atom& atom, Random& random) {
  if (const std::optional<Domain> domain = domain_of(atom.type)) {
    used.set(static_cast<size_t>(*domain));
  }
  if (const Term literal = literal_for(atom)) return literal;
  const Term text = Term::string(atom.lexical());
  if (atom.type == Type::QName) return call("QName", {Term::string(atom.namespace_uri()), text});
  if (atom.type == Type::Boolean && (atom.text == "true" || atom.text == "false")) {
    return call(atom.text, {});
  }
  // Inference knows the exact type of a cast, but takes it to be able to fail. So that both kinds
  // of guard can be met, some numbers are written in a way that cannot fail.
  if (atom.type == Type::Double && random.percent(50)) return call("number", {text});
  if (atom.text.starts_with('-') && random.percent(40)) {
    if (const Term size = literal_for({atom.type, atom.text.substr(1)})) {
      return call("op:negate", {size});
    }
  }
  return make("Cast", std::string(type_name(atom.type)) + "?", {text});
}

Term ValueTerms::type(Random& random) const {
  constexpr std::string_view kOfNodes[] = {"node()", "element()", "element(a)",      "attribute()",
                                           "text()", "comment()", "document-node()", "item()"};
  constexpr std::string_view kWide[] = {"xs:anyAtomicType", "item()", "xs:string",
                                        "xs:untypedAtomic", "xs:boolean"};
  constexpr std::string_view kOccurrences[] = {"", "", "?", "?", "?", "*", "+"};
  if (random.percent(2)) return Term::word("empty-sequence()");
  const Domain domain = pool_.choose_domain(random);
  const std::string name(domain == Domain::Node ? random.pick(kOfNodes)
                         : random.percent(20)   ? random.pick(kWide)
                                                : type_name(random.pick(usual_types(domain))));
  return Term::word(name + std::string(random.pick(kOccurrences)));
}

Term ValueTerms::function(size_t arity, Random& random) const {
  for (int tries = 0; tries < 30; ++tries) {
    const std::string_view name = random.pick(functions_on(pool_.choose_domain(random)))->name;
    if (find_builtin(name, arity) != nullptr) return Term::word(name);
  }
  return {};
}

Term ValueTerms::tuples(Random& random) {
  const Signature& core = corpus_.core();
  const Term first = Term::variable("x");
  const Term second = Term::variable("y");
  is_in_core_ = true;
  const Term values = items({.is_several = random.percent(85)}, {}, random);
  const Term start = core.make("Start", {}, {}, {});
  // One tuple may hold them all.
  const bool is_loop = corpus_.has_flat_tables() || random.percent(82);
  Term clauses = core.make(is_loop ? "For" : "Bind", {first}, {values}, {start});
  std::vector<Term> columns = {first};
  if (is_loop && random.percent(is_lean && pool_.has_ensemble() ? 25 : 45)) {
    const bool has_nodes = pool_.lead() == Domain::Node;
    const ScopeVariable earlier{
        first, ItemFacts::of(Count::one(), has_nodes ? kinds::kNode : kinds::kAtomic)};
    if (random.percent(45)) {
      // A column that is empty in some tuples.
      const Term some = core.make("If", {}, {first, make("Sequence", "", {})},
                                  {condition({&earlier, 1}, random)});
      clauses = core.make("Bind", {second}, {some}, {clauses});
    } else {
      const Term more = items({}, {&earlier, random.below(2)}, random);
      clauses = core.make(random.percent(50) ? "For" : "Bind", {second}, {more}, {clauses});
    }
    columns.push_back(second);
  }
  is_in_core_ = false;
  return corpus_.translated_tuples(clauses, std::move(columns));
}

}  // namespace xqopt::check

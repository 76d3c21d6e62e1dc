#include "rules/engine/loading/definition.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "algebra/term/printer.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/rule_compiler.h"
#include "rules/engine/rewriting/builder.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

void reject_calls(const Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::Call) {
    throw Error("", "a definition is made of operators; it cannot call a function", pattern.range);
  }
  for (const auto& group : pattern.operands) std::ranges::for_each(group, reject_calls);
}

/// That is no error of its own if the declaration of that operator had one.
bool has_unknown_operator(const Pattern& pattern) {
  return (pattern.kind == Pattern::Kind::Apply && pattern.operators.empty()) ||
         std::ranges::any_of(pattern.operands, [](const std::vector<Pattern>& group) {
           return std::ranges::any_of(group, has_unknown_operator);
         });
}

void add_operators_of(const Pattern& pattern, std::vector<OperatorPtr>& operators) {
  operators.insert(operators.end(), pattern.operators.begin(), pattern.operators.end());
  for (const auto& group : pattern.operands) {
    for (const Pattern& operand : group) add_operators_of(operand, operators);
  }
}

/// Builds a definition from values for its first slots.
Term build_from(const Pattern& pattern, std::vector<Term> given, size_t slots, NameSupply& names) {
  Values values(slots);
  for (size_t i = 0; i < given.size(); ++i) values[i].term = std::move(given[i]);
  return Builder{values, nullptr, names}.term(pattern);
}

/// Finds out an operator's scoping by expanding it once, on operands that can be recognized.
class ScopeProbe {
 public:
  ScopeProbe(Operator& op, const Signature& signature) : op_(op) {
    for (const Parameter& parameter : op.parameters) {
      markers_.push_back(Term::variable("?" + parameter.name));
      probes_.push_back(probe_for(parameter, markers_.back(), signature));
    }
    seen_.resize(probes_.size());
  }

  const std::vector<Term>& operands() const { return probes_; }

  void adopt_scoping(const Term& expansion) {
    visit(expansion, {});
    op_.columns = parameters_in(expansion.columns());
    for (size_t p = 0; p < probes_.size(); ++p) {
      Parameter& parameter = op_.parameters[p];
      parameter.sees = seen_[p].value_or(std::vector<int>());
      if (parameter.frequency == Frequency::Once) parameter.frequency = Frequency::Any;
    }
    for (const Term& free : expansion.free_variables()) {
      if (std::ranges::count(markers_, free) == 0) {
        throw Error("",
                    fmt::format("the definition of {} leaves {} unbound", op_.name, to_line(free)),
                    op_.range);
      }
    }
  }

 private:
  static Term probe_for(const Parameter& parameter, const Term& marker,
                        const Signature& signature) {
    const Sort& sort = *parameter.sort;
    if (sort.is_word) return Term::word(sort.choices.empty() ? "word" : sort.choices.front());
    for (const Term& atom : {marker, Term::string(marker.text()), Term::integer(1)}) {
      if (has_sort(atom, sort)) return atom;
    }
    Operator probe{"Probe", "", {}, parameter.sort};
    probe.parameters = {{"column", signature.find_sort(sorts::kBinder), Group::Static}};
    probe.columns = {0};
    return Term::apply(Signature().add(std::move(probe)), {marker}, {}, {});
  }

  std::vector<int> parameters_in(const VariableSet& variables) const {
    std::vector<int> parameters;
    for (size_t p = 0; p < markers_.size(); ++p) {
      if (variables.contains(markers_[p])) parameters.push_back(static_cast<int>(p));
    }
    return parameters;
  }

  void visit(const Term& term, const VariableSet& bound) {
    const size_t p = std::ranges::find(probes_, term) - probes_.begin();
    if (p < probes_.size()) {
      if (term.is_word() || term.is_literal() || op_.parameters[p].sort->is_binder()) return;
      if (seen_[p] && *seen_[p] != parameters_in(bound)) {
        throw Error("",
                    fmt::format("?{} stands in two different scopes of the definition",
                                op_.parameters[p].name),
                    op_.range);
      }
      seen_[p] = parameters_in(bound);
      return;
    }
    for (size_t i = 0; i < term.children().size(); ++i) visit(term[i], bound | bound_in(term, i));
  }

  Operator& op_;
  std::vector<Term> markers_;
  std::vector<Term> probes_;
  std::vector<std::optional<std::vector<int>>> seen_;
};

std::optional<DefinedOperator> compile_definition(const syntax::OperatorEntry& entry,
                                                  const Signature& signature, Faults& faults) {
  Operator op = read_operator(entry, signature);
  if (!entry.definition) {
    throw Error("",
                fmt::format("{} needs a definition in existing operators: add '= TERM'", op.name),
                op.range);
  }
  const PredicateTable no_predicates;
  const size_t errors = faults.error_count();
  RuleCompiler compiler(signature, no_predicates, faults);
  for (size_t p = 0; p < op.parameters.size(); ++p) {
    compiler.add_parameter(entry.parameters[p].name, op.parameters[p].sort,
                           op.parameters[p].variadic);
  }
  const auto definition =
      std::make_shared<const Pattern>(compiler.expression(*entry.definition, op.sort));
  if (faults.error_count() > errors || has_unknown_operator(*definition)) return std::nullopt;
  reject_calls(*definition);
  const size_t slots = compiler.slot_names().size();

  ScopeProbe probe(op, signature);
  NameSupply probe_names;
  probe.adopt_scoping(build_from(*definition, probe.operands(), slots, probe_names));

  add_operators_of(*definition, op.defined_by);
  op.expand = [definition, slots](const Term& term) {
    std::vector<Term> values;
    for (int p = 0; const Parameter& parameter : term.op().parameters) {
      const Term::Span operands = operands_of(term, p++);
      values.push_back(parameter.variadic ? Term::list({operands.begin(), operands.end()})
                                          : operands[0]);
    }
    if (slots == values.size()) {
      NameSupply unused;
      return build_from(*definition, std::move(values), slots, unused);
    }
    // A column that the definition adds for itself must hide nothing in the rest of the plan, so
    // it gets a name that no query can spell.
    NameSupply names;
    names.reserve(term);
    while (values.size() < slots) values.push_back(names.fresh("#" + term.op().name));
    return build_from(*definition, std::move(values), slots, names);
  };
  return DefinedOperator{std::move(op), definition};
}

}  // namespace

std::optional<DefinedOperator> define_operator(const syntax::OperatorEntry& entry,
                                               const Signature& signature, Faults& faults) {
  const auto has_broken_sort = [&](const auto& part) { return faults.is_broken(part.sort.text); };
  std::optional<DefinedOperator> defined;
  if (!has_broken_sort(entry) && std::ranges::none_of(entry.parameters, has_broken_sort)) {
    faults.attempt(entry.name.range,
                   [&] { defined = compile_definition(entry, signature, faults); });
  }
  return defined;
}

}  // namespace xqopt

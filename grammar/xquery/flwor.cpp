// FLWOR and quantified expressions.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/core.sig.h"
#include "grammar/xquery/normalizer.h"

namespace xqopt::xquery {
namespace {

/// The type of a sequence whose items each have `type`.
Term type_of_all(const Term& type) {
  if (!type || type.text() == "empty-sequence()") return type;
  const std::string& text = type.text();
  const std::string item = text.substr(0, text.find_last_not_of("?*+") + 1);
  return item == "item()" ? Term() : Term::word(item + "*");
}

}  // namespace

Term Normalizer::flwor(const Syntax& syntax) {
  const size_t outer = bound_.size();
  Clauses clauses;
  for (size_t i = 0; !syntax[i].is("RETURN"); ++i) add_clause(syntax[i], outer, clauses);
  Term result = expression(syntax.last());
  unbind_to(outer);
  drop_unused_collects(clauses);

  // Grouping rebinds every variable of the expression, so each must then be a clause.
  size_t leading = 0;
  if (syntax.find("groupClause") == nullptr) {
    while (leading < clauses.size() && clauses[leading].op == core::op::Bind) ++leading;
  }
  if (leading < clauses.size()) {
    Term tuples = stream(std::span(clauses).subspan(leading));
    at(syntax);
    result = core_.make(core::op::Return, {}, {result}, {std::move(tuples)});
  }
  while (leading-- > 0) {
    const Clause& let = clauses[leading];
    core_.place = let.place;
    result = core_.let(let.statics[0], let.dependents[0], result);
  }
  return result;
}

Term Normalizer::quantified(const Syntax& syntax) {
  const size_t outer = bound_.size();
  Clauses clauses;
  for (const Syntax* binding : syntax.all("quantifiedBinding")) {
    clauses.push_back(for_clause(*binding));
  }
  Term condition = expression(syntax.last());
  unbind_to(outer);
  Term tuples = stream(clauses);
  at(syntax);
  return core_.make(
      syntax[0].is("SOME") ? TypedOperator(core::op::Some) : TypedOperator(core::op::Every), {},
      {condition}, {tuples});
}

Term Normalizer::stream(std::span<const Clause> clauses) {
  Term tuples = core_.apply(core::op::Start, {});
  for (const Clause& clause : clauses) {
    core_.place = clause.place;
    tuples = core_.make(clause.op, clause.statics, clause.dependents, {tuples});
  }
  return tuples;
}

void Normalizer::add_clause(const Syntax& clause, size_t scope_start, Clauses& clauses) {
  const SourceRange place = context_.range(clause);
  if (clause.is("forClause")) {
    for (const Syntax* binding : clause.all("forBinding")) {
      if (binding->find("ALLOWING") != nullptr) {
        add_for_allowing_empty(*binding, clauses);
      } else {
        clauses.push_back(for_clause(*binding));
      }
    }
  } else if (clause.is("letClause")) {
    for (const Syntax* binding : clause.all("letBinding")) clauses.push_back(let_clause(*binding));
  } else if (clause.is("whereClause")) {
    clauses.push_back({core::op::Where, {}, {expression(clause.last())}, place});
  } else if (clause.is("countClause")) {
    clauses.push_back(
        {core::op::Count, {bind(variable_name(clause.last()), kOneNumber)}, {}, place});
  } else if (clause.is("orderClause")) {
    std::vector<Term> keys;
    for (const Syntax* key : clause.all("orderKey")) keys.push_back(order_key(*key));
    clauses.push_back({core::op::OrderBy, {}, std::move(keys), place});
  } else {
    group_clause(clause, scope_start, clauses);
  }
}

Normalizer::Clause Normalizer::for_clause(const Syntax& binding) {
  at(binding);
  const Name name = variable_name(binding[0]);
  const Term type = type_of_all(context_.declared_type(binding));
  const Term items = core_.checked(op::Assert, type, expression(binding.last()));
  Clause clause{core::op::For, {bind(name, core_.shape(items).item())}, {items}, core_.place};
  if (binding.find("position") != nullptr) {
    clause.op = core::op::ForAt;
    clause.statics.push_back(bind(position_name(binding), kOneNumber));
  }
  return clause;
}

Name Normalizer::position_name(const Syntax& binding) const {
  const Syntax& variable = binding.find("position")->last();
  if (variable_name(variable).expanded() == variable_name(binding[0]).expanded()) {
    context_.fail("XQST0089", variable, "the positional variable needs a name of its own");
  }
  return variable_name(variable);
}

/// A loop over the positions of the items, or over the one position 0 if there are none.
void Normalizer::add_for_allowing_empty(const Syntax& binding, Clauses& clauses) {
  at(binding);
  const Term items = expression(binding.last());
  const Term all = core_.fresh("all", core_.shape(items));
  clauses.push_back({core::op::Bind, {all}, {items}, core_.place});
  const Term positions =
      core_.branch(core_.call("empty", {all}), Term::integer(0),
                   core_.call("op:to", {Term::integer(1), core_.call("count", {all})}));
  const Term position = binding.find("position") != nullptr
                            ? bind(position_name(binding), kOneNumber)
                            : core_.fresh("pos", kOneNumber);
  clauses.push_back({core::op::For, {position}, {positions}, core_.place});
  const Term item = core_.checked(op::Assert, context_.declared_type(binding),
                                  core_.call("op:item-at", {all, position}));
  clauses.push_back({core::op::Bind,
                     {bind(variable_name(binding[0]), {core_.shape(items).kind})},
                     {item},
                     core_.place});
}

Normalizer::Clause Normalizer::let_clause(const Syntax& binding) {
  at(binding);
  const Name name = variable_name(binding[0]);
  const Term type = context_.declared_type(binding);
  const Term value = core_.checked(op::Assert, type, expression(binding.last()));
  return {core::op::Bind, {bind(name, core_.shape(value))}, {value}, core_.place};
}

Term Normalizer::order_key(const Syntax& key) {
  at(key);
  Term value = expression(key[0]);
  if (const Syntax* collation = key.find("collation")) {
    context_.check_collation(collation->last(), "XQST0076");
  }
  const bool greatest =
      key.find("EMPTY") != nullptr ? key.find("GREATEST") != nullptr : context_.empty_is_greatest;
  return core_.make(op::Key,
                    {Term::word(key.find("DESCENDING") != nullptr ? "descending" : "ascending"),
                     Term::word(greatest ? "greatest" : "least")},
                    {}, {std::move(value)});
}

void Normalizer::group_clause(const Syntax& clause, size_t scope_start, Clauses& clauses) {
  const std::vector<const Syntax*> keys = clause.all("groupKey");
  // `group by $k := e` is `let $k := data(e) group by $k`.
  Clauses lets;
  for (const Syntax* key : keys) {
    if (const Syntax* collation = key->find("collation")) {
      context_.check_collation(collation->last(), "XQST0076");
    }
    const Syntax* given = key->find("groupValue");
    if (given == nullptr) continue;
    at(*key);
    Term value = expression(given->last());
    if (const Term type = context_.declared_type(*given)) {
      value = core_.checked(op::Assert, type, core_.call("data", {value}));
    }
    lets.push_back({core::op::Bind, {bind(variable_name((*key)[0]), {})}, {value}, core_.place});
  }
  // Only a key that another one reads needs its clause.
  std::unordered_map<Term, Term> values;
  for (Clause& let : lets) {
    if (!used_.contains(let.statics[0])) {
      values[let.statics[0]] = let.dependents[0];
      continue;
    }
    core_.place = let.place;
    let.dependents[0] = core_.call("data", {let.dependents[0]});
    clauses.push_back(let);
  }

  const std::vector<Name> before(bound_.begin() + static_cast<ptrdiff_t>(scope_start),
                                 bound_.end());
  std::unordered_set<uint32_t> to_rebind;
  for (const Name name : before) to_rebind.insert(name.expanded().id());
  const std::unordered_set<uint32_t> own = to_rebind;
  std::vector<Term> groupings;
  for (const Syntax* key : keys) {
    const Name name = variable_name((*key)[0]);
    if (!own.contains(name.expanded().id())) {
      context_.fail("XQST0094", (*key)[0],
                    fmt::format("${} is not bound by this FLWOR expression", name.lexical()));
    }
    if (to_rebind.erase(name.expanded().id()) == 0) continue;
    at(*key);
    const Term old = variable((*key)[0]);
    const auto given = values.find(old);
    groupings.push_back(given != values.end()
                            ? core_.make(op::GroupKey, {old}, {}, {given->second})
                            : core_.make(op::GroupKey, {bind(name, {})}, {}, {old}));
  }
  at(clause);
  for (const Name name : before) {
    if (to_rebind.erase(name.expanded().id()) == 0) continue;
    const Term old = bindings_[name.expanded().id()].back();
    groupings.push_back(core_.make(op::Collect, {bind(name, {core_.shape(old).kind})}, {}, {old}));
  }
  clauses.push_back({core::op::GroupBy, {}, std::move(groupings), core_.place});
}

void Normalizer::drop_unused_collects(Clauses& clauses) {
  for (auto clause = clauses.rbegin(); clause != clauses.rend(); ++clause) {
    if (clause->op != core::op::GroupBy) continue;
    std::erase_if(clause->dependents, [&](const Term& grouping) {
      return grouping.is(op::Collect) && !used_.contains(grouping[op::Collect.name]);
    });
    for (const Term& grouping : clause->dependents) used_.insert(grouping.operand(param::value));
  }
}

}  // namespace xqopt::xquery

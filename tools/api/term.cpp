#include <fmt/core.h>

#include "algebra/term/printer.h"
#include "algebra/term/variable_set.h"
#include "tools/api/bench.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {
namespace {

std::vector<Term> public_terms(const Term::State& parent, xqopt::Term::Span terms) {
  return parent.bench->call([&] {
    std::vector<Term> published;
    for (const xqopt::Term& term : terms) {
      published.push_back(parent.bench->publish(term, parent.plan));
    }
    return published;
  });
}

std::vector<std::string> variable_names(const VariableSet& variables) {
  std::vector<std::string> names;
  for (const xqopt::Term& variable : variables.by_name()) names.push_back(variable.text());
  return names;
}

}  // namespace

Term Workbench::root(const Plan& plan) const {
  const Plan own = bench_->adopt(plan);
  return bench_->call([&] { return bench_->publish(own.state().plan.root, own.state().plan); });
}

// What never changes in a term can be read without taking a turn.

std::string Term::kind() const {
  switch (state_->term.kind()) {
    case xqopt::Term::Kind::Apply: return "operator";
    case xqopt::Term::Kind::Variable: return "variable";
    case xqopt::Term::Kind::String: return "string";
    case xqopt::Term::Kind::Number: return "number";
    default: return "word";
  }
}

std::string Term::name() const {
  return state_->term.is_apply() ? state_->term.op().name : state_->term.text();
}

std::string Term::sort() const { return std::string(sort_name(state_->term)); }
uint64_t Term::id() const { return state_->term.id(); }
bool Term::operator==(const Term& other) const { return state_->term == other.state_->term; }

std::vector<Term> Term::statics() const { return public_terms(*state_, state_->term.statics()); }
std::vector<Term> Term::inputs() const { return public_terms(*state_, state_->term.inputs()); }
std::vector<Term> Term::dependents() const {
  return public_terms(*state_, state_->term.dependents());
}

std::vector<Term> Term::operands(const std::string& parameter) const {
  return state_->bench->call([&] {
    const xqopt::Term& term = state_->term;
    const int index = term.is_apply() ? term.op().parameter_index(parameter) : -1;
    if (index < 0) {
      throw xqopt::Error(
          "", fmt::format("{} has no parameter '{}'",
                          term.is_apply() ? term.op().declaration() : to_line(term), parameter));
    }
    return public_terms(*state_, operands_of(term, index));
  });
}

std::vector<Term> Term::subterms() const {
  return state_->bench->call([&] {
    std::vector<xqopt::Term> all;
    for_each_subterm(state_->term, [&](const xqopt::Term& term) { all.push_back(term); });
    return public_terms(*state_, all);
  });
}

std::vector<std::string> Term::columns() const {
  return state_->bench->call([&] { return variable_names(state_->term.columns()); });
}

std::vector<std::string> Term::free_variables() const {
  return state_->bench->call([&] { return variable_names(state_->term.free_variables()); });
}

std::optional<Place> Term::place() const {
  return state_->bench->call(
      [&] { return parts::place_of(state_->plan.places->find(state_->term)); });
}

std::string Term::text() const {
  return state_->bench->call([&] { return to_text(state_->term); });
}

}  // namespace xqopt::api

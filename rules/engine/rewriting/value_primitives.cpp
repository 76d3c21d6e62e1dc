// The words that compute with values and names.

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/registry.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"
#include "runtime/function/library.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

/// Whether an operator asks something of the run: its documents, its prolog, its time, its trace.
bool depends_on_run(const Term& term) {
  if (term.is_any(op::Context, op::Apply, op::Module)) return true;
  if (!term.is(op::Call)) return term.is_apply() && term.op().has_trait("constructs");
  const std::string& name = term[op::Call.function].text();
  const Builtin* function = find_builtin(name, term.inputs().size());
  return function == nullptr || function->opens_input || name.starts_with("current-") ||
         name == "static-base-uri" || name == "trace" || name == "op:has-context-item" ||
         name == "op:is-given" || (name == "resolve-uri" && term.inputs().size() == 1);
}

/// The shortest term that gives an atomic value, with its very type.
Term term_for_value(Item value) {
  const Type type = value.type();
  const std::string text(string_value(value));
  if (type == Type::String) return Term::string(text);
  if (type == Type::Boolean) return op::Call(Term::word(text), {});
  if (type == Type::Integer) return Term::number(text);
  if (type == Type::Decimal) return Term::number(text + (text.find('.') == text.npos ? ".0" : ""));
  if (type == Type::Double && text.find('N') == text.npos) {  // Neither NaN nor INF.
    return Term::number(text + (text.find('E') == text.npos ? "e0" : ""));
  }
  return op::Cast(Term::word(type_name(type)), Term::string(text));
}

Term evaluated(const PrimitiveCall& call) {
  constexpr uint64_t kMostSteps = 10'000;
  constexpr size_t kMostItems = 100;
  const Term& term = call.term(0);
  if (term.is_literal()) return term;
  if (!term.is_apply() || !term.op().sort->is_items() || !term.free_variables().empty()) return {};
  const Term expanded = expand_definitions(term);
  bool is_closed = true;
  for_each_subterm(expanded, [&](const Term& part) { is_closed &= !depends_on_run(part); });
  if (!is_closed) return {};

  Heap heap;
  const Heap::Scope scope(heap);
  DynamicContext context;
  Sequence items;
  try {
    const Plan plan{algebra_with(call.match.analysis().inference()).signature(), expanded};
    items = compile(plan, {.eager = true, .step_budget = kMostSteps}).run(context);
  } catch (const Error&) {
    return {};  // The term stays, and raises its error if a run gets to it.
  }
  // A QName's text does not say its namespace.
  const auto has_term = [](Item item) { return item.is_atomic() && item.type() != Type::QName; };
  if (items.size() > kMostItems || !std::ranges::all_of(items, has_term)) return {};
  std::vector<Term> terms;
  std::ranges::transform(items, std::back_inserter(terms), term_for_value);
  return terms.size() == 1 ? terms[0] : op::Sequence(terms);
}

Term name_test(const PrimitiveCall& call) {
  const Term& local = call.term(0);
  if (local.kind() != Term::Kind::String || !is_ncname(local.text())) return {};
  const Term space = call.arguments.size() > 1 ? call.term(1) : Term::string("");
  if (space == Term::word("*")) return Term::word("*:" + local.text());
  if (space.kind() != Term::Kind::String ||
      space.text().find_first_of("{} \t\r\n") != std::string::npos) {
    return {};
  }
  return Term::word(space.text().empty() ? local.text() : "Q{" + space.text() + "}" + local.text());
}

Term local_name_of_test(const PrimitiveCall& call) {
  const std::string& test = call.term(0).text();
  const std::string local = test.substr(test.find_last_of("}:") + 1);
  return call.term(0).is_word() && is_ncname(local) ? Term::string(local) : Term();
}

Term namespace_of_test(const PrimitiveCall& call) {
  const std::string& test = call.term(0).text();
  if (!call.term(0).is_word()) return {};
  if (test.starts_with("Q{")) return Term::string(test.substr(2, test.find('}') - 2));
  return is_ncname(test) ? Term::string("") : Term();
}

}  // namespace

std::vector<Primitive> value_primitives() {
  return {
      {"evaluate(e)",
       "The value of `e` in literals. There is none if `e` fails, reads a variable, a document or "
       "the time, constructs nodes, calls a declared function, takes over 10,000 steps or has over "
       "100 items.",
       nullptr, evaluated},
      {"name-test(local, [namespace])",
       "The node test for a name that is given in strings. The namespace may be `*`.", nullptr,
       name_test},
      {"local-name-of(test)", "The local name that a name test asks for, as a string.", nullptr,
       local_name_of_test},
      {"namespace-of(test)", "Likewise its namespace, which is \"\" for a plain name.", nullptr,
       namespace_of_test},
  };
}

}  // namespace xqopt

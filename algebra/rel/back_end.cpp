#include "algebra/rel/back_end.h"

#include <fmt/core.h>

#include "algebra/rel/rel.sig.h"
#include "runtime/value/uri.h"

namespace xqopt::rel {
namespace {

Plan without_definitions(const Plan& plan, std::string_view back_end) {
  if (plan.signature->name != "rel") {
    throw Refusal(
        fmt::format("the {} back end takes plans in rel, and this one is in {}; use -a rel",
                    back_end, plan.signature->name));
  }
  return plan.with_root(expand_definitions(plan.root, plan.places.get()));
}

/// What a Module or a Guided stands above.
Term body_of(const Term& term) {
  return term.is(op::Module) ? term[op::Module.body] : term.operand(param::body);
}

Term find_serialize(Term term, std::string_view back_end) {
  while (term.is_any(op::Module, op::Guided)) term = body_of(term);
  if (!term.is(op::Serialize)) refuse(back_end, "a plan without Serialize at its root");
  return term;
}

}  // namespace

Outline::Outline(const Plan& given, std::string_view back_end, std::string query_uri)
    : plan(without_definitions(given, back_end)),
      serialize(find_serialize(plan.root, back_end)),
      readers(located_at(plan.places->find(serialize), [&] { return Readers(serialize); })),
      base_uri(std::move(query_uri)) {
  for (Term term = plan.root; term != serialize; term = body_of(term)) {
    if (term.is(op::Guided)) {
      guides.push_back(term);
      continue;
    }
    for (const Term& declaration : term.dependents()) {
      if (declaration.is_any(op::External, op::Global)) {
        variables[declaration[0]] = declaration;
      }
      if (!declaration.is(op::Setting)) continue;
      const std::string& name = declaration[0].text();
      const std::string& value = declaration[1].text();
      if (name == "base-uri") base_uri = base_uri.empty() ? value : resolve_uri(value, base_uri);
      if (name == "copy-namespaces" && value.find("no-") != std::string::npos) {
        refuse(back_end, "copy-namespaces " + value);
      }
    }
  }
}

std::string outside_function(const Term& apply) {
  const std::string& name = apply.operand(param::name).text();
  return "the recursive or very large function " + name.substr(name.rfind('}') + 1) + "()";
}

TestParts::TestParts(std::string_view test, Axis axis, std::string_view back_end) {
  const NodeTest parsed = NodeTest::parse(test, axis);
  kind = parsed.kind();
  if (parsed.is_simple()) {
    if (!parsed.name()) return;
    uri = parsed.name().uri();
    local = parsed.name().local();
  } else if (test.starts_with("*:")) {
    local = test.substr(2);
  } else if (test.ends_with('*')) {
    // The other spelling is Q{uri}*.
    uri = test == "xml:*" ? kXmlNamespace : test.substr(2, test.size() - 4);
  } else {
    refuse(back_end, fmt::format("the node test {}", test));
  }
}

TestParts::TestParts(const SequenceType& type, std::string_view back_end)
    : TestParts(type.text.substr(0, type.text.rfind(')') + 1), Axis::Child, back_end) {}

}  // namespace xqopt::rel

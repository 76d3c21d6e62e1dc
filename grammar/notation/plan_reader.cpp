#include "grammar/notation/plan_reader.h"

#include <fmt/core.h>

#include <array>

#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

class TermReader {
 public:
  TermReader(const Signature& signature, SourceMap& places)
      : signature_(signature), places_(places) {}

  Term read(const syntax::PlanFile& file) {
    for (const auto& [label, node] : file.labels) {
      if (!labels_.emplace(label.text, term(node, nullptr)).second) {
        throw Error("", fmt::format("{} is already defined", label.text), label.range);
      }
    }
    return term(file.root, nullptr);
  }

 private:
  Term term(const syntax::Node& node, const Sort* expected) {
    check_stack();
    if (Term atom = read_atom(node, expected)) return atom;
    if (node.kind == syntax::Node::Kind::Label) {
      const auto found = labels_.find(node.text);
      if (found != labels_.end()) return found->second;
      throw Error("", fmt::format("{} is not defined above", node.text), node.range);
    }
    if (node.kind != syntax::Node::Kind::Name) {
      throw Error("", "a pattern cannot stand in a plan", node.range);
    }
    const Operator& op = find_operator({node.text, node.range}, signature_,
                                       expected != nullptr ? expected->name : "", &node);
    Term result = located_at(node.range, [&] {
      return Term::apply(op, operands(op, Group::Static, node.statics),
                         operands(op, Group::Dependent, node.dependents),
                         operands(op, Group::Input, node.inputs));
    });
    places_.note(result, node.range);
    return result;
  }

  std::vector<Term> operands(const Operator& op, Group group,
                             const std::vector<syntax::Node>& nodes) {
    op.check_count(group, nodes.size());
    std::vector<Term> terms;
    for (const syntax::Node& node : nodes) {
      const Parameter& parameter = op.parameter_at(group, terms.size(), nodes.size());
      terms.push_back(term(node, parameter.sort.get()));
      check_operand(terms.back(), op, parameter, node.range);
    }
    return terms;
  }

  const Signature& signature_;
  SourceMap& places_;
  std::map<std::string, Term> labels_;
};

/// The innermost operator that reads `variable` from outside the plan.
Term unbound_reader(Term term, const Term& variable) {
  for (size_t i = 0; i < term.children().size();) {
    const bool leads_there = term[i].is_apply() && term[i].free_variables().contains(variable) &&
                             !bound_in(term, i).contains(variable);
    if (leads_there) term = Term(term[i]);
    i = leads_there ? 0 : i + 1;
  }
  return term;
}

}  // namespace

Term read_atom(const syntax::Node& node, const Sort* expected) {
  using Kind = syntax::Node::Kind;
  switch (node.kind) {
    case Kind::Variable: return Term::variable(node.text);
    case Kind::String: return Term::string(node.text);
    case Kind::Number: return Term::number(node.text);
    case Kind::Word: return Term::word(node.text);
    case Kind::Name:
      return expected != nullptr && expected->is_word && !node.has_operands ? Term::word(node.text)
                                                                            : Term();
    default: return {};
  }
}

void check_operand(const Term& term, const Operator& op, const Parameter& parameter,
                   const SourceRange& range) {
  const Sort& sort = *parameter.sort;
  if (has_sort(term, sort)) return;
  if (term.is_word() && sort.is_word) {
    throw Error("",
                fmt::format("'{}' is no {}{}", term.text(), sort.name,
                            suggestion(term.text(), sort.choices)),
                range);
  }
  throw Error("",
              fmt::format("'{}' of {} must be of sort {}, but {} is of sort {}", parameter.name,
                          op.name, sort.name, to_line(term, 40), sort_name(term)),
              range);
}

Plan read_plan(const syntax::PlanFile& file, std::shared_ptr<const Signature> signature) {
  Plan plan{std::move(signature)};
  plan.root = TermReader(*plan.signature, *plan.places).read(file);
  if (sort_name(plan.root) != sorts::kItems) {
    throw Error(
        "",
        fmt::format("a plan must yield items, but this one is of sort {}", sort_name(plan.root)),
        file.root.range);
  }
  if (!plan.root.free_variables().empty()) {
    const Term variable = plan.root.free_variables().by_name().front();
    const SourceRange reader = plan.places->find(unbound_reader(plan.root, variable));
    throw Error("XPST0008", fmt::format("{} is not bound here", to_line(variable)),
                reader ? reader : file.root.range);
  }
  return plan;
}

Plan read_plan(const SourcePtr& source) {
  const syntax::PlanFile file = syntax::parse_plan(source);
  if (!file.algebra) throw Error("", "a plan begins with 'algebra NAME'", {source, 0, 0});
  return located_at(file.algebra->range,
                    [&] { return read_plan(file, shipped_signature(file.algebra->text)); });
}

Term read_term(std::string_view text, const Signature& signature) {
  const SourcePtr source = make_source("<term>", text);
  SourceMap places;
  return TermReader(signature, places).read(syntax::parse_plan(source));
}

}  // namespace xqopt

#include "rules/engine/checking/hints.h"

#include <algorithm>
#include <cstdlib>

#include "algebra/facts/kind_words.h"
#include "algebra/term/scope.h"
#include "rules/engine/checking/domains.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt::check {
namespace {

using Labels = Hints::Labels;

/// The type whose values to try where `type` is asked for; nothing if any item may do.
std::optional<Type> type_to_try(Type type) {
  if (!domain_of(type)) return std::nullopt;
  return is_integer(type) ? Type::Integer : is_string(type) ? Type::String : type;
}

std::optional<Type> type_to_try(std::string_view sequence_type) {
  try {
    return type_to_try(item_type_of(SequenceType::parse(sequence_type)));
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool is_plain_name(std::string_view test) {
  return is_ncname(test.substr(test.starts_with("Q{") ? test.find('}') + 1 : 0));
}

/// What a term may yield.
struct Flow {
  Labels nodes;
  Labels below;  ///< The nodes with these labels, and all their descendants.
  std::set<std::string> constants;
  bool is_numeric = false;

  void add(const Flow& other) {
    nodes.insert(other.nodes.begin(), other.nodes.end());
    below.insert(other.below.begin(), other.below.end());
    constants.insert(other.constants.begin(), other.constants.end());
    is_numeric = is_numeric || other.is_numeric;
  }
};

/// The label for a node test, or "" for one that lets through all that an axis gives.
std::string label_of_test(std::string_view test, bool on_attribute_axis) {
  if (test.ends_with(')')) {
    const std::string_view kind = test.substr(0, test.find('('));
    test.remove_prefix(kind.size() + 1);
    test = test.substr(0, test.find_first_of(",)"));
    if (kind == "comment") return "#comment";
    if (kind == "processing-instruction") {
      return "?" + std::string(is_ncname(test) && test != "xml" ? test : "p");
    }
    if (kind != "element" && kind != "attribute") return on_attribute_axis ? "@any" : "";
    on_attribute_axis = kind == "attribute";
  }
  std::string name(test.starts_with("*:") ? "Q{urn:any}any:" + std::string(test.substr(2)) : test);
  if (name == "xml:*" || name == "Q{" + std::string(kXmlNamespace) + "}*") name = "xml:lang";
  if (name.ends_with("xmlns")) name += "-";  // No attribute may have that name.
  if (name.ends_with("}*")) name.replace(name.size() - 1, 1, "in:any");
  if (name.empty() || name == "*") return on_attribute_axis ? "@any" : "*";
  if (on_attribute_axis && name.starts_with("Q{") && name.find(':', name.find('}')) == name.npos) {
    name.insert(name.find('}') + 1, "at:");  // An attribute has no namespace without a prefix.
  }
  return (on_attribute_axis ? "@" : "") + name;
}

/// Follows nodes and constants through a plan of any algebra. It knows steps by the sorts of their
/// statics, and lets every other operator pass on all that it gets.
class HintFinder {
 public:
  explicit HintFinder(Hints& hints) : hints_(hints) {}

  const Flow& visit(const Term& term) {
    check_stack();
    if (term.is_variable()) return variables_[term];
    if (const auto known = flows_.find(term); known != flows_.end()) return known->second;
    Flow flow = term.is_apply() ? visit_operator(term) : literal(term);
    if (term.is_apply() && !term.op().implicit_read.empty()) {
      return variables_[Term::variable(term.op().implicit_read)];
    }
    return flows_[term] = std::move(flow);
  }

 private:
  Flow literal(const Term& term) {
    if (!term.is_literal()) return {};
    hints_.add_atom(term, sorts::kItems);
    const bool is_number = term.kind() == Term::Kind::Number;
    return {{}, {}, {term.text()}, is_number};
  }

  Flow input(InputName::Role role, const std::string& name) {
    const std::string label = "/" + std::to_string(static_cast<int>(role)) + name;
    hints_.inputs[{role, name}] = label;
    return {{label}};
  }

  Flow visit_operator(const Term& term) {
    using Role = InputName::Role;
    if (term.is("Context")) return input(Role::Context, "");
    if (term.is("External")) {
      const Flow value = input(Role::Variable, term.operand("label").text());
      meet_type(type_to_try(term.operand("type").text()), value);
      return variables_[term[0]] = value;
    }
    if (term.is("Module")) return visit_module(term);
    if (term.is("Apply")) return visit_call(term);
    Flow flow;
    for (const Term& operand : term.inputs()) flow.add(visit(operand));
    const Flow inputs = flow;
    const bool binds_input = std::ranges::any_of(
        term.inputs(), [](const Term& operand) { return sort_name(operand) == sorts::kItems; });
    if (binds_input) bind(term, inputs);
    if (!term.op().implicit_binder.empty()) {
      variables_[Term::variable(term.op().implicit_binder)] = inputs;
    }
    // The items of a loop or an `If` are those of its dependents. Its inputs only bind variables.
    if (!term.dependents().empty()) flow = {};
    for (const Term& operand : term.dependents()) flow.add(visit(operand));
    Term axis;
    Term test;
    for (size_t i = 0; i < term.statics().size(); ++i) {
      const std::string& sort = parameter_of(term, i).sort->name;
      if (sort == "axis") axis = term[i];
      if (sort == "node-test") test = term[i];
      if (sort != sorts::kBinder) flow.add(visit(term[i]));
      if (term[i].is_word()) hints_.add_atom(term[i], sort);
      if (sort == "type") meet_type(type_to_try(term[i].text()), flow);
    }
    if (test) flow = step(axis ? axis.text() : "descendant", test.text(), flow);
    if (!binds_input) bind(term, flow);
    return term.op().sort->is_items() ? scalar(term, std::move(flow)) : flow;
  }

  Flow visit_module(const Term& module) {
    for (const Term& declaration : module.dependents()) {
      if (declaration.is("Function")) functions_.push_back(declaration);
    }
    for (const Term& declaration : module.dependents()) {
      if (!declaration.is("Function")) visit(declaration);
    }
    return visit(module.inputs()[0]);
  }

  /// A function's body is visited once, with the arguments of its first call.
  Flow visit_call(const Term& call) {
    std::vector<Flow> arguments;
    for (const Term& argument : call.inputs()) arguments.push_back(visit(argument));
    const auto called = std::ranges::find_if(functions_, [&](const Term& function) {
      return function[0] == call[0] && function.statics().size() == arguments.size() + 1;
    });
    if (called == functions_.end()) return {};
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): a visit may add to the list.
    const Term function = *called;
    const Term& body = function.dependents()[0];
    for (size_t i = 0; i < arguments.size(); ++i) variables_[function[i + 1]].add(arguments[i]);
    if (entered_.insert(function).second) return visit(body);
    return flows_.contains(body) ? flows_[body] : Flow();
  }

  void bind(const Term& term, const Flow& flow) {
    for (size_t i = 0; i < term.statics().size(); ++i) {
      if (parameter_of(term, i).sort->is_binder()) variables_[term[i]] = flow;
    }
  }

  Flow scalar(const Term& term, Flow flow) {
    const std::string function = term.is("Call") ? term[0].text() : "";
    if (function == "doc" || function == "doc-available" || function == "collection") {
      if (term.inputs().empty()) flow.constants = {""};
      hints_.opens_unknown_document |= !term.inputs().empty() && !term[1].is_literal();
      Flow roots;
      for (const std::string& uri : flow.constants) {
        if (!is_valid_uri(uri)) continue;
        roots.add(input(
            function == "collection" ? InputName::Role::Collection : InputName::Role::Document,
            uri));
      }
      return roots;
    }
    if (term.is("Root") && !term[0].is("Context")) {
      flow = {};
      for (const auto& [name, label] : hints_.inputs) flow.nodes.insert(label);
    }
    if (term.is("Arithmetic") || function == "sum" || function == "avg" || function == "min" ||
        function == "max" || function == "op:to") {
      flow.is_numeric = true;
    }
    if (const Builtin* called = find_builtin(function, term.inputs().size())) {
      for (size_t i = 0; i < term.inputs().size(); ++i) {
        meet_type(type_to_try(item_type_of(called->parameter(i))), visit(term.inputs()[i]), false);
      }
    }
    if (function == "count" || function == "exists" || function == "empty") return {};
    if (term.is("Compare") || term.is("Arithmetic") || !function.empty()) {
      meet(flow);
      if (!flow.nodes.empty()) flow = {flow.nodes, flow.below};
    }
    return term.is("Compare") ? Flow() : flow;
  }

  void meet(const Flow& flow) {
    for (const std::string& label : flow.nodes) {
      Hints::Shape& shape = hints_.shapes[label];
      shape.constants.insert(flow.constants.begin(), flow.constants.end());
      shape.is_numeric = shape.is_numeric || flow.is_numeric;
    }
  }

  /// With `is_cast`, text that is no value of the type is an error. A function's argument may have
  /// been computed from the nodes, as `string-length(@a)` is, so it says less of their text.
  void meet_type(std::optional<Type> type, const Flow& flow, bool is_cast = true) {
    if (!type || type == Type::Node) return;
    for (const std::string& label : flow.nodes) {
      Hints::Shape& shape = hints_.shapes[label];
      if (is_cast || shape.types.empty()) shape.types.insert(*type);
      shape.is_numeric = shape.is_numeric || (is_cast && is_numeric(*type));
    }
  }

  Labels parents_of(const Labels& labels) const {
    Labels parents;
    for (const auto& [parent, shape] : hints_.shapes) {
      for (const std::string& label : labels) {
        if (shape.children.contains(label)) parents.insert(parent);
        if (shape.descendants.contains(label)) parents.insert("*");
      }
    }
    return parents.empty() ? Labels{"*"} : parents;
  }

  Flow step(std::string_view axis, std::string_view test, Flow from) {
    std::string label = label_of_test(test, axis == "attribute");
    if (from.nodes.empty() && from.below.empty()) from.nodes = {"*"};
    if (label.empty()) {
      if (axis.starts_with("descendant") && test == "node()") return {{}, from.nodes};
      if (axis == "self" || test == "text()") return {from.nodes, from.below};
      if (axis == "parent") return {parents_of(from.nodes)};
      label = "*";
    }
    const bool is_attribute = label.starts_with('@');
    hints_.shapes[label];
    for (const std::string& top : from.below) {
      if (!is_attribute) hints_.shapes[top].descendants.insert(label);
      hints_.shapes[is_attribute ? "*" : top].descendants.insert("*");
      if (is_attribute) hints_.shapes["*"].children.insert(label);
    }
    for (const std::string& node :
         axis.ends_with("sibling") ? parents_of(from.nodes) : from.nodes) {
      if (axis == "child" || is_attribute || axis.ends_with("sibling")) {
        hints_.shapes[node].children.insert(label);
      } else if (axis.starts_with("descendant")) {
        hints_.shapes[node].descendants.insert(label);
      } else if ((axis == "parent" || axis.starts_with("ancestor")) && !node.starts_with('/')) {
        hints_.shapes[label].children.insert(node);
      }
    }
    const bool is_placed =
        !from.nodes.contains("*") &&
        (axis == "child" || axis.starts_with("descendant") || axis.ends_with("sibling"));
    if (!is_attribute && !is_placed) hints_.anywhere.insert(label);
    return {{label}};
  }

  Hints& hints_;
  std::vector<Term> functions_;
  std::unordered_set<Term> entered_;
  std::unordered_map<Term, Flow> flows_;
  std::unordered_map<Term, Flow> variables_;
};

}  // namespace

void Hints::add(const Plan& plan) { HintFinder(*this).visit(expand_definitions(plan.root)); }

void Hints::add_atom(const Term& atom, std::string_view sort) {
  const std::string& text = atom.text();
  const auto mention = [&](std::optional<Type> type) {
    if (type) types.push_back(*type);
  };
  if (atom.kind() == Term::Kind::Number) {
    numbers.insert(std::strtod(text.c_str(), nullptr));
    numerals.insert(text);
    return mention(Type::Numeric);
  }
  if (atom.kind() == Term::Kind::String) {
    strings.insert(text);
    return mention(Type::String);
  }
  if (sort == "node-test" && is_plain_name(text)) names.insert(text);
  if (sort == "node-test" || sort == "set-operation") mention(Type::Node);
  if (sort == "type" || text.starts_with("xs:")) mention(type_to_try(text));
  if (sort == "arithmetic") {
    constexpr Type kOperands[] = {Type::Numeric, Type::Numeric, Type::Duration, Type::Date,
                                  Type::DateTime};
    for (const Type type : std::span(kOperands).first(text == "+" || text == "-" ? 5 : 3)) {
      mention(type);
    }
  }
  if (const Kinds kinds = sort.empty() ? kinds_of_guard_word(text) : 0; kinds != 0) {
    if ((kinds & ~kinds::kNode) == 0) mention(Type::Node);
    if ((kinds & ~kinds::kNumeric) == 0) {
      mention(kinds == kinds::kInteger ? Type::Integer : Type::Numeric);
    }
  }
  if (sort != "function" && !sort.empty()) return;
  const auto overloads = std::ranges::equal_range(all_builtins(), text, {}, &Builtin::name);
  if (overloads.empty()) return;
  for (const SequenceType& parameter : overloads.front().parameters) {
    mention(type_to_try(item_type_of(parameter)));
  }
}

std::vector<InputName> Hints::input_names() const {
  std::vector<InputName> names;
  for (const auto& [name, label] : inputs) names.push_back(name);
  return names;
}

}  // namespace xqopt::check

#include "algebra/term/signature.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "runtime/base/error.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

void find_groups(Operator& op) {
  op.groups = {};
  for (const Parameter& parameter : op.parameters) {
    const auto group = static_cast<size_t>(parameter.group);
    if (parameter.variadic) op.groups[group].variadic = op.groups[group].count;
    op.is_variadic |= parameter.variadic;
    ++op.groups[group].count;
    for (size_t later = group + 1; later < op.groups.size(); ++later) ++op.groups[later].first;
  }
}

std::shared_ptr<const Sort> built_in_sort(std::string_view name, Sort atoms) {
  atoms.name = name;
  return std::make_shared<const Sort>(std::move(atoms));
}

constexpr std::array<std::string_view, 3> kBrackets = {"[]", "{}", "()"};
constexpr std::array<std::string_view, 3> kGroupNames = {"static operand", "dependent operand",
                                                         "input"};

}  // namespace

int Operator::next_index() {
  struct OperatorCount {
    int count = 0;
  };
  return Workspace::part<OperatorCount>().count++;
}

void destroy_operator(const Operator* op) { delete op; }

std::string_view Operator::attribute(std::string_view key) const {
  const auto found = attributes.find(key);
  if (found == attributes.end() || found->second.empty()) return {};
  return found->second.front();
}

bool Operator::has_trait(std::string_view trait) const {
  const auto found = attributes.find("traits");
  return found != attributes.end() &&
         std::ranges::find(found->second, trait) != found->second.end();
}

int Operator::parameter_index(std::string_view parameter) const {
  const auto found = std::ranges::find(parameters, parameter, &Parameter::name);
  return found == parameters.end() ? -1 : static_cast<int>(found - parameters.begin());
}

std::string Operator::declaration() const {
  std::string text = name;
  for (size_t i = 0; i < parameters.size(); ++i) {
    const Parameter& parameter = parameters[i];
    const std::string_view brackets = kBrackets[static_cast<size_t>(parameter.group)];
    const bool opens = i == 0 || parameters[i - 1].group != parameter.group;
    const bool closes = i + 1 == parameters.size() || parameters[i + 1].group != parameter.group;
    text += fmt::format("{}{}: {}{}{}", opens ? brackets.substr(0, 1) : ", ", parameter.name,
                        parameter.sort->name, parameter.variadic ? "..." : "",
                        closes ? brackets.substr(1) : "");
  }
  return text + ": " + sort->name;
}

void Operator::check_count(Group group, size_t count) const {
  const GroupShape& shape = groups[static_cast<size_t>(group)];
  const bool variadic = shape.variadic != SIZE_MAX;
  const size_t fixed = shape.count - (variadic ? 1 : 0);
  if (variadic ? count >= fixed : count == fixed) return;
  const auto g = static_cast<size_t>(group);
  Error error("", fmt::format("{} takes {}{} {}{} in {}, not {}", name, variadic ? "at least " : "",
                              fixed, kGroupNames[g], fixed == 1 ? "" : "s", kBrackets[g], count));
  error.add_note("note: it is declared as " + declaration());
  throw Error(error);
}

const Parameter& Operator::parameter_at(Group group, size_t position, size_t count) const {
  const GroupShape& shape = groups[static_cast<size_t>(group)];
  if (position < shape.variadic) return parameters[shape.first + position];
  const size_t from_end = count - position;
  return parameters[shape.first + (from_end < shape.count - shape.variadic ? shape.count - from_end
                                                                           : shape.variadic)];
}

const Parameter& parameter_of(const Term& term, size_t child) {
  if (!term.op().is_variadic) return term.op().parameters[child];
  for (const Group group : {Group::Static, Group::Dependent}) {
    const size_t count = operands_in(term, group).size();
    if (child < count) return term.op().parameter_at(group, child, count);
    child -= count;
  }
  return term.op().parameter_at(Group::Input, child, term.inputs().size());
}

Term::Span operands_of(const Term& term, int parameter) {
  if (!term.op().is_variadic) return term.children().subspan(parameter, 1);
  const Group group = term.op().parameters[parameter].group;
  const GroupShape& shape = term.op().groups[static_cast<size_t>(group)];
  const Term::Span operands = operands_in(term, group);
  const size_t position = parameter - shape.first;
  if (position < shape.variadic) return operands.subspan(position, 1);
  if (position == shape.variadic) {
    return operands.subspan(position, operands.size() + 1 - shape.count);
  }
  return operands.subspan(operands.size() - (shape.count - position), 1);
}

bool has_sort_by_kind(const Term& term, const Sort& sort) {
  switch (term.kind()) {
    case Term::Kind::Apply: return term.op().sort->name == sort.name;
    case Term::Kind::Word:
      return sort.is_word && (sort.choices.empty() ||
                              std::ranges::find(sort.choices, term.text()) != sort.choices.end());
    case Term::Kind::Variable: return sort.variables != Sort::Variables::None;
    case Term::Kind::String: return sort.has_strings;
    case Term::Kind::Number: return sort.has_numbers;
    case Term::Kind::List: break;
  }
  return false;
}

std::string_view sort_name(const Term& term) {
  if (term.is_apply()) return term.op().sort->name;
  return term.is_variable() || term.is_literal() ? sorts::kItems : sorts::kWord;
}

Signature::Signature() {
  using enum Sort::Variables;
  static const std::vector built_in = {
      built_in_sort(sorts::kItems, {.variables = Items, .has_strings = true, .has_numbers = true}),
      built_in_sort(sorts::kBinder, {.variables = Bound}),
      built_in_sort(sorts::kVariable, {.variables = Read}),
      built_in_sort(sorts::kWord, {.is_word = true}),
      built_in_sort(sorts::kString, {.has_strings = true}),
      built_in_sort(sorts::kNumber, {.has_numbers = true}),
      built_in_sort(sorts::kLiteral, {.has_strings = true, .has_numbers = true})};
  sorts_ = built_in;
}

void Signature::add(std::shared_ptr<const Sort> sort) {
  const auto known = find_sort_of(sort->is_users, sort->name);
  if (known == sort) return;
  if (known) throw Error("", fmt::format("sort '{}' is already declared", sort->name));
  sorts_.push_back(std::move(sort));
}

const Operator& Signature::add(Operator op) {
  find_groups(op);
  op.references = 0;  // It may be a copy of one that is in use.
  const OperatorPtr added(new Operator(std::move(op)));
  adopt(*added);
  return *added;
}

void Signature::adopt(const Operator& op) {
  const Operator* known = find_of(op.is_users, op.name, op.sort->name);
  if (known == &op) return;
  if (known != nullptr && known->sort == op.sort) {
    const std::string& path = known->range.source->name;
    throw Error("",
                fmt::format("operator {} is already declared in {}", op.name,
                            path.substr(path.rfind('/') + 1)),
                op.range);
  }
  operators_.push_back(&op);
  by_name_.emplace(op.name, &op);
}

void Signature::import(const Signature& other) {
  for (const auto& sort : other.sorts_) add(sort);
  for (const Operator* op : other.operators_) adopt(*op);
  classes.insert(other.classes.begin(), other.classes.end());
  for (const SourceRange& function : other.kernel_functions) {
    const auto is_this = [&](const SourceRange& known) {
      return known.source == function.source && known.begin == function.begin;
    };
    if (std::ranges::none_of(kernel_functions, is_this)) kernel_functions.push_back(function);
  }
}

void Signature::withdraw(const Operator& op) {
  std::erase(operators_, &op);
  std::erase_if(by_name_, [&](const auto& entry) { return entry.second == &op; });
}

std::shared_ptr<const Sort> Signature::find_sort_of(bool users, std::string_view sort) const {
  const auto found = std::ranges::find_if(
      sorts_, [&](const auto& known) { return known->is_users == users && known->name == sort; });
  return found == sorts_.end() ? nullptr : *found;
}

std::shared_ptr<const Sort> Signature::find_sort(std::string_view sort) const {
  const auto shipped = find_sort_of(false, sort);
  return shipped ? shipped : find_sort_of(true, sort);
}

const Operator* Signature::find_of(bool users, std::string_view op, std::string_view sort) const {
  const Operator* of_other_sort = nullptr;
  for (auto [entry, last] = by_name_.equal_range(op); entry != last; ++entry) {
    if (entry->second->is_users != users) continue;
    if (entry->second->sort->name == sort) return entry->second.get();
    if (of_other_sort == nullptr) of_other_sort = entry->second.get();
  }
  return of_other_sort;
}

const Operator* Signature::find(std::string_view op, std::string_view sort) const {
  const Operator* shipped = find_of(false, op, sort);
  return shipped != nullptr ? shipped : find_of(true, op, sort);
}

Term Signature::make(std::string_view op, std::vector<Term> statics, std::vector<Term> dependents,
                     std::vector<Term> inputs) const {
  const Operator* found = find(op);
  if (found == nullptr) throw Error("", fmt::format("algebra {} has no operator {}", name, op));
  return Term::apply(*found, std::move(statics), std::move(dependents), std::move(inputs));
}

}  // namespace xqopt

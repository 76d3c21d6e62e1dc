#include "grammar/notation/signature_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/term/scope.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

std::shared_ptr<const Sort> named_sort(const syntax::Name& name, const Signature& signature) {
  if (auto own = signature.find_sort_of(true, name.text)) return own;
  if (auto sort = signature.find_sort_of(false, without_shipped_prefix(name.text))) return sort;
  std::vector<std::string> known;
  for (const auto& sort : signature.all_sorts()) known.push_back(sort->name);
  throw Error("", fmt::format("unknown sort '{}'{}", name.text, suggestion(name.text, known)),
              name.range);
}

int named_parameter(const syntax::Name& name, const Operator& op) {
  const int index = op.parameter_index(name.text);
  if (index < 0) {
    std::vector<std::string> known;
    for (const Parameter& parameter : op.parameters) known.push_back(parameter.name);
    throw Error(
        "",
        fmt::format("{} has no parameter '{}'{}", op.name, name.text, suggestion(name.text, known)),
        name.range);
  }
  return index;
}

void add_parameter(const syntax::ParameterEntry& entry, const Signature& signature, Operator& op) {
  const auto group = static_cast<Group>(entry.group);
  if (op.parameter_index(entry.name.text) >= 0) {
    throw Error("", fmt::format("{} has two parameters '{}'", op.name, entry.name.text),
                entry.name.range);
  }
  if (entry.variadic && std::ranges::any_of(op.parameters, [&](const Parameter& other) {
        return other.variadic && other.group == group;
      })) {
    throw Error("", "only one parameter within a pair of brackets may have '...'",
                entry.name.range);
  }
  op.parameters.push_back({entry.name.text, named_sort(entry.sort, signature), group,
                           entry.variadic,
                           group == Group::Dependent ? Frequency::Any : Frequency::Once});
}

/// Dependents, and variables read by name, see the columns of every input.
void add_default_scoping(Operator& op) {
  for (Parameter& parameter : op.parameters) {
    if (parameter.group != Group::Dependent && !parameter.sort->is_variable()) continue;
    for (int index = 0; index < static_cast<int>(op.parameters.size()); ++index) {
      const Parameter& seen = op.parameters[index];
      if (seen.group == Group::Input && !seen.sort->is_items()) {
        parameter.sees.push_back(index);
      }
    }
  }
}

void apply_clause(const syntax::Clause& clause, Operator& op) {
  const std::string& key = clause.key.text;
  const auto parameters = [&](size_t first) {
    std::vector<int> indexes;
    for (size_t i = first; i < clause.values.size(); ++i) {
      indexes.push_back(named_parameter(clause.values[i], op));
    }
    return indexes;
  };
  static const std::map<std::string, Frequency> kFrequencies = {{"once", Frequency::Once},
                                                                {"optional", Frequency::Optional},
                                                                {"each", Frequency::Each},
                                                                {"repeated", Frequency::Any}};

  if (clause.values.empty() && key != "columns") {
    throw Error("", fmt::format("'{}' needs a value on its line", key), clause.key.range);
  }
  if (!clause.values.empty() && clause.values[0].text == "sees") {
    op.parameters[named_parameter(clause.key, op)].sees = parameters(1);
  } else if (key == "columns") {
    op.columns = parameters(0);
  } else if (key == "hides") {
    op.hides = parameters(0);
  } else if (key == "reads") {
    for (const int index : parameters(0)) op.parameters[index].read_whole = true;
  } else if (kFrequencies.contains(key)) {
    for (const int index : parameters(0)) op.parameters[index].frequency = kFrequencies.at(key);
  } else if (key == "binds-variable") {
    op.implicit_binder = clause.values[0].text;
  } else if (key == "reads-variable") {
    op.implicit_read = clause.values[0].text;
  } else {
    if (key == "paired") parameters(0);  // Checks the names.
    op.attributes[key] = clause.texts();
  }
}

/// Whether `use` has operands in just those brackets in which `op` takes some.
bool has_brackets_of(const syntax::Node& use, const Operator& op) {
  const std::array groups = {&use.statics, &use.dependents, &use.inputs};
  for (size_t g = 0; g < groups.size(); ++g) {
    const GroupShape& shape = op.groups[g];
    if (shape.variadic == SIZE_MAX && groups[g]->empty() != (shape.count == 0)) return false;
  }
  return true;
}

}  // namespace

Operator read_operator(const syntax::OperatorEntry& entry, const Signature& signature) {
  Operator op{entry.name.text, entry.doc, entry.name.range, named_sort(entry.sort, signature)};
  if (std::isupper(static_cast<unsigned char>(op.name[0])) == 0) {
    throw Error("", "an operator's name starts with a capital letter", op.range);
  }
  op.meaning = entry.meaning;
  op.cost = entry.cost;
  for (const auto& parameter : entry.parameters) add_parameter(parameter, signature, op);
  add_default_scoping(op);
  for (const syntax::Clause& clause : entry.clauses) apply_clause(clause, op);
  return op;
}

void add_sort(const syntax::SortEntry& entry, Signature& signature, bool users) {
  if (entry.base && entry.base->text != sorts::kWord) {
    throw Error("", "a sort is made of operators, or is '= word'", entry.base->range);
  }
  // The sorts that every signature has belong to the notation.
  if (signature.find_sort_of(users, entry.name.text) || Signature().find_sort(entry.name.text)) {
    throw Error("", fmt::format("sort '{}' is already declared", entry.name.text),
                entry.name.range);
  }
  Sort sort{entry.name.text, entry.doc, entry.base.has_value(), entry.choices};
  sort.is_users = users;
  signature.add(std::make_shared<const Sort>(std::move(sort)));
}

void add_class(const syntax::ClassEntry& entry, Signature& signature, bool users) {
  Signature::Classes& classes = users ? signature.users_classes : signature.classes;
  if (signature.find_of(users, entry.name.text) != nullptr || classes.contains(entry.name.text)) {
    throw Error("", fmt::format("{} is already an operator or a class", entry.name.text),
                entry.name.range);
  }
  std::vector<const Operator*> members;
  for (const syntax::Name& member : entry.members) {
    std::ranges::copy(find_operators(member, signature), std::back_inserter(members));
  }
  classes.emplace(entry.name.text, std::move(members));
}

std::vector<const Operator*> find_operators(const syntax::Name& name, const Signature& signature,
                                            std::string_view sort, const syntax::Node* use) {
  const auto own = signature.users_classes.find(name.text);
  if (own != signature.users_classes.end()) return own->second;
  const auto shipped = signature.classes.find(without_shipped_prefix(name.text));
  if (shipped != signature.classes.end() && signature.find_of(true, name.text) == nullptr) {
    return shipped->second;
  }
  return {&find_operator(name, signature, sort, use)};
}

const Operator& find_operator(const syntax::Name& name, const Signature& signature,
                              std::string_view sort, const syntax::Node* use) {
  const Operator* own = signature.find_of(true, name.text, sort);
  const Operator* shipped = signature.find_of(false, without_shipped_prefix(name.text), sort);
  if (own != nullptr && shipped != nullptr && own->sort->name != shipped->sort->name) {
    const bool only_shipped_fits = sort.empty() ? use != nullptr && !has_brackets_of(*use, *own) &&
                                                      has_brackets_of(*use, *shipped)
                                                : shipped->sort->name == sort;
    if (only_shipped_fits) return *shipped;
  }
  if (own != nullptr) return *own;
  if (shipped != nullptr) return *shipped;
  std::vector<std::string> known;
  for (const Operator* op : signature.operators()) known.push_back(op->name);
  for (const auto& [group, members] : signature.classes) known.push_back(group);
  for (const auto& [group, members] : signature.users_classes) known.push_back(group);
  throw Error("",
              fmt::format("unknown operator '{}' in algebra {}{}", name.text, signature.name,
                          suggestion(name.text, known)),
              name.range);
}

}  // namespace xqopt

#include "algebra/kernel/scoping.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "algebra/kernel/meanings.h"
#include "algebra/kernel/primitives.h"
#include "algebra/term/scope.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt::kernel {
namespace {

using ParameterList = std::vector<int>;

void add_parameters(ParameterList& list, const ParameterList& more) {
  for (const int parameter : more) {
    if (std::ranges::count(list, parameter) == 0) list.push_back(parameter);
  }
}

struct NamedOrigin;

/// Which of an operator's parameters a value of its meaning may come from.
struct Origin {
  ParameterList columns;           ///< Its rows have the columns of these...
  ParameterList hidden;            ///< ...but not of these.
  ParameterList operands;          ///< It is one of these, not yet evaluated.
  ParameterList names;             ///< It lists the columns of these.
  bool has_changed_cells = false;  ///< A column of an input has been given another value.
  bool is_first_input = false;
  std::vector<NamedOrigin> fields;

  Origin field(const std::string& name) const;
  void add(const Origin& other);
};

struct NamedOrigin {
  std::string name;
  Origin origin;
};

Origin Origin::field(const std::string& name) const {
  const auto found = std::ranges::find(fields, name, &NamedOrigin::name);
  // Of an operand's own record, only the operand is known.
  return found != fields.end() ? found->origin : Origin{.columns = columns};
}

void Origin::add(const Origin& other) {
  add_parameters(columns, other.columns);
  add_parameters(hidden, other.hidden);
  add_parameters(operands, other.operands);
  add_parameters(names, other.names);
  has_changed_cells |= other.has_changed_cells;
  is_first_input = false;
  for (const auto& [name, value] : other.fields) {
    const auto own = std::ranges::find(fields, name, &NamedOrigin::name);
    (own != fields.end() ? *own : fields.emplace_back(NamedOrigin{name})).origin.add(value);
  }
}

Frequency when_needed(Frequency frequency) {
  return frequency <= Frequency::Optional ? Frequency::Optional : Frequency::Any;
}

class OriginTrace {
 public:
  OriginTrace(const Operator& op, const Definition& meaning)
      : sees(op.parameters.size()), frequencies(op.parameters.size()), op_(op) {
    std::vector<Origin> slots(meaning.slots);
    for (int p = 0; p < std::ssize(op.parameters); ++p) {
      const Passing passing = passing_of(op, meaning, p);
      if (passing == Passing::Operand) slots[p].operands = {p};
      if (passing == Passing::Input || passing == Passing::InputOnUse) slots[p] = result_of(p);
      slots[p].is_first_input =
          passing == Passing::Input && (p == 0 || op.parameters[p - 1].group != Group::Input);
    }
    result = trace(meaning.body, slots, Frequency::Once);
  }

  Origin result;
  std::vector<std::optional<ParameterList>> sees;
  std::vector<std::optional<Frequency>> frequencies;
  ParameterList read_whole;
  bool constructs = false;

 private:
  using Kind = Expression::Kind;
  using Slots = std::vector<Origin>;

  Origin result_of(int parameter) const {
    const Parameter& own = op_.parameters[parameter];
    return own.sort->is_items() || names_variables(own) ? Origin() : Origin{.columns = {parameter}};
  }

  Origin trace(const Expression& expression, Slots& slots, Frequency frequency) {
    check_stack();
    const std::vector<Expression>& parts = expression.parts;
    Origin all;
    switch (expression.kind) {
      case Kind::Name: return slots[expression.slot];
      case Kind::Field: return trace(parts[0], slots, frequency).field(expression.text);
      case Kind::Call: return trace_call(expression, slots, frequency);
      case Kind::Apply: {
        const Origin operand = trace(parts[0], slots, frequency);
        return applied(operand, parts.size() > 1 ? trace(parts[1], slots, frequency) : Origin(),
                       frequency);
      }
      case Kind::For:
      case Kind::Some:
      case Kind::Sort: return trace_loop(expression, slots, frequency);
      case Kind::Let:
        slots[expression.slot] = trace(parts[0], slots, frequency);
        return trace(parts[1], slots, frequency);
      case Kind::If:
        trace(parts[0], slots, frequency);
        for (const size_t branch : {1, 2}) {
          all.add(trace(parts[branch], slots, when_needed(frequency)));
        }
        return all;
      case Kind::Row:
        for (size_t i = 0; i < parts.size(); i += 2) {
          all.add(row_with(trace(parts[i], slots, frequency)));
          trace(parts[i + 1], slots, frequency);
        }
        return all;
      case Kind::Record:
        for (size_t i = 0; i < parts.size(); ++i) {
          all.fields.push_back({expression.names[i], trace(parts[i], slots, frequency)});
        }
        return all;
      default:
        for (const Expression& part : parts) all.add(trace(part, slots, frequency));
        return all;
    }
  }

  Origin trace_loop(const Expression& loop, Slots& slots, Frequency frequency) {
    Origin members = trace(loop.parts[0], slots, frequency);
    const bool is_each =
        std::exchange(members.is_first_input, false) && frequency == Frequency::Once;
    slots[loop.slot] = members;
    if (loop.names.size() > 1) slots[loop.slot + 1] = {};
    Origin body = trace(loop.parts[1], slots, is_each ? Frequency::Each : Frequency::Any);
    body.is_first_input = false;
    return loop.kind == Kind::For ? body : loop.kind == Kind::Sort ? members : Origin();
  }

  Origin row_with(const Origin& names) const {
    Origin row{.columns = names.operands, .has_changed_cells = !names.names.empty()};
    add_parameters(row.columns, names.names);
    for (const int name : names.operands) {
      row.has_changed_cells |= op_.parameters[name].sort->is_variable();
    }
    return row;
  }

  Origin applied(const Origin& operand, const Origin& row, Frequency frequency) {
    Origin all;
    for (const int p : operand.operands) {
      // Guards take what they know of a column from the input that has it.
      if (row.has_changed_cells && !names_variables(op_.parameters[p])) {
        throw Error("",
                    fmt::format("{} is evaluated on a row in which a column has been given another "
                                "value; bind that value to a new name",
                                op_.parameters[p].name),
                    op_.meaning);
      }
      add_parameters(sees[p] ? *sees[p] : sees[p].emplace(), row.columns);
      frequencies[p] = frequencies[p] ? Frequency::Any : frequency;
      all.add(result_of(p));
    }
    return all;
  }

  Origin trace_call(const Expression& call, Slots& slots, Frequency frequency) {
    const bool is_strict = call.primitive != nullptr &&
                           ((call.primitive->traits & Primitive::kStructural) == 0 ||
                            call.text == "++" || call.text == "merge" || call.text == "count");
    Slots arguments;
    for (const Expression& part : call.parts) {
      arguments.push_back(trace(part, slots, is_strict ? frequency : when_needed(frequency)));
    }
    if (call.primitive != nullptr) return primitive(*call.primitive, arguments);
    Origin all;
    if (std::ranges::count(active_, call.function) > 1) {  // Recursion adds nothing new by now.
      for (const Origin& argument : arguments) all.add(argument);
      return all;
    }
    active_.push_back(call.function);
    arguments.resize(call.function->slots);
    all = trace(call.function->body, arguments, frequency);
    active_.pop_back();
    return all;
  }

  Origin primitive(const Primitive& called, const Slots& arguments) {
    const std::string& name = called.name;
    constructs |= (called.traits & Primitive::kConstructs) != 0;
    Origin all;
    if (name == "++" || name == "merge" || name == "first") {
      for (const Origin& argument : arguments) all.add(argument);
    } else if (name == "project") {
      applied(arguments[1], arguments[0], Frequency::Any);
      all = row_with(arguments[1]);
      all.has_changed_cells = arguments[0].has_changed_cells;
    } else if (name == "without") {
      applied(arguments[1], arguments[0], Frequency::Any);
      all.add(arguments[0]);
      add_parameters(all.hidden, arguments[1].operands);
    } else if (name == "columns" || name == "names-in") {
      all.names = arguments[0].columns;
      add_parameters(all.names, arguments[0].operands);
    } else if (name == "nested-loops") {
      Origin row = arguments[0];
      add_parameters(row.columns, arguments[1].operands);
      all = applied(arguments[1], row, Frequency::Any);
    } else if (name.ends_with("groups") || name == "runs" || name == "ties") {
      add_parameters(read_whole, arguments[0].field("key").columns);
      all.fields = {{"first", arguments[0]}, {"members", arguments[0]}};
    }
    if (name == "=" || name == "as-item" || name == "names-in") {
      for (const Origin& argument : arguments) add_parameters(read_whole, argument.columns);
    }
    return all;
  }

  const Operator& op_;
  std::vector<const Definition*> active_;
};

}  // namespace

void derive_scoping(Operator& op, const syntax::OperatorEntry& entry, const Signature& signature) {
  const Meanings meanings(std::shared_ptr<const Signature>(std::shared_ptr<void>(), &signature));
  const Definition meaning = meanings.read(op);
  const OriginTrace traced(op, meaning);
  const auto has_clause = [&](std::initializer_list<std::string_view> keys,
                              std::string_view value) {
    return std::ranges::any_of(entry.clauses, [&](const syntax::Clause& clause) {
      return std::ranges::count(keys, clause.key.text) > 0 &&
             (value.empty() || std::ranges::count(clause.texts(), value) > 0);
    });
  };
  if (!has_clause({"columns"}, "") && !op.sort->is_items()) {
    Origin rows = traced.result;
    for (const auto& [name, field] : traced.result.fields) rows.add(field);
    op.columns = rows.columns;
    if (op.hides.empty()) op.hides = rows.hidden;
  }
  for (size_t p = 0; p < op.parameters.size(); ++p) {
    Parameter& parameter = op.parameters[p];
    if (traced.sees[p] && !has_clause({parameter.name}, "sees") && !parameter.sort->is_binder()) {
      parameter.sees = *traced.sees[p];
    }
    if (traced.frequencies[p] && parameter.group != Group::Static &&
        !has_clause({"once", "optional", "each", "repeated"}, parameter.name)) {
      parameter.frequency = *traced.frequencies[p];
    }
    parameter.read_whole |= parameter.group == Group::Input &&
                            std::ranges::count(traced.read_whole, static_cast<int>(p)) > 0;
  }
  if (traced.constructs) op.attributes["traits"].emplace_back("constructs");
}

}  // namespace xqopt::kernel

#include "algebra/kernel/meanings.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/primitives.h"
#include "grammar/kernel/reader.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/base/workspace.h"

namespace xqopt::kernel {

/// Gives each variable of a definition its slot, and each call its function.
class Meanings::Resolver {
 public:
  Resolver(const Meanings& meanings, Definition& definition)
      : meanings_(meanings), definition_(definition), scope_(definition.parameters) {}

  void run() {
    definition_.slots = scope_.size();
    definition_.is_applied.resize(scope_.size());
    resolve(definition_.body);
  }

 private:
  using Kind = Expression::Kind;

  void resolve(Expression& expression) {
    check_stack();
    if (expression.kind == Kind::Call) resolve_call(expression);
    if (expression.kind == Kind::Name && !find_variable(expression)) {
      throw Error("",
                  fmt::format("'{}' is no parameter or variable here{}", expression.text,
                              suggestion(expression.text, scope_)),
                  expression.range);
    }
    if (expression.kind == Kind::Apply && expression.parts.size() > 2) {
      throw Error("", "an operand takes one row; join several with ++", expression.range);
    }
    if (expression.names.empty() || expression.kind == Kind::Record) {
      for (Expression& part : expression.parts) resolve(part);
      return;
    }
    resolve(expression.parts[0]);
    expression.slot = scope_.size();
    scope_.insert(scope_.end(), expression.names.begin(), expression.names.end());
    definition_.slots = std::max(definition_.slots, scope_.size());
    resolve(expression.parts[1]);
    scope_.resize(expression.slot);
  }

  bool find_variable(Expression& name) const {
    const auto found = std::find(scope_.rbegin(), scope_.rend(), name.text);
    name.slot = scope_.rend() - found - 1;
    return found != scope_.rend();
  }

  /// A variable hides a function, so that `group(t)` reads an operand that is called `group`.
  void resolve_call(Expression& call) const {
    if (Expression operand{Kind::Name, call.range, {}, call.text}; find_variable(operand)) {
      if (operand.slot < definition_.is_applied.size()) definition_.is_applied[operand.slot] = true;
      call.kind = Kind::Apply;
      call.parts.insert(call.parts.begin(), std::move(operand));
      return;
    }
    call.function = meanings_.function(call.text);
    call.primitive = find_primitive(call.text);
    if (call.function == nullptr && call.primitive == nullptr) {
      std::vector<std::string> known = scope_;
      for (const auto& [name, function] : meanings_.functions_) known.push_back(name);
      for (const Primitive& primitive : primitives()) known.push_back(primitive.name);
      throw Error("",
                  fmt::format("unknown function '{}'{}", call.text, suggestion(call.text, known)),
                  call.range);
    }
    const size_t arity = call.function != nullptr ? call.function->parameters.size()
                                                  : call.primitive->parameters.size();
    if (arity != call.parts.size()) {
      throw Error("",
                  fmt::format("{} takes {} argument{}, not {}", call.text, arity,
                              arity == 1 ? "" : "s", call.parts.size()),
                  call.range);
    }
  }

  const Meanings& meanings_;
  Definition& definition_;
  std::vector<std::string> scope_;
};

Passing passing_of(const Operator& op, const Definition& meaning, int index) {
  const Parameter& parameter = op.parameters[index];
  const Sort& sort = *parameter.sort;
  if (parameter.group == Group::Static) {
    return sort.is_word || sort.has_strings || sort.has_numbers ? Passing::Constant
                                                                : Passing::Operand;
  }
  if (parameter.group == Group::Dependent || parameter.variadic || meaning.is_applied[index]) {
    return Passing::Operand;
  }
  return parameter.frequency == Frequency::Once ? Passing::Input : Passing::InputOnUse;
}

bool is_bag(const Signature& signature, const Sort& sort) {
  const auto bags = signature.attributes.find("bags");
  return bags != signature.attributes.end() && std::ranges::count(bags->second, sort.name) > 0;
}

Meanings::Meanings(std::shared_ptr<const Signature> signature) : signature_(std::move(signature)) {}

void Meanings::declare(Definition function) const {
  const std::string name = function.name;
  if (find_primitive(name) != nullptr) {
    throw Error("", fmt::format("{} is a primitive of the kernel", name), function.range);
  }
  if (const auto other = functions_.find(name); other != functions_.end()) {
    throw Error("", fmt::format("{} is already defined at {}", name, other->second.range.place()),
                function.range);
  }
  functions_.emplace(name, std::move(function));
}

void Meanings::read_functions() const {
  if (std::exchange(has_read_functions_, true)) return;
  try {
    for (const SourceRange& block : signature_->kernel_functions) {
      for (Definition& function : read_definitions(block)) declare(std::move(function));
    }
    for (auto& [name, function] : functions_) Resolver(*this, function).run();
  } catch (const Error&) {
    functions_.clear();  // So that the next caller gets the same error.
    has_read_functions_ = false;
    throw;
  }
}

const Definition* Meanings::function(std::string_view name) const {
  read_functions();
  const auto found = functions_.find(name);
  return found == functions_.end() ? nullptr : &found->second;
}

const Definition& Meanings::of(const Operator& op) const {
  if (const auto known = meanings_.find(&op); known != meanings_.end()) return known->second;
  return meanings_.emplace(&op, read(op)).first->second;
}

Definition Meanings::read(const Operator& op) const {
  if (!op.meaning) throw Error("", op.name + " has no meaning: add a 'means' line", op.range);
  Definition meaning{Definition::Kind::Meaning, op.name, op.meaning};
  for (const Parameter& parameter : op.parameters) meaning.parameters.push_back(parameter.name);
  meaning.body = read_meaning(op.meaning);
  Resolver(*this, meaning).run();
  return meaning;
}

std::vector<const Definition*> Meanings::add_file(const SourcePtr& source) {
  read_functions();
  std::vector<Definition*> added;
  for (Definition& read :
       read_definitions({source, 0, static_cast<uint32_t>(source->text.size())})) {
    if (read.kind != Definition::Kind::Function) {
      added.push_back(lemmas_.emplace_back(std::make_unique<Definition>(std::move(read))).get());
      continue;
    }
    const std::string name = read.name;
    declare(std::move(read));
    added.push_back(&functions_.at(name));
  }
  for (Definition* definition : added) Resolver(*this, *definition).run();
  return {added.begin(), added.end()};
}

bool yields_records(const Sort& sort, const Meanings& meanings) {
  return !sort.is_items() &&
         std::ranges::any_of(meanings.signature().operators(), [&](const Operator* op) {
           return op->sort.get() == &sort && !op->expand &&
                  meanings.of(*op).body.kind == Expression::Kind::Record;
         });
}

const Meanings& meanings_of(const Signature& signature) {
  struct ByAlgebra : std::map<const Signature*, Meanings> {};
  const std::shared_ptr<const Signature> unowned(std::shared_ptr<void>(), signature.declared);
  return Workspace::part<ByAlgebra>().try_emplace(signature.declared, unowned).first->second;
}

const Meanings& meanings_of(std::string_view algebra) {
  const std::shared_ptr<const Signature> signature = find_signature(algebra);
  return meanings_of(signature ? *signature : *shipped_signature(algebra));
}

}  // namespace xqopt::kernel

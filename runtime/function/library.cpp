#include "runtime/function/library.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace builtin {
namespace {

Builtin from_definition(const Definition& definition) {
  const auto has = [&](Trait trait) { return (definition.traits & trait) != 0; };
  Builtin function{.name = definition.name,
                   .variadic = has(kVariadic),
                   .result = SequenceType::parse(definition.result),
                   .total = has(kTotal),
                   .opens_input = has(kOpensInput),
                   .body = definition.body};
  if (has(kDefaultsToContext)) function.missing_argument = Builtin::Default::ContextItem;
  if (has(kDefaultsToContextString)) function.missing_argument = Builtin::Default::ContextString;
  for (std::string_view rest = definition.parameters; !rest.empty();) {
    const std::string_view type = rest.substr(0, rest.find(' '));
    function.parameters.push_back(SequenceType::parse(type));
    rest.remove_prefix(std::min(rest.size(), type.size() + 1));
  }
  return function;
}

std::vector<Builtin> build_library() {
  std::vector<Builtin> library;
  for (const Definitions table :
       {aggregate_functions(), context_functions(), math_functions(), node_functions(),
        number_functions(), pattern_functions(), qname_functions(), sequence_functions(),
        string_functions(), time_functions(), tree_functions(), unicode_functions(),
        uri_functions()}) {
    for (const Definition& definition : table) {
      library.push_back(from_definition(definition));
      if ((definition.traits & kCollation) == 0) continue;
      Builtin& collated = library.emplace_back(from_definition(definition));
      collated.parameters.push_back(SequenceType::parse("xs:string"));
      collated.total = false;
    }
  }
  std::ranges::sort(library, {}, [](const Builtin& function) {
    return std::pair(function.name, function.parameters.size());
  });
  return library;
}

}  // namespace

void check_collation(Arguments arguments, size_t index, const DynamicContext& context) {
  if (index >= arguments.size()) return;
  const std::string_view uri = arguments[index][0].text();
  if (uri == kCodepointCollation || resolve_uri(uri, context.base_uri) == kCodepointCollation) {
    return;
  }
  raise("FOCH0002", fmt::format("the collation '{}' is not supported; the only one is {}", uri,
                                kCodepointCollation));
}

}  // namespace builtin

void Builtin::coerce_argument(size_t index, Sequence& value, size_t start) const {
  try {
    parameter(index).coerce(value, "it", start);
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    // Worded only now, so that a call that succeeds does not pay for it.
    const std::string role = name.starts_with("op:")
                                 ? fmt::format("an operand of '{}'", name.substr(3))
                                 : fmt::format("argument {} of {}()", index + 1, name);
    const std::string& cause = error.message();
    throw Error(error.code(), role + (cause.starts_with("it ") ? cause.substr(2) : ": " + cause));
  }
}

void Builtin::call(std::span<Sequence> arguments, DynamicContext& context, Sequence& out) const {
  std::vector<Items> values;
  values.reserve(arguments.size());
  for (Sequence& argument : arguments) {
    coerce_argument(values.size(), argument);
    values.emplace_back(argument);
  }
  body(values, context, out);
}

std::span<const Builtin> all_builtins() {
  static const std::vector<Builtin> library = builtin::build_library();
  return library;
}

const Builtin* find_builtin(std::string_view name, size_t arity) {
  for (const Builtin& function :
       std::ranges::equal_range(all_builtins(), name, {}, &Builtin::name)) {
    const size_t count = function.parameters.size();
    if (arity == count || (function.variadic && arity > count)) return &function;
  }
  return nullptr;
}

}  // namespace xqopt

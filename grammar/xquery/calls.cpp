// Function calls.

#include <fmt/core.h>

#include <set>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/normalizer.h"
#include "grammar/xquery/unsupported.h"
#include "runtime/function/library.h"

namespace xqopt::xquery {
namespace {

/// "1 argument", "2 or 3 arguments"
std::string argument_counts(const std::set<size_t>& counts, bool or_more) {
  std::string text;
  for (const size_t count : counts) {
    if (!text.empty()) text += count == *counts.rbegin() ? " or " : ", ";
    text += std::to_string(count);
  }
  if (or_more) text += " or more";
  return text + (text == "1" ? " argument" : " arguments");
}

}  // namespace

Term Normalizer::call(const Syntax& syntax) { return call_with(syntax, {}); }

/// `arguments` come before those that are written in the call.
Term Normalizer::call_with(const Syntax& syntax, std::vector<Term> arguments) {
  const Name name = context_.name(syntax[0], context_.function_namespace);
  for (Term& argument : comma_separated(syntax, 2, syntax.children.size() - 1)) {
    arguments.push_back(std::move(argument));
  }
  const size_t arity = arguments.size();
  if (name.uri() == kFunctionNamespace) {
    if (Term term = builtin_call(syntax, name.local(), arguments)) return term;
  } else if (name.uri() == kMathNamespace) {
    if (Term term = builtin_call(syntax, fmt::format("math:{}", name.local()), arguments)) {
      return term;
    }
  } else if (const std::optional<Type> type = find_atomic_type(schema_type_name(name))) {
    if (arity == 1 && !is_abstract(*type)) {
      return cast(Term::word(schema_type_name(name) + "?"), arguments[0]);
    }
  } else if (const auto found = context_.functions.find({name.expanded().id(), arity});
             found != context_.functions.end()) {
    // The effect is settled when all bodies are known.
    const Declared& function = *found->second;
    Term term =
        core_.make(op::Apply, {function.term, Term::word("pure")}, {}, std::move(arguments));
    core_.set_shape(term, Shape::of_type(function.type));
    return term;
  }
  unknown_function(syntax, name, arity);
}

/// Null if there is no such function.
Term Normalizer::builtin_call(const Syntax& syntax, std::string_view name,
                              std::vector<Term> arguments) {
  if (arguments.empty() && (name == "position" || name == "last")) {
    return focus_number(name == "last");
  }
  if (name == "document" && arguments.size() == 1) {
    leniency_.allow("XPST0017", "XQuery has no function document()", "doc()",
                    context_.range(syntax[0]));
    name = "doc";
  }
  if (find_builtin(name, arguments.size()) == nullptr) {
    const Builtin* longer = find_builtin(name, arguments.size() + 1);
    if (longer == nullptr || longer->missing_argument == Builtin::Default::None) return {};
    const Term item = context_item(syntax);
    const bool as_string = longer->missing_argument == Builtin::Default::ContextString;
    arguments.push_back(as_string ? core_.call("string", {item}) : item);
  }
  // A run knows only the base URI of the main module.
  if (context_.is_library) {
    const Term base = Term::string(context_.base_uri);
    if (name == "static-base-uri") return cast(Term::word("xs:anyURI"), base);
    if (name == "resolve-uri" && arguments.size() == 1) arguments.push_back(base);
    if (!arguments.empty() && find_builtin(name, arguments.size())->opens_input) {
      arguments[0] = core_.call("resolve-uri", {arguments[0], base});
    }
  }
  return core_.call(name, std::move(arguments));
}

void Normalizer::unknown_function(const Syntax& syntax, Name name, size_t arity) const {
  const Syntax& written = syntax[0];
  const std::string prefix = name.prefix().empty() ? "" : fmt::format("{}:", name.prefix());
  std::vector<std::string> known;
  std::set<size_t> counts;
  bool or_more = false;
  std::string meant(written.text);  // Or the same name with its right prefix.
  for (const auto& [key, function] : context_.functions) {
    known.emplace_back(function->name.lexical());
    if (key.first == name.expanded().id()) counts.insert(key.second);
    if (function->name.local() == name.local()) meant = known.back();
  }
  if (name.uri() == kFunctionNamespace) {
    if (const auto feature = unsupported_function(name.local()); !feature.empty()) {
      refuse(fmt::format("{}(), one of {}", written.text, feature), context_.range(written),
             "XPST0017");
    }
    known.insert(known.end(), {prefix + "position", prefix + "last"});
    if (name.local() == "position" || name.local() == "last") counts.insert(0);
    for (const Builtin& builtin : all_builtins()) {
      if (builtin.name.find(':') == builtin.name.npos) {
        known.push_back(prefix + std::string(builtin.name));
      }
      if (builtin.name != name.local()) continue;
      const size_t count = builtin.parameters.size();
      counts.insert({count, count - (builtin.missing_argument == Builtin::Default::None ? 0 : 1)});
      or_more = builtin.variadic;
    }
  } else if (name.uri() == kMathNamespace) {
    for (const Builtin& builtin : all_builtins()) {
      if (!builtin.name.starts_with("math:")) continue;
      known.emplace_back(builtin.name);
      if (builtin.name.ends_with(fmt::format(":{}", name.local()))) {
        counts.insert(builtin.parameters.size());
      }
    }
  } else if (name.uri() == kSchemaNamespace) {
    for (auto i = static_cast<int>(Type::UntypedAtomic); i <= static_cast<int>(Type::QName); ++i) {
      known.emplace_back(type_name(static_cast<Type>(i)));
      if (known.back() == schema_type_name(name)) counts.insert(1);
    }
  }
  context_.fail("XPST0017", written,
                counts.empty()
                    ? fmt::format("unknown function {}(){}", written.text, suggestion(meant, known))
                    : fmt::format("{}() takes {}, not {}", written.text,
                                  argument_counts(counts, or_more), arity));
}

}  // namespace xqopt::xquery

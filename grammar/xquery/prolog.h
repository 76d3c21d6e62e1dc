#pragma once

#include <deque>

#include "grammar/xquery/core_builder.h"
#include "grammar/xquery/static_context.h"

namespace xqopt::xquery {

inline constexpr std::string_view kDefaultCopyMode = "preserve,inherit";

struct ModuleImport {
  const Syntax* syntax;
  std::string uri;
  std::vector<std::string> locations;
};

/// A parsed module with all that its prolog declares. Bodies are not read yet, since they may refer
/// to what later declarations and other modules bring.
struct Module {
  Module(const SourcePtr& source, const QueryOptions& options, Leniency& leniency)
      : syntax(parse_module(source, leniency)), context(source, options) {}

  Syntax syntax;
  StaticContext context;
  std::string target_namespace;  ///< Of a library module.
  std::vector<ModuleImport> imports;
  std::deque<Declared> variables;
  std::deque<Declared> functions;        ///< Their terms are left to the caller.
  std::optional<Declared> context_item;  ///< If its declaration gives it a type or a value.
  std::vector<Term> settings;
  std::string copy_mode{kDefaultCopyMode};
  std::optional<std::string> declared_base_uri;  ///< As written, so perhaps relative.
};

/// Fills `module` from its syntax.
void read_prolog(Module& module, CoreBuilder& core, Leniency& leniency);

/// Brings the variables and functions of `from` into scope in `into`. A clash is reported at
/// `import`, or at the declaration if that is null.
void add_to_scope(const Module& from, StaticContext& into, const Syntax* import);

}  // namespace xqopt::xquery

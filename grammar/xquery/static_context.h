#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "grammar/xquery/syntax.h"
#include "runtime/value/name.h"

namespace xqopt::xquery {

inline constexpr std::string_view kInstanceNamespace = "http://www.w3.org/2001/XMLSchema-instance";
inline constexpr std::string_view kLocalNamespace = "http://www.w3.org/2005/xquery-local-functions";
inline constexpr std::string_view kMathNamespace = "http://www.w3.org/2005/xpath-functions/math";
inline constexpr std::string_view kXQueryNamespace = "http://www.w3.org/2012/xquery";

/// A declared variable or function, as the expressions that refer to it see it.
struct Declared {
  Name name;
  const Syntax* syntax = nullptr;  ///< Null for a variable that the caller declares.
  Term term;                       ///< A variable, or the word that names a function in the plan.
  Term type;                       ///< Of the variable or the result; null if any value will do.
  bool is_private = false;
};

/// What the names in one module mean.
struct StaticContext {
  StaticContext(SourcePtr module_source, const QueryOptions& options);

  SourcePtr source;
  /// The last binding of a prefix counts. The empty prefix is the default element namespace.
  std::vector<NamespaceBinding> namespaces;
  std::string function_namespace{kFunctionNamespace};
  std::string base_uri;
  bool is_library = false;
  bool preserves_boundary_space = false;
  bool empty_is_greatest = false;
  Term context_variable;  ///< What `.` is at the top, if `declare context item` says more of it.
  /// By the id of the expanded name, and for functions the number of parameters.
  std::map<uint32_t, const Declared*> variables;
  std::map<std::pair<uint32_t, size_t>, const Declared*> functions;

  SourceRange range(const Syntax& syntax) const { return range_in(source, syntax.text); }
  [[noreturn]] void fail(const char* code, const Syntax& at, std::string message) const;

  std::string string_value(const Syntax& literal) const;
  std::string uri_value(const Syntax& literal) const;
  /// The text of a NAME that may have no prefix.
  std::string_view ncname(const Syntax& name) const;

  std::string_view element_namespace() const;
  /// Resolves a NAME; without a prefix it is in `default_uri`.
  Name name(const Syntax& name, std::string_view default_uri = "") const;
  bool declares_prefix(std::string_view prefix) const;
  /// The bindings that count, each "prefix=uri".
  std::vector<Term> namespace_terms() const;
  bool has_only_predeclared_namespaces() const;
  /// Throws an Error with `code` unless the STRING names the code point collation.
  void check_collation(const Syntax& literal, const char* code) const;

  // Canonical words, as the runtime reads them.
  Term node_test(const Syntax& test, bool on_attribute_axis) const;
  Term sequence_type(const Syntax& type) const;
  Term single_type(const Syntax& type) const;
  /// The type after `as` among the children of `owner`; null if any value will do.
  Term declared_type(const Syntax& owner) const;

 private:
  std::string_view namespace_of(std::string_view prefix, const Syntax& at) const;
  /// The URI of a name or wildcard that begins with `Q{`.
  std::string braced_uri(const Syntax& name) const;
  std::string kind_test(const Syntax& test) const;
  std::string atomic_type(const Syntax& type) const;
};

/// "prefix=uri" for the last binding of each prefix, in the order of `bindings`.
std::vector<Term> binding_terms(Namespaces bindings);

/// "xs:integer" for a name in the namespace of XML Schema; else nothing.
std::string schema_type_name(Name name);

}  // namespace xqopt::xquery

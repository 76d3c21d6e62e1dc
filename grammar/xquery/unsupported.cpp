#include "grammar/xquery/unsupported.h"

#include <string>

namespace xqopt::xquery {
namespace {

constexpr std::string_view kMaps = "maps (XQuery 3.1)";
constexpr std::string_view kArrays = "arrays (XQuery 3.1)";
constexpr std::string_view kFunctionItems = "function items (XQuery 3.0)";
constexpr std::string_view kUpdate = "XQuery Update";

/// Each field lists its alternatives between spaces; an empty one takes any token.
struct Telltale {
  std::string_view previous;
  std::string_view found;
  std::string_view feature;
};

constexpr Telltale kTelltales[] = {
    {"map", "{ (", kMaps},
    {"array", "{ (", kArrays},
    {"try", "{", "try/catch (XQuery 3.0)"},
    {"for", "tumbling sliding", "window clauses (XQuery 3.0)"},
    {"namespace-node", "(", "namespace nodes (XQuery 3.0)"},
    {"function", "(", kFunctionItems},
    {"=>", "$ (", kFunctionItems},
    {"declare default", "decimal-format", "decimal formats (XQuery 3.0)"},
    {"validate", "type", "schema validation"},
    {"insert delete", "node nodes", kUpdate},
    {"replace rename", "node value", kUpdate},
    {"copy", "$", kUpdate},
    {"declare", "updating revalidation", kUpdate},
    {"", "contains ftcontains", "XQuery Full Text"},
};

constexpr std::string_view kHigherOrderFunctions =
    "apply filter fold-left fold-right for-each for-each-pair function-arity function-lookup "
    "function-name sort";

constexpr std::string_view kNewerFunctions =
    "analyze-string available-environment-variables collation-key environment-variable format-date "
    "format-dateTime format-integer format-number format-time generate-id json-doc json-to-xml "
    "load-xquery-module parse-ietf-date parse-json parse-xml parse-xml-fragment "
    "random-number-generator serialize transform unparsed-text unparsed-text-available "
    "unparsed-text-lines uri-collection xml-to-json";

bool listed(std::string_view word, std::string_view list) {
  return (" " + std::string(list) + " ").find(" " + std::string(word) + " ") != std::string::npos;
}

}  // namespace

std::string_view unsupported_syntax(std::string_view previous, const SourceRange& found,
                                    bool operand_expected) {
  const std::string_view token = found.text();
  const std::string_view text = found.source->text;
  const std::string_view rest = text.substr(found.end);
  const size_t next = rest.find_first_not_of(" \t\n");
  const char following = next == std::string_view::npos ? '\0' : rest[next];
  const bool touches_previous = previous.data() + previous.size() == token.data();
  // The token before is a variable's name, whatever it spells.
  const bool after_variable =
      previous.data() > text.data() && !previous.empty() && previous.data()[-1] == '$';
  for (const Telltale& telltale : kTelltales) {
    if (listed(token, telltale.found) &&
        (telltale.previous.empty() || (!after_variable && listed(previous, telltale.previous)))) {
      return telltale.feature;
    }
  }
  // Within brackets, the parser has by now given up on an operand and asks for the closing one.
  if (token == "[" && (operand_expected || listed(previous, "( {"))) return kArrays;
  if (operand_expected && (token == "function" || token == "%")) return kFunctionItems;
  if (token == "#" && following >= '0' && following <= '9') return kFunctionItems;
  if (token == "(" && touches_previous && (after_variable || previous == ")" || previous == "]")) {
    return kFunctionItems;
  }
  if (token == "?" && listed(previous, "( ,") && (following == ',' || following == ')')) {
    return kFunctionItems;
  }
  if (token == "?" && (after_variable || listed(previous, ". ) [ ]"))) {
    return "lookups in maps and arrays (XQuery 3.1)";
  }
  if (token == "`" && rest.starts_with("`[")) return "string constructors (XQuery 3.1)";
  if (token == "|" && !operand_expected) return "union types in typeswitch (XQuery 3.0)";
  if (previous == "namespace" && !after_variable && (token == "{" || following == '{')) {
    return "computed namespace constructors (XQuery 3.0)";
  }
  return "";
}

std::string_view unsupported_function(std::string_view name) {
  if (name.starts_with("map:")) return kMaps;
  if (name.starts_with("array:")) return kArrays;
  if (name == "put") return "the functions of XQuery Update";
  if (listed(name, kHigherOrderFunctions)) return "the higher-order functions (XQuery 3.0)";
  if (listed(name, kNewerFunctions)) return "the functions new in XQuery 3";
  return "";
}

}  // namespace xqopt::xquery

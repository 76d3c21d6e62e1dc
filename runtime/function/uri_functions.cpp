#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/uri.h"

namespace xqopt::builtin {
namespace {

bool is_printable_ascii(char c) { return c >= ' ' && c <= '~'; }

std::string encode_for_uri(std::string_view text) {
  return percent_encode(text, [](char c) { return c == '-' || c == '_' || c == '.' || c == '~'; });
}

std::string iri_to_uri(std::string_view text) {
  return percent_encode(text, [](char c) {
    return is_printable_ascii(c) &&
           std::string_view(" <>\"{}|\\^`").find(c) == std::string_view::npos;
  });
}

std::string escape_html_uri(std::string_view text) {
  return percent_encode(text, is_printable_ascii);
}

void fn_resolve_uri(Arguments arguments, DynamicContext& context, Sequence& out) {
  if (arguments[0].empty()) return;
  const std::string_view reference = text_of(arguments[0]);
  if (!is_valid_uri(reference)) raise("FORG0002", fmt::format("'{}' is not a URI", reference));
  if (is_absolute_uri(reference)) return out.push_back(Item::string(reference, Type::AnyUri));
  const std::string_view base = arguments.size() > 1 ? text_of(arguments[1]) : context.base_uri;
  if (arguments.size() == 1 && base.empty()) raise("FONS0005", "the query has no base URI");
  const bool hierarchical = is_absolute_uri(base) && base.substr(base.find(':')).starts_with(":/");
  if (!is_valid_uri(base) || !hierarchical || base.find('#') != base.npos) {
    raise("FORG0002", fmt::format("'{}' cannot serve as a base URI", base));
  }
  out.push_back(new_string(resolve_uri(reference, base), Type::AnyUri));
}

constexpr Definition kUriFunctions[] = {
    {"encode-for-uri", "xs:string?", "xs:string", kTotal, map_text<encode_for_uri>},
    {"iri-to-uri", "xs:string?", "xs:string", kTotal, map_text<iri_to_uri>},
    {"escape-html-uri", "xs:string?", "xs:string", kTotal, map_text<escape_html_uri>},
    {"resolve-uri", "xs:string?", "xs:anyURI?", kMayFail, fn_resolve_uri},
    {"resolve-uri", "xs:string? xs:string", "xs:anyURI?", kMayFail, fn_resolve_uri},
};

}  // namespace

Definitions uri_functions() { return kUriFunctions; }

}  // namespace xqopt::builtin

#include <fmt/core.h>
#include <strings.h>

#include <algorithm>
#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/document/order.h"
#include "runtime/function/definition.h"
#include "runtime/value/characters.h"

namespace xqopt::builtin {
namespace {

template <std::string_view (Name::*kPart)() const, Type kType = Type::String>
void fn_name_part(Arguments arguments, DynamicContext&, Sequence& out) {
  const Name name = arguments[0].empty() ? Name() : node_name(arguments[0][0]);
  out.push_back(Item::string((name.*kPart)(), kType));
}

void fn_node_name(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  if (const Name name = node_name(arguments[0][0])) out.push_back(Item::qname(name));
}

void fn_nilled(Arguments arguments, DynamicContext&, Sequence& out) {
  if (!arguments[0].empty() && node_kind(arguments[0][0]) == NodeKind::Element) {
    out.push_back(Item::boolean(false));  // Only validation makes an element nilled.
  }
}

void fn_base_uri(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  const Item node = arguments[0][0];
  if (const auto uri = node.document().base_uri(node.pre())) {
    out.push_back(new_string(*uri, Type::AnyUri));
  }
}

void fn_document_uri(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty() || node_kind(arguments[0][0]) != NodeKind::Document) return;
  const std::string& uri = arguments[0][0].document().uri();
  if (!uri.empty()) out.push_back(Item::string(uri, Type::AnyUri));
}

Item tree_root(Item node) { return node.document().node(node.document().root(node.pre())); }

void fn_lang(Arguments arguments, DynamicContext&, Sequence& out) {
  static const Name xml_lang = Name::parse("xml:lang");
  const std::string_view wanted = text_of(arguments[0]);
  const Document& document = arguments[1][0].document();
  for (Pre pre = arguments[1][0].pre(); pre != Document::kNone; pre = document.parent(pre)) {
    const Pre attribute = document.find_attribute(pre, xml_lang);
    if (attribute == Document::kNone) continue;
    const std::string_view language = document.string_value(attribute);
    const std::string_view start = language.substr(0, language.find('-', wanted.size()));
    return out.push_back(Item::boolean(
        start.size() == wanted.size() &&
        (wanted.empty() || ::strncasecmp(start.data(), wanted.data(), wanted.size()) == 0)));
  }
  out.push_back(Item::boolean(false));
}

std::vector<std::string_view> split_at_space(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (text = trim_space(text); !text.empty(); text = trim_space(text)) {
    tokens.push_back(text.substr(0, text.find_first_of(" \t\r\n")));
    text.remove_prefix(tokens.back().size());
  }
  return tokens;
}

Item document_to_search(Item node) {
  const Item root = tree_root(node);
  if (node_kind(root) != NodeKind::Document) {
    raise("FODC0001",
          fmt::format("IDs are looked up in a document, but the root here is {}", describe(root)));
  }
  return root;
}

void fn_id(Arguments arguments, DynamicContext&, Sequence& out) {
  const Item root = document_to_search(arguments[1][0]);
  const size_t start = out.size();
  for (const Item list : arguments[0]) {
    for (const std::string_view id : split_at_space(list.text())) {
      const Pre element = is_ncname(id) ? root.document().find_id(root.pre(), id) : Document::kNone;
      if (element != Document::kNone) out.push_back(root.document().node(element));
    }
  }
  sort_nodes(out, start);
}

void fn_idref(Arguments arguments, DynamicContext&, Sequence& out) {
  const Item root = document_to_search(arguments[1][0]);
  std::unordered_set<std::string_view> ids;
  for (const Item id : arguments[0]) {
    if (is_ncname(trim_space(id.text()))) ids.insert(trim_space(id.text()));
  }
  const Document& document = root.document();
  for (Pre pre = root.pre(); pre < document.end(root.pre()); ++pre) {
    if (document.kind(pre) == NodeKind::Attribute && document.is_idref(pre) &&
        std::ranges::any_of(split_at_space(document.string_value(pre)),
                            [&](std::string_view id) { return ids.contains(id); })) {
      out.push_back(document.node(pre));
    }
  }
}

void fn_tokenize_at_space(Arguments arguments, DynamicContext&, Sequence& out) {
  for (const std::string_view token : split_at_space(text_of(arguments[0]))) {
    out.push_back(Item::string(token));
  }
}

void fn_contains_token(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 2, context);
  const std::string_view wanted = trim_space(text_of(arguments[1]));
  out.push_back(Item::boolean(std::ranges::any_of(arguments[0], [&](Item list) {
    return std::ranges::count(split_at_space(list.text()), wanted) > 0;
  })));
}

constexpr unsigned kAccessor = kTotal | kDefaultsToContext;

constexpr Definition kNodeFunctions[] = {
    {"name", "node()?", "xs:string", kAccessor, fn_name_part<&Name::lexical>},
    {"local-name", "node()?", "xs:string", kAccessor, fn_name_part<&Name::local>},
    {"namespace-uri", "node()?", "xs:anyURI", kAccessor, fn_name_part<&Name::uri, Type::AnyUri>},
    {"node-name", "node()?", "xs:QName?", kAccessor, fn_node_name},
    {"nilled", "node()?", "xs:boolean?", kAccessor, fn_nilled},
    {"base-uri", "node()?", "xs:anyURI?", kAccessor, fn_base_uri},
    {"document-uri", "node()?", "xs:anyURI?", kAccessor, fn_document_uri},
    {"root", "node()?", "node()?", kAccessor, map_optional<tree_root>},
    {"lang", "xs:string? node()", "xs:boolean", kAccessor, fn_lang},
    {"id", "xs:string* node()", "element()*", kDefaultsToContext, fn_id},
    {"element-with-id", "xs:string* node()", "element()*", kDefaultsToContext, fn_id},
    {"idref", "xs:string* node()", "node()*", kDefaultsToContext, fn_idref},
    // These read lists of tokens, as id() does.
    {"tokenize", "xs:string?", "xs:string*", kTotal, fn_tokenize_at_space},
    {"contains-token", "xs:string* xs:string", "xs:boolean", kTotal | kCollation,
     fn_contains_token},
};

}  // namespace

Definitions node_functions() { return kNodeFunctions; }

}  // namespace xqopt::builtin

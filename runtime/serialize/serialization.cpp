// The parameters of a serialization, and the methods that write no markup of their own.

#include "runtime/serialize/serialization.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <map>
#include <sstream>

#include "runtime/base/error.h"
#include "runtime/function/library.h"
#include "runtime/serialize/markup_writer.h"
#include "runtime/serialize/output_encoding.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

using Setter = std::function<void(Serialization& how, std::string_view value)>;

[[noreturn]] void refuse_value(std::string_view value, std::string_view expected) {
  raise("SEPM0016", fmt::format("expected {}, but the value is '{}'", expected, value));
}

bool yes_or_no(std::string_view value) {
  if (value == "yes" || value == "true" || value == "1") return true;
  if (value != "no" && value != "false" && value != "0") refuse_value(value, "yes or no");
  return false;
}

Serialization::Method method_named(std::string_view value) {
  static constexpr std::string_view kNames[] = {"xml", "xhtml", "html", "text", "json", "adaptive"};
  const auto* found = std::ranges::find(kNames, value.substr(value.starts_with("Q{}") ? 3 : 0));
  if (found == std::end(kNames)) refuse_value(value, "xml, xhtml, html, text, json or adaptive");
  return static_cast<Serialization::Method>(found - kNames);
}

Setter flag_value(bool Serialization::* member) {
  return [member](Serialization& how, std::string_view value) { how.*member = yes_or_no(value); };
}

Setter text_value(std::string Serialization::* member) {
  return [member](Serialization& how, std::string_view value) { how.*member = value; };
}

Setter element_names(std::set<std::string> Serialization::* member) {
  return [member](Serialization& how, std::string_view value) {
    std::istringstream words{std::string(value)};
    for (std::string word; words >> word;) {
      if (!word.starts_with("Q{") && !is_qname(word)) refuse_value(word, "names of elements");
      (how.*member).insert(word.substr(word.starts_with("Q{}") ? 3 : 0));
    }
  };
}

const std::map<std::string_view, Setter>& setters() {
  using S = Serialization;
  using Value = std::string_view;
  // No result has maps with duplicate names, or XML 1.1's undeclared prefixes.
  const Setter without_effect = [](S&, Value value) { yes_or_no(value); };
  static const std::map<std::string_view, Setter> all = {
      {"allow-duplicate-names", without_effect},
      {"byte-order-mark", flag_value(&S::byte_order_mark)},
      {"cdata-section-elements", element_names(&S::cdata_elements)},
      {"doctype-public", text_value(&S::doctype_public)},
      {"doctype-system", text_value(&S::doctype_system)},
      {"encoding", text_value(&S::encoding)},
      {"escape-uri-attributes", flag_value(&S::escapes_uris)},
      {"html-version", text_value(&S::html_version)},
      {"include-content-type", flag_value(&S::includes_content_type)},
      {"indent", flag_value(&S::indent)},
      {"item-separator", [](S& how, Value value) { how.item_separator = value; }},
      {"json-node-output-method",
       [](S& how, Value value) {
         how.json_node_method = method_named(value);
         if (how.json_node_method > Serialization::Method::Text) {
           refuse_value(value, "xml, xhtml, html or text");
         }
       }},
      {"media-type", text_value(&S::media_type)},
      {"method", [](S& how, Value value) { how.method = method_named(value); }},
      {"normalization-form", text_value(&S::normalization_form)},
      {"omit-xml-declaration", flag_value(&S::omits_declaration)},
      {"standalone",
       [](S& how, Value value) {
         how.standalone = value == "omit" ? std::nullopt : std::optional(yes_or_no(value));
       }},
      {"suppress-indentation", element_names(&S::unindented_elements)},
      {"undeclare-prefixes", without_effect},
      {"version", text_value(&S::version)}};
  return all;
}

std::string json_string(std::string_view value, const Serialization& how) {
  static constexpr std::string_view kEscaped = "\"\\/\b\f\n\r\t";
  OutputEncoding encoding(how.encoding);
  std::string quoted = "\"";
  for (size_t next = 0; next < value.size();) {
    const size_t start = next;
    const char32_t character = next_character(value, next);
    const size_t known =
        character < 0x80 ? kEscaped.find(static_cast<char>(character)) : kEscaped.npos;
    if (known != kEscaped.npos) {
      quoted += {'\\', "\"\\/bfnrt"[known]};
    } else if (character >= 0x20 && (character < 0x7F || character > 0x9F) &&
               encoding.has(value.substr(start, next - start))) {
      quoted += value.substr(start, next - start);
    } else if (character < 0x10000) {
      quoted += fmt::format("\\u{:04X}", uint32_t{character});
    } else {
      quoted += fmt::format("\\u{:04X}\\u{:04X}", 0xD7C0 + (character >> 10),
                            0xDC00 + (character & 0x3FF));
    }
  }
  return quoted + '"';
}

std::string as_json(Items items, const Serialization& how) {
  if (items.size() > 1) raise("SERE0023", "JSON has one value, but the result has several items");
  if (items.empty()) return "null";
  const Item item = items[0];
  if (item.is_node()) return json_string(serialize(items, {.method = how.json_node_method}), how);
  if (is_floating(item.type()) && !std::isfinite(item.as_double())) {
    raise("SERE0020", fmt::format("JSON has no number {}", string_value(item)));
  }
  const bool is_bare = is_numeric(item.type()) || item.type() == Type::Boolean;
  return is_bare ? std::string(string_value(item)) : json_string(string_value(item), how);
}

/// As `1.5e0`: the shortest digits that give the number again.
std::string scientific(double value) {
  for (int digits = 1;; ++digits) {
    const std::string written = fmt::format("{:.{}e}", value, digits);
    if (std::strtod(written.c_str(), nullptr) != value) continue;
    const size_t exponent = written.find('e') + 1;
    return written.substr(0, exponent) + std::to_string(std::stoi(written.substr(exponent)));
  }
}

std::string as_adaptive(Item item, const Serialization& how) {
  if (item.is_node() && node_kind(item) == NodeKind::Attribute) {
    const Item value = Item::string(string_value(item));
    return fmt::format("{}=\"{}\"", node_name(item).lexical(),
                       boost::replace_all_copy(serialize({&value, 1}), "\"", "&quot;"));
  }
  if (item.is_node()) {
    Serialization as_xml = how;
    as_xml.method = Serialization::Method::Xml;
    return write_markup({&item, 1}, as_xml);
  }
  const Type type = item.type();
  if (is_textual(type)) return display(item.retyped(Type::String));
  if (type == Type::QName) {
    return fmt::format("Q{{{}}}{}", item.as_qname().uri(), item.as_qname().local());
  }
  if (type == Type::Double && std::isfinite(item.as_double())) return scientific(item.as_double());
  if (is_numeric(type) && type != Type::Float) return std::string(string_value(item));
  if (type == Type::DayTimeDuration || type == Type::YearMonthDuration) {
    return fmt::format("xs:duration(\"{}\")", string_value(item));
  }
  return display(item);
}

std::string by_method(Items items, const Serialization& how) {
  if (std::ranges::any_of(items, &Item::is_tuple)) refuse_tuple();
  if (how.method == Serialization::Method::Json) return as_json(items, how);
  if (how.method != Serialization::Method::Adaptive) return write_markup(items, how);
  std::string all;
  for (const Item& item : items) {
    if (&item != items.data()) all += how.item_separator.value_or("\n");
    all += as_adaptive(item, how);
  }
  return all;
}

}  // namespace

bool Serialization::has_parameter(std::string_view name) { return setters().contains(name); }

bool Serialization::takes_names(std::string_view name) {
  return name == "cdata-section-elements" || name == "suppress-indentation";
}

void Serialization::set(std::string_view name, std::string_view value) {
  if (name == "parameter-document") raise("XQST0119", "not supported: parameter documents");
  if (!has_parameter(name)) {
    std::vector<std::string> known;
    for (const auto& entry : setters()) known.emplace_back(entry.first);
    raise("XQST0109",
          fmt::format("unknown output parameter '{}'{}", name, suggestion(name, known)));
  }
  setters().at(name)(*this, name == "item-separator" ? value : trim_space(value));
}

std::string serialize(Items items, const Serialization& how) {
  const std::string written = by_method(items, how);
  if (how.normalization_form == "none") return written;
  Sequence arguments[] = {{Item::string(written)}, {Item::string(how.normalization_form)}};
  DynamicContext context;
  Sequence normalized;
  try {
    find_builtin("normalize-unicode", 2)->call(arguments, context, normalized);
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    raise("SESU0011", error.message());
  }
  return std::string(normalized[0].text());
}

std::string encoded(const std::string& text, const Serialization& how) {
  // iconv begins UTF-16 with a mark itself.
  const bool is_marked = how.byte_order_mark && OutputEncoding::is_utf8(how.encoding);
  return OutputEncoding(how.encoding).convert(is_marked ? "\xEF\xBB\xBF" + text : text);
}

}  // namespace xqopt

#include "runtime/serialize/markup_writer.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/document/document.h"
#include "runtime/serialize/output_encoding.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

constexpr std::string_view kXhtmlNamespace = "http://www.w3.org/1999/xhtml";

// Lists of HTML's names, each between spaces.
constexpr std::string_view kVoidElements =
    " area base basefont br col embed frame hr img input isindex keygen link meta param source "
    "track wbr ";
constexpr std::string_view kInlineElements =
    " a abbr acronym applet b bdo big br button cite code dfn em font i iframe img input ins del "
    "kbd "
    "label map mark object q s samp select small span strike strong sub sup textarea time tt u "
    "var ";
constexpr std::string_view kPreformattedElements = " pre script style textarea title ";
constexpr std::string_view kUriAttributes =
    " action archive background cite classid codebase data formaction href icon longdesc manifest "
    "poster profile src usemap ";
constexpr std::string_view kBooleanAttributes =
    " async autofocus autoplay checked compact controls declare defer disabled hidden ismap loop "
    "multiple nohref noresize noshade nowrap open readonly required reversed selected ";

std::string in_small_letters(std::string_view name) {
  std::string small(name);
  std::ranges::transform(small, small.begin(), [](unsigned char c) { return std::tolower(c); });
  return small;
}

bool is_among(std::string_view name, std::string_view list) {
  return list.find(" " + in_small_letters(name) + " ") != list.npos;
}

std::string percent_encoded(std::string_view uri) {
  std::string escaped;
  for (const unsigned char byte : uri) {
    escaped += byte < 0x20 || byte > 0x7E ? fmt::format("%{:02X}", byte)
                                          : std::string(1, static_cast<char>(byte));
  }
  return escaped;
}

class MarkupWriter {
 public:
  explicit MarkupWriter(const Serialization& how)
      : how_(how),
        encoding_(how.encoding),
        is_html_(how.method == Serialization::Method::Html),
        is_xhtml_(how.method == Serialization::Method::Xhtml),
        is_text_(how.method == Serialization::Method::Text) {}

  std::string write(Items items) {
    if (!is_html_ && !is_text_) write_declaration();
    const bool indents = how_.indent && !is_text_ && std::ranges::none_of(items, [](Item item) {
                           return !item.is_node() || node_kind(item) == NodeKind::Text;
                         });
    for (const Item& item : items) {
      // The plain serializer has the error for an attribute on its own.
      if (item.is_node() && node_kind(item) == NodeKind::Attribute) serialize({&item, 1});
      if (&item != items.data() && how_.item_separator) {
        write_text(*how_.item_separator);
      } else if (&item != items.data() && !item.is_node() && !(&item - 1)->is_node()) {
        out_ += ' ';
      }
      if (!item.is_node()) {
        write_text(string_value(item));
      } else if (!is_text_) {
        write_node(item.document(), item.pre(), {.indents = indents, .is_outermost = true});
      } else if (node_kind(item) < NodeKind::Comment) {
        out_ += string_value(item);
      }
    }
    return std::move(out_);
  }

 private:
  /// Where a node stands.
  struct Place {
    size_t depth = 0;
    bool indents = false;
    bool is_outermost = false;
    bool is_raw = false;  ///< In a script or a style of HTML.
    bool is_cdata = false;
  };

  void write_declaration() {
    if (how_.omits_declaration && how_.standalone) {
      raise("SEPM0009", "'standalone' needs an XML declaration; set omit-xml-declaration to no");
    }
    if (how_.omits_declaration) return;
    const std::string version = how_.version.empty() ? "1.0" : how_.version;
    if (version != "1.0" && version != "1.1") raise("SESU0013", "there is no XML " + version);
    out_ += fmt::format(R"(<?xml version="{}" encoding="{}"{}?>)", version, how_.encoding,
                        !how_.standalone   ? ""
                        : *how_.standalone ? R"( standalone="yes")"
                                           : R"( standalone="no")");
  }

  void write_doctype(Name root) {
    const std::string& version =
        is_html_ && how_.html_version.empty() ? how_.version : how_.html_version;
    const bool is_html5 =
        (is_html_ && version.empty()) || ((is_html_ || is_xhtml_) && version.starts_with('5'));
    const auto quoted = [](const std::string& id) {
      return id.empty() ? "" : fmt::format(" {0}{1}{0}", id.find('"') == id.npos ? '"' : '\'', id);
    };
    if (!how_.doctype_system.empty() || (is_html_ && !how_.doctype_public.empty())) {
      out_ += fmt::format("<!DOCTYPE {} {}{}{}>\n", is_html_ ? "html" : root.lexical(),
                          how_.doctype_public.empty() ? "SYSTEM" : "PUBLIC",
                          quoted(how_.doctype_public), quoted(how_.doctype_system));
    } else if (is_html5 && is_html_element(root, " html ")) {
      out_ += "<!DOCTYPE html>\n";
    }
  }

  bool is_of_html(Name name) const {
    return (is_html_ || is_xhtml_) && (name.uri() == kXhtmlNamespace || name.uri().empty());
  }
  bool is_html_element(Name name, std::string_view list) const {
    return is_of_html(name) && is_among(name.local(), list);
  }

  /// Writes the characters in `escaped`, control characters and those that the encoding lacks as
  /// references.
  void write_escaped(std::string_view text, std::string_view escaped) {
    for (size_t next = 0; next < text.size();) {
      const size_t start = next;
      const char32_t character = next_character(text, next);
      const std::string_view bytes = text.substr(start, next - start);
      const bool is_control = (character >= 0x7F && character <= 0x9F) || character == 0x2028;
      if (!is_control && escaped.find(bytes) == escaped.npos && encoding_.has(bytes)) {
        out_ += bytes;
        continue;
      }
      static constexpr std::string_view kEntities[] = {"&lt;", "&gt;", "&amp;", "&quot;"};
      const size_t entity = std::string_view("<>&\"").find(bytes);
      out_ += entity != text.npos ? std::string(kEntities[entity])
                                  : fmt::format("&#x{:X};", uint32_t{character});
    }
  }

  void write_text(std::string_view text) {
    if (is_text_) {
      out_ += text;
    } else {
      write_escaped(text, "<>&\r");
    }
  }

  void write_cdata(std::string_view text) {
    bool is_open = false;
    for (size_t next = 0; next < text.size();) {
      const size_t start = next;
      next_character(text, next);
      const std::string_view bytes = text.substr(start, next - start);
      const bool fits = encoding_.has(bytes) && bytes != "\r";
      if (is_open && (!fits || (bytes == ">" && out_.ends_with("]]")))) {
        out_ += "]]>";
        is_open = false;
      }
      if (fits && !std::exchange(is_open, true)) out_ += "<![CDATA[";
      fits ? void(out_ += bytes) : write_text(bytes);
    }
    if (is_open) out_ += "]]>";
  }

  void write_attribute(std::string_view name, std::string_view value, bool is_of_html_element) {
    out_ += fmt::format(" {}", name);
    const bool is_html = is_html_ && is_of_html_element;
    if (is_html && is_among(name, kBooleanAttributes) &&
        in_small_letters(value) == in_small_letters(name)) {
      return;
    }
    const bool is_uri = is_of_html_element && how_.escapes_uris && is_among(name, kUriAttributes);
    out_ += "=\"";
    write_escaped(is_uri ? percent_encoded(value) : std::string(value),
                  is_html ? "&\"" : "<>&\"\r\n\t");
    out_ += '"';
  }

  void write_namespaces(const Document& document, Pre element, bool is_outermost) {
    std::vector<NamespaceBinding> own;
    if (is_outermost) {
      own = document.in_scope_namespaces(element);
    } else if (document.uses_namespaces()) {
      document.append_own_namespaces(element, own);
    }
    for (const NamespaceBinding& binding : own) {
      const auto outer = std::ranges::find(bindings_.rbegin(), bindings_.rend(), binding.prefix,
                                           &NamespaceBinding::prefix);
      const bool is_known = (outer == bindings_.rend() ? "" : outer->uri) == binding.uri;
      if (is_known || (binding.uri.empty() && !binding.prefix.empty())) continue;
      bindings_.push_back(binding);
      write_attribute(binding.prefix.empty() ? "xmlns" : fmt::format("xmlns:{}", binding.prefix),
                      binding.uri, false);
    }
  }

  void start_line(const Place& place) {
    if (place.indents && !out_.empty()) out_ += "\n" + std::string(2 * place.depth, ' ');
  }

  /// White space may be added only where it is no part of any text.
  bool may_indent_within(const Document& document, Pre parent) const {
    static const Name space = Name::parse("xml:space");
    const bool is_element = document.kind(parent) == NodeKind::Element;
    if (is_element) {
      const Name name = document.name(parent);
      const Pre setting = document.find_attribute(parent, space);
      if ((setting != Document::kNone && document.string_value(setting) == "preserve") ||
          how_.unindented_elements.contains(name.expanded().text()) ||
          is_html_element(name, kPreformattedElements)) {
        return false;
      }
    }
    for (Pre child = document.first_child(parent); child < document.end(parent);
         child = document.end(child)) {
      const NodeKind kind = document.kind(child);
      if ((kind == NodeKind::Text && !trim_space(document.string_value(child)).empty()) ||
          (kind == NodeKind::Element && is_html_element(document.name(child), kInlineElements))) {
        return false;
      }
    }
    return true;
  }

  /// A head's own statement of the content type gives way to the true one.
  bool states_content_type(const Document& document, Pre node) const {
    static const Name equivalent = Name::parse("http-equiv");
    if (document.kind(node) != NodeKind::Element ||
        !is_html_element(document.name(node), " meta ")) {
      return false;
    }
    const Pre attribute = document.find_attribute(node, equivalent);
    return attribute != Document::kNone &&
           is_among(trim_space(document.string_value(attribute)), " content-type ");
  }

  /// Says whether they were put on lines of their own.
  bool write_children(const Document& document, Pre parent, Place place, bool adds_content_type) {
    const size_t before = out_.size();
    const bool has_only_text = document.size(parent) > 0 &&
                               document.first_child(parent) + 1 == document.end(parent) &&
                               document.kind(document.end(parent) - 1) == NodeKind::Text;
    place.indents = place.indents && !has_only_text && may_indent_within(document, parent);
    if (adds_content_type) {
      start_line(place);
      out_ += R"(<meta http-equiv="Content-Type")";
      write_attribute("content", fmt::format("{}; charset={}", how_.media_type, how_.encoding),
                      false);
      out_ += is_html_ ? ">" : " />";
    }
    for (Pre child = document.first_child(parent); child < document.end(parent);
         child = document.end(child)) {
      const bool is_layout = place.indents && document.kind(child) == NodeKind::Text;
      if (is_layout || (adds_content_type && states_content_type(document, child))) continue;
      write_node(document, child, place);
    }
    return place.indents && out_.size() > before;
  }

  void write_element(const Document& document, Pre element, const Place& place) {
    const Name name = document.name(element);
    if (!std::exchange(has_root_, true)) write_doctype(name);
    const size_t outer_bindings = bindings_.size();
    out_ += fmt::format("<{}", name.lexical());
    write_namespaces(document, element, place.is_outermost);
    const Pre first_child = document.first_child(element);
    for (Pre attribute = element + 1; attribute < first_child; ++attribute) {
      write_attribute(document.name(attribute).lexical(), document.string_value(attribute),
                      is_of_html(name));
    }
    const bool is_empty = first_child == document.end(element);
    if (is_empty && !is_of_html(name)) {
      out_ += "/>";
    } else if (is_empty && is_html_element(name, kVoidElements)) {
      out_ += is_html_ ? ">" : " />";
    } else {
      out_ += '>';
      const Place inner{.depth = place.depth + 1,
                        .indents = place.indents,
                        .is_raw = is_html_ && is_html_element(name, " script style "),
                        .is_cdata = how_.cdata_elements.contains(name.expanded().text()) &&
                                    !(is_html_ && is_of_html(name))};
      const bool adds_content_type = how_.includes_content_type && is_html_element(name, " head ");
      if (write_children(document, element, inner, adds_content_type)) start_line(place);
      out_ += fmt::format("</{}>", name.lexical());
    }
    bindings_.resize(outer_bindings);
  }

  void write_node(const Document& document, Pre node, const Place& place) {
    check_stack();
    const NodeKind kind = document.kind(node);
    if (kind == NodeKind::Document) {
      write_children(document, node, place, false);
      return;
    }
    start_line(place);
    if (kind == NodeKind::Element) return write_element(document, node, place);
    const std::string_view value = document.string_value(node);
    if (kind == NodeKind::Comment) {
      out_ += fmt::format("<!--{}-->", value);
    } else if (kind == NodeKind::ProcessingInstruction) {
      if (is_html_ && value.find('>') != value.npos) {
        raise("SERE0015", "in HTML, a processing instruction cannot hold '>'");
      }
      out_ += fmt::format("<?{}{}{}{}", document.name(node).local(), value.empty() ? "" : " ",
                          value, is_html_ ? ">" : "?>");
    } else if (place.is_raw) {
      out_ += value;
    } else {
      place.is_cdata ? write_cdata(value) : write_text(value);
    }
  }

  const Serialization& how_;
  OutputEncoding encoding_;
  bool is_html_;
  bool is_xhtml_;
  bool is_text_;
  bool has_root_ = false;
  std::string out_;
  std::vector<NamespaceBinding> bindings_;  // Those that the open tags declare.
};

}  // namespace

std::string write_markup(Items items, const Serialization& how) {
  return MarkupWriter(how).write(items);
}

}  // namespace xqopt

#include "runtime/serialize/serializer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "runtime/base/error.h"
#include "runtime/value/atomize.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

using TextSink = std::function<void(std::string_view)>;

enum Escaping : uint8_t { kInText = 1, kInAttribute = 2 };

constexpr auto kNeedsEscape = [] {
  std::array<uint8_t, 256> table{};
  // The last two bytes may start a character that is_unsafe().
  for (const unsigned char c : std::string_view("<>&\r\x7F\xC2\xE2")) {
    table[c] = kInText | kInAttribute;
  }
  for (const unsigned char c : std::string_view("\"\n\t")) table[c] = kInAttribute;
  return table;
}();

/// Among what the table marks: ASCII, control characters, and a line separator that some parsers
/// would turn into a line feed.
bool is_unsafe(char32_t character) { return character < 0xA0 || character == 0x2028; }

std::string escape_of(char32_t character) {
  switch (character) {
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '&': return "&amp;";
    case '"': return "&quot;";
    default: return fmt::format("&#x{:X};", static_cast<uint32_t>(character));
  }
}

class XmlWriter {
 public:
  explicit XmlWriter(const TextSink& sink) : sink_(sink) {}

  void items(Items items) {
    bool after_atomic = false;
    std::string text;
    for (const Item item : items) {
      if (item.is_node()) {
        tree(item.document(), item.pre());
      } else {
        if (after_atomic) write(' ');
        text.clear();
        append_string_value(text, item);
        write_escaped(text, kInText);
      }
      after_atomic = !item.is_node();
    }
    flush();
  }

 private:
  static constexpr size_t kBufferSize = 64 << 10;

  struct OpenElement {
    Pre end;
    std::string_view name;
    size_t outer_bindings;
  };

  void flush() {
    if (used_ > 0) sink_({buffer_.get(), std::exchange(used_, 0)});
  }

  void write(char c) {
    if (used_ == kBufferSize) flush();
    buffer_[used_++] = c;
  }

  void write(std::string_view text) {
    if (text.size() > kBufferSize - used_) {
      flush();
      if (text.size() > kBufferSize) return sink_(text);
    }
    if (!text.empty()) std::memcpy(buffer_.get() + used_, text.data(), text.size());
    used_ += text.size();
  }

  void write_escaped(std::string_view text, Escaping place) {
    const auto needs = [&](size_t i) { return kNeedsEscape[static_cast<unsigned char>(text[i])]; };
    size_t written = 0;
    for (size_t i = 0; i < text.size(); ++i) {
      while (i + 4 < text.size() &&
             ((needs(i) | needs(i + 1) | needs(i + 2) | needs(i + 3)) & place) == 0) {
        i += 4;
      }
      if ((needs(i) & place) == 0) continue;
      size_t next = i;
      const char32_t character = next_character(text, next);
      if (!is_unsafe(character)) continue;
      write(text.substr(written, i - written));
      write(escape_of(character));
      written = next;
    }
    write(text.substr(written));
  }

  void write_value(std::string_view value) {
    write("=\"");
    write_escaped(value, kInAttribute);
    write('"');
  }

  void declare(const NamespaceBinding& binding) {
    const auto visible = std::find_if(bindings_.rbegin(), bindings_.rend(), [&](const auto& outer) {
      return outer.prefix == binding.prefix;
    });
    if ((visible == bindings_.rend() ? "" : visible->uri) == binding.uri) return;
    if (binding.uri.empty() && !binding.prefix.empty()) return;  // XML 1.0 cannot undeclare it.
    bindings_.push_back(binding);
    write(binding.prefix.empty() ? " xmlns" : " xmlns:");
    write(binding.prefix);
    write_value(binding.uri);
  }

  /// Returns the position after the attributes.
  Pre start_tag(const Document& document, Pre element, bool outermost) {
    const OpenElement opened{document.end(element), document.name(element).lexical(),
                             bindings_.size()};
    write('<');
    write(opened.name);
    if (document.uses_namespaces()) {
      own_.clear();
      if (outermost) {
        own_ = document.in_scope_namespaces(element);
      } else {
        document.append_own_namespaces(element, own_);
      }
      for (const NamespaceBinding& binding : own_) declare(binding);
    }
    Pre pre = element + 1;
    for (; pre < opened.end && document.kind(pre) == NodeKind::Attribute; ++pre) {
      write(' ');
      write(document.name(pre).lexical());
      write_value(document.string_value(pre));
    }
    if (pre == opened.end) {
      write("/>");
      bindings_.resize(opened.outer_bindings);
    } else {
      write('>');
      open_.push_back(opened);
    }
    return pre;
  }

  void leaf(const Document& document, Pre pre) {
    const NodeKind kind = document.kind(pre);
    if (kind == NodeKind::Document) return;
    const std::string_view value = document.string_value(pre);
    if (kind == NodeKind::Text) return write_escaped(value, kInText);
    write(kind == NodeKind::Comment ? fmt::format("<!--{}-->", value)
                                    : fmt::format("<?{}{}{}?>", document.name(pre).local(),
                                                  value.empty() ? "" : " ", value));
  }

  void tree(const Document& document, Pre root) {
    for (Pre pre = root; pre < document.end(root);) {
      if (document.kind(pre) == NodeKind::Element) {
        pre = start_tag(document, pre, pre == root);
      } else {
        leaf(document, pre++);
      }
      for (; !open_.empty() && open_.back().end == pre; open_.pop_back()) {
        write("</");
        write(open_.back().name);
        write('>');
        bindings_.resize(open_.back().outer_bindings);
      }
    }
  }

  const TextSink& sink_;
  std::unique_ptr<char[]> buffer_{new char[kBufferSize]};
  size_t used_ = 0;
  std::vector<OpenElement> open_;
  std::vector<NamespaceBinding> bindings_;  // Those that the open tags declare.
  std::vector<NamespaceBinding> own_;
};

}  // namespace

void serialize(Items items, const std::function<void(std::string_view)>& sink) {
  for (const Item item : items) {
    if (item.is_tuple()) refuse_tuple();
    if (item.is_node() && node_kind(item) == NodeKind::Attribute) {
      raise("SENR0001", fmt::format("the result holds the {} outside any element; write data(...) "
                                    "for its value",
                                    describe(item)));
    }
  }
  XmlWriter(sink).items(items);
}

std::string serialize(Items items) {
  std::string text;
  serialize(items, [&](std::string_view block) { text += block; });
  return text;
}

std::string display(Item item) {
  if (item.is_tuple()) return describe(item);
  const auto quoted = [&] {
    std::string text = "\"";
    for (const char c : string_value(item)) text.append(c == '"' ? 2 : 1, c);
    return text + '"';
  };
  if (item.is_node()) {
    switch (node_kind(item)) {
      case NodeKind::Attribute: return fmt::format("{}={}", node_name(item).lexical(), quoted());
      case NodeKind::Text: return fmt::format("text {{{}}}", quoted());
      case NodeKind::Document: return fmt::format("document {{{}}}", serialize({&item, 1}));
      default: return serialize({&item, 1});
    }
  }
  if (item.type() == Type::String) return quoted();
  if (item.type() == Type::Integer) return std::string(string_value(item));
  if (item.type() == Type::Boolean) return fmt::format("{}()", string_value(item));
  return fmt::format("{}({})", type_name(item.type()), quoted());
}

}  // namespace xqopt

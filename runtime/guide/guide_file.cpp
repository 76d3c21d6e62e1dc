#include "runtime/guide/guide_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "runtime/base/error.h"
#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

constexpr std::string_view kFormatTarget = "xqopt-guide";
/// Deeper classes are indented no further, so that a file's size is linear in its classes.
constexpr uint32_t kDeepestIndent = 40;

std::string escape_attribute(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (std::string_view("&<\"\t\n\r").find(character) == std::string_view::npos) {
      escaped += character;
    } else {
      escaped += fmt::format("&#{};", int{character});
    }
  }
  return escaped;
}

std::string start_tag(const Guide& guide, ClassId id) {
  const GuideClass& each = guide[id];
  const std::string name = id == 0 ? guide.document : each.name ? each.name.text() : "";
  return fmt::format(R"(<node guide="{}" count="{}" min="{}" max="{}" kind="{}"{}{}>)", id,
                     each.count, each.min, each.max, kind_number(each.kind),
                     name.empty() ? "" : fmt::format(" name=\"{}\"", escape_attribute(name)),
                     each.children.empty() ? "/" : "");
}

std::optional<std::string_view> attribute_named(std::span<const XmlAttribute> attributes,
                                                std::string_view name) {
  for (const XmlAttribute& attribute : attributes) {
    if (attribute.name.lexical() == name) return attribute.value;
  }
  return std::nullopt;
}

/// Collects the classes of a guide file under the numbers that the file gives them.
class GuideFileReader {
 public:
  explicit GuideFileReader(std::string path) : path_(std::move(path)) {}

  void open(Name element, std::span<const XmlAttribute> attributes) {
    if (element.lexical() != "node") fail(fmt::format("<{}> is no <node>", element.lexical()));
    const uint64_t id = number(attributes, "guide");
    place_ = fmt::format("class {}: ", id);
    const uint64_t kind = number(attributes, "kind");
    if (kind < 1 || kind > 6 || (kind == 6) != open_.empty()) {
      fail("kind must be 6 for the outermost node, and 1 to 5 for the others");
    }
    Entry entry{open_.empty() ? id : open_.back(),
                {.kind = static_cast<NodeKind>(kind % 6),
                 .count = number(attributes, "count"),
                 .min = number(attributes, "min"),
                 .max = number(attributes, "max")}};
    const std::string_view name = attribute_named(attributes, "name").value_or("");
    if (open_.empty()) {
      document_ = name;
      if (entry.read.count != 1) fail("there is one document node");
      entry.read.min = entry.read.max = 1;
    } else {
      if (kind != 3 && kind != 4) entry.read.name = parse_name(name);
      check_against_parent(id, entry);
    }
    if (!entries_.emplace(id, entry).second) fail("the number is used twice");
    open_.push_back(id);
    place_.clear();
  }

  void close() { open_.pop_back(); }

  /// Numbers the classes from 0 without gaps, in the order of the file's numbers.
  Guide finish() const {
    Guide guide{document_, {}};
    std::map<uint64_t, ClassId> renumbered;
    for (const auto& [number, entry] : entries_) {
      const ClassId id = renumbered[number] = guide.classes.size();
      GuideClass& added = guide.classes.emplace_back(entry.read);
      if (id == 0) continue;
      added.parent = renumbered.at(entry.parent);
      added.level = guide[added.parent].level + 1;
      guide.classes[added.parent].children.push_back(id);
    }
    return guide;
  }

 private:
  struct Entry {
    uint64_t parent;
    GuideClass read;
  };

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error("", fmt::format("{} is not a valid guide: {}{}", path_, place_, cause));
  }

  uint64_t number(std::span<const XmlAttribute> attributes, std::string_view name) const {
    const std::optional<std::string_view> text = attribute_named(attributes, name);
    if (!text) fail(fmt::format("a node lacks the attribute {}", name));
    uint64_t value = 0;
    const char* const end = text->data() + text->size();
    const auto [stop, failure] = std::from_chars(text->data(), end, value);
    if (failure != std::errc() || stop != end || value > INT64_MAX) {
      fail(fmt::format("{} must be a whole number, not '{}'", name, *text));
    }
    return value;
  }

  Name parse_name(std::string_view text) const {
    try {
      if (!text.empty()) return Name::parse(text).expanded();
    } catch (const Error& error) {
      fail(error.message());
    }
    fail("it needs a name");
  }

  void check_against_parent(uint64_t id, const Entry& entry) {
    const GuideClass& parent = entries_.at(entry.parent).read;
    const GuideClass& own = entry.read;
    if (id <= entry.parent) fail("its number must be greater than its parent's");
    if (parent.kind != NodeKind::Element && parent.kind != NodeKind::Document) {
      fail("its parent is of a kind that has no children");
    }
    const uint64_t fewest = own.count / parent.count;
    const uint64_t most = fewest + (own.count % parent.count != 0 ? 1 : 0);
    if (own.count == 0 || own.min > fewest || own.max < most || own.max > own.count) {
      fail(fmt::format("count {} with min {} and max {} is impossible below {} parents", own.count,
                       own.min, own.max, parent.count));
    }
    if (!siblings_.emplace(entry.parent, make_tag(own.kind, own.name.id())).second) {
      fail("a sibling has the same kind and name");
    }
  }

  std::string path_;
  std::string place_;
  std::string document_;
  std::map<uint64_t, Entry> entries_;
  std::set<std::pair<uint64_t, NodeTag>> siblings_;
  std::vector<uint64_t> open_;
};

/// Builds the guide of what it reads, until the root element shows that to be a guide file.
class GuideLoader final : public XmlHandler {
 public:
  explicit GuideLoader(std::string path) : path_(std::move(path)) {}

  Guide finish() { return file_ ? file_->finish() : builder_.finish(path_); }

  void start_element(Name name, std::span<const XmlAttribute> attributes, Namespaces) override {
    if (!file_ && open_.size() == 1 && name.lexical() == "node" &&
        attribute_named(attributes, "guide") && attribute_named(attributes, "kind")) {
      file_.emplace(path_);
    }
    if (file_) return file_->open(name, attributes);
    open_.push_back(add(NodeKind::Element, name));
    for (const XmlAttribute& attribute : attributes) add(NodeKind::Attribute, attribute.name);
  }
  void end_element() override {
    in_text_ = false;
    file_ ? file_->close() : open_.pop_back();
  }
  void text(std::string_view) override {
    if (!in_text_) add(NodeKind::Text, {});
    in_text_ = true;
  }
  void comment(std::string_view) override { add(NodeKind::Comment, {}); }
  void processing_instruction(Name target, std::string_view value) override {
    add(NodeKind::ProcessingInstruction, target);
    if (target.lexical() != kFormatTarget || open_.size() > 1) return;
    if (value != fmt::format("format=\"{}\"", kShreddedFormat)) {
      throw Error("", fmt::format("{} has {}, but this xqopt reads guides of format {}", path_,
                                  value, kShreddedFormat));
    }
  }

 private:
  ClassId add(NodeKind kind, Name name) {
    in_text_ = false;
    return builder_.add(open_.back(), kind, name);
  }

  std::string path_;
  std::optional<GuideFileReader> file_;
  GuideBuilder builder_;
  std::vector<ClassId> open_ = {0};
  bool in_text_ = false;
};

}  // namespace

std::string name_in_guide(std::string_view file_name) {
  std::string name;
  for (size_t at = 0; at < file_name.size();) {
    const size_t start = at;
    const char32_t character = next_character(file_name, at);
    const std::string_view bytes = file_name.substr(start, at - start);
    const bool is_valid = is_xml_char(character) && (character != 0xFFFD || bytes.size() > 1);
    name += is_valid ? std::string(bytes) : percent_encode(bytes, [](char) { return false; });
  }
  return name;
}

std::string write_guide(const Guide& guide) {
  std::string text = fmt::format("<?{} format=\"{}\"?>\n", kFormatTarget, kShreddedFormat);
  std::vector<std::pair<ClassId, bool>> pending = {{0, false}};  // With true, the end tag.
  while (!pending.empty()) {
    const auto [id, is_end] = pending.back();
    pending.pop_back();
    text.append(2 * size_t{std::min(guide[id].level, kDeepestIndent)}, ' ');
    text += is_end ? "</node>" : start_tag(guide, id);
    text += '\n';
    const std::vector<ClassId>& children = guide[id].children;
    if (is_end || children.empty()) continue;
    pending.emplace_back(id, true);
    for (size_t left = children.size(); left > 0; --left) {
      pending.emplace_back(children[left - 1], false);
    }
  }
  return text;
}

Guide load_guide(const std::string& path, const XmlOptions& options) {
  GuideLoader loader(path);
  read_xml_file(path, loader, options);
  return loader.finish();
}

}  // namespace xqopt

#include "rules/engine/checking/irregularities.h"

#include <algorithm>

#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt::check {
namespace {

class Irregularities {
 public:
  Irregularities(const Hints& hints, const ValuePool& pool, Random& random)
      : hints_(hints),
        pool_(pool),
        random_(random),
        namespaces_(frequency()),
        other_nodes_(frequency()),
        texts_(frequency()),
        attributes_(frequency()) {}

  void visit(XmlNode& node) {
    for (XmlNode& child : node.children) {
      if (child.kind == NodeKind::Element) visit(child);
    }
    if (node.kind == NodeKind::Element) {
      if (random_.percent(namespaces_)) node.name = in_other_namespace(node.name, true);
      if (random_.percent(namespaces_ / 2)) add_attribute_in_namespace(node);
      if (random_.percent(attributes_)) add_special_attribute(node);
      if (random_.percent(texts_ / 2)) split_text(node);
      while (random_.percent(texts_)) insert(node, {NodeKind::Text, {}, loose_text()});
    }
    const size_t chance = node.kind == NodeKind::Document && other_nodes_ > 0 ? 50 : other_nodes_;
    while (random_.percent(chance)) insert(node, comment_or_instruction());
  }

 private:
  /// Each irregularity is missing from many documents, since it may keep a path from finding
  /// anything.
  size_t frequency() {
    constexpr size_t kPercents[] = {0, 0, 12, 25, 45};
    return random_.pick(kPercents);
  }

  void insert(XmlNode& parent, XmlNode child) {
    const auto at = static_cast<long>(random_.below(parent.children.size() + 1));
    parent.children.insert(parent.children.begin() + at, std::move(child));
  }

  /// The same local name under another prefix, in another namespace, or in none.
  Name in_other_namespace(Name name, bool may_lack_prefix) {
    std::string uri = random_.percent(75) ? "urn:n" : "urn:m";
    std::string prefix = may_lack_prefix && random_.percent(45) ? ""
                         : random_.percent(75)                  ? "p"
                                                                : "q";
    // A string of the plans may be what name() or namespace-uri() is compared with.
    if (!hints_.strings.empty() && random_.percent(50)) {
      const std::string& text = random_.pick(hints_.strings);
      const std::string head = text.substr(0, text.find(':'));
      if (is_ncname(head) && !head.starts_with("xml") && random_.percent(50)) {
        prefix = head;
      } else if (!text.empty() && std::ranges::all_of(text, [](char c) { return c > ' '; }) &&
                 is_valid_uri(text) && text != kXmlNamespace && text != kXmlnsNamespace) {
        uri = text;
      }
    }
    if (name.uri() == kXmlNamespace) return name;
    if (!name.uri().empty() && random_.percent(25)) return {"", "", name.local()};
    if (!name.uri().empty() && random_.percent(65)) uri = name.uri();
    return {uri, prefix, name.local()};
  }

  static void add_attribute(XmlNode& element, Name name, std::string value) {
    const bool has_it = std::ranges::any_of(element.children, [&](const XmlNode& child) {
      return child.kind == NodeKind::Attribute && child.name.expanded() == name.expanded();
    });
    if (!has_it) {
      element.children.insert(element.children.begin(),
                              {NodeKind::Attribute, name, std::move(value)});
    }
  }

  /// Beside one of the element's attributes, or in its place.
  void add_attribute_in_namespace(XmlNode& element) {
    if (element.children.empty()) return;
    const auto model =
        element.children.begin() + static_cast<long>(random_.below(element.children.size()));
    if (model->kind != NodeKind::Attribute) return;
    const Name name = model->name;
    const std::string value = model->value;
    if (random_.percent(50)) element.children.erase(model);
    add_attribute(element, in_other_namespace(name, false), value);
  }

  void add_special_attribute(XmlNode& element) {
    constexpr const char* kLanguages[] = {"en", "en-US", "EN", "de", ""};
    constexpr const char* kBases[] = {"http://e.example/a/b", "c/", "../d"};
    const auto in_xml = [](std::string_view local) { return Name(kXmlNamespace, "xml", local); };
    switch (random_.below(5)) {
      case 0: return add_attribute(element, in_xml("lang"), random_.pick(kLanguages));
      case 1: return add_attribute(element, in_xml("base"), random_.pick(kBases));
      case 2: return add_attribute(element, in_xml("id"), next_id());
      case 3: return add_attribute(element, Name("", "", "id"), random_.percent(50) ? "a" : "b");
      default:
        // An attribute with the name of its element, and an element with that of an attribute.
        if (element.name.local() != "xmlns") {
          add_attribute(element, Name("", "", element.name.local()), value());
        }
        insert(element,
               {NodeKind::Element, Name("", "", "k"), "", {{NodeKind::Text, {}, value()}}});
    }
  }

  /// The first two are strings that a pool may have.
  std::string next_id() {
    ++ids_;
    return ids_ == 1 ? "a" : ids_ == 2 ? "b" : "x" + std::to_string(ids_ - 2);
  }

  /// Leaves the string value as it is, in two text nodes.
  void split_text(XmlNode& element) {
    if (element.children.empty() || element.children.back().kind != NodeKind::Text) return;
    std::string& text = element.children.back().value;
    if (text.empty()) return;
    size_t first = 0;
    next_character(text, first);
    XmlNode rest{NodeKind::Text, {}, text.substr(first)};
    text.resize(first);
    element.children.push_back(comment_or_instruction());
    element.children.push_back(std::move(rest));
  }

  std::string value() { return pool_.text(pool_.text_domain(), random_); }

  std::string loose_text() {
    constexpr const char* kBlanks[] = {" ", "\n  ", "\t"};
    return random_.percent(50) ? random_.pick(kBlanks) : value();
  }

  XmlNode comment_or_instruction() {
    std::string text = value();
    // Neither can hold every text.
    if (text.find("--") != std::string::npos || text.ends_with('-') ||
        text.find("?>") != std::string::npos) {
      text = "x";
    }
    if (random_.percent(50)) return {NodeKind::Comment, {}, text};
    // A target is a name too, and name() does not tell it from an element's.
    std::string target = random_.percent(60) ? "a" : "p";
    if (!hints_.names.empty() && random_.percent(50)) {
      target = Name::parse(random_.pick(hints_.names)).local();
    }
    if (!hints_.strings.empty() && random_.percent(30)) target = random_.pick(hints_.strings);
    if (!is_ncname(target) || (target.size() == 3 && (target[0] == 'x' || target[0] == 'X'))) {
      target = "p";
    }
    return {NodeKind::ProcessingInstruction, Name("", "", target), text};
  }

  const Hints& hints_;
  const ValuePool& pool_;
  Random& random_;
  // The chance of each irregularity at an element of this document, in percent.
  size_t namespaces_;
  size_t other_nodes_;
  size_t texts_;
  size_t attributes_;
  size_t ids_ = 0;
};

}  // namespace

void add_irregularities(XmlNode& document, const Hints& hints, const ValuePool& pool,
                        Random& random) {
  Irregularities(hints, pool, random).visit(document);
}

}  // namespace xqopt::check

#include "tools/qt3/catalog.h"

#include <fnmatch.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "runtime/document/xml_reader.h"

namespace xqopt::qt3 {
namespace {

class ElementReader : public XmlHandler {
 public:
  static Element read(const std::string& path, std::string_view root_name) {
    ElementReader reader;
    reader.folder_ = path.substr(0, path.rfind('/') + 1);
    read_xml_file(path, reader);
    Element& root = reader.open_[0].children[0];
    if (root.name != root_name) throw Error("", path + " is no QT3 " + std::string(root_name));
    return std::move(root);
  }

  void start_element(Name name, std::span<const XmlAttribute> attributes,
                     Namespaces /*declared*/) override {
    if (open_.size() > kDeepest) throw LimitError("the catalog nests too deeply");
    Element& element = open_.emplace_back(Element{std::string(name.local())});
    for (const XmlAttribute& attribute : attributes) {
      const bool relative = attribute.name.local() == "file" && !attribute.value.starts_with('/');
      element.attributes.emplace(attribute.name.local(),
                                 (relative ? folder_ : "") + std::string(attribute.value));
    }
  }
  void end_element() override {
    Element done = std::move(open_.back());
    open_.pop_back();
    open_.back().children.push_back(std::move(done));
  }
  void text(std::string_view piece) override { open_.back().text += piece; }
  void comment(std::string_view /*value*/) override {}
  void processing_instruction(Name /*target*/, std::string_view /*value*/) override {}

 private:
  static constexpr size_t kDeepest = 100;

  std::string folder_;
  std::vector<Element> open_{1};
};

const Element* environment_of(const Element& test_case, const Element& set,
                              const Element& catalog) {
  static const Element empty;
  const Element* own = test_case.find("environment");
  if (own == nullptr) return &empty;
  if (!own->has("ref")) return own;
  const std::string wanted = (*own)["ref"];
  for (const Element* scope : {&set, &catalog}) {
    for (const Element& child : scope->children) {
      if (child.name == "environment" && child["name"] == wanted) return &child;
    }
  }
  return nullptr;
}

}  // namespace

std::string Element::operator[](std::string_view attribute) const {
  const auto found = attributes.find(attribute);
  return found == attributes.end() ? "" : found->second;
}

const Element* Element::find(std::string_view child) const {
  const auto found = std::ranges::find(children, child, &Element::name);
  return found == children.end() ? nullptr : &*found;
}

std::string Element::content() const { return has("file") ? read_file((*this)["file"]) : text; }

bool is_selected(const std::string& name, const std::vector<std::string>& patterns) {
  return patterns.empty() || std::ranges::any_of(patterns, [&](const std::string& pattern) {
           return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
         });
}

Catalog::Catalog(const std::string& path, const std::vector<std::string>& sets) {
  const Element& catalog = files_.emplace_back(ElementReader::read(path, "catalog"));
  for (const Element& entry : catalog.children) {
    if (entry.name != "test-set" || !is_selected(entry["name"], sets)) continue;
    const Element& set = files_.emplace_back(ElementReader::read(entry["file"], "test-set"));
    for (const Element& child : set.children) {
      if (child.name != "test-case") continue;
      cases_.push_back({child["name"], entry["name"], entry["file"], &child,
                        environment_of(child, set, catalog)});
    }
  }
}

}  // namespace xqopt::qt3

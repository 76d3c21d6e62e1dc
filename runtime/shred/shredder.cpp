#include "runtime/shred/shredder.h"

#include <algorithm>

#include "runtime/guide/guide_file.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

/// Numbers names as they first occur, and tells the sink of each.
class NameNumbers {
 public:
  explicit NameNumbers(RowSink& sink) : sink_(sink) {}

  int32_t operator()(Name name) {
    if (!name) return -1;
    if (name.id() >= numbers_.size()) numbers_.resize(size_t{name.id()} + 1, -1);
    int32_t& number = numbers_[name.id()];
    if (number < 0) sink_.name(number = next_++, name);
    return number;
  }

 private:
  RowSink& sink_;
  std::vector<int32_t> numbers_;
  int32_t next_ = 0;
};

/// Gives the sink each prefix of an element once.
void declare_once(RowSink& sink, int64_t pre, Namespaces bindings) {
  for (auto binding = bindings.begin(); binding != bindings.end(); ++binding) {
    if (std::find(bindings.begin(), binding, *binding) == binding) sink.declaration(pre, *binding);
  }
}

class Shredder final : public XmlHandler {
 public:
  explicit Shredder(RowSink& sink) : sink_(sink), names_(sink) {}

  Guide finish(const std::string& name) {
    open_.back().value = name;
    end_element();
    return guide_.finish(name);
  }

  void start_element(Name name, std::span<const XmlAttribute> attributes,
                     Namespaces declared) override {
    end_text();
    open_.push_back(next_row(NodeKind::Element, name));
    declare_once(sink_, open_.back().pre, declared);
    for (const XmlAttribute& attribute : attributes) {
      if (attribute.name == xml_id_) {
        add_leaf(NodeKind::Attribute, xml_id_, collapse_space(attribute.value));
      } else {
        add_leaf(NodeKind::Attribute, attribute.name, attribute.value);
      }
    }
  }

  void end_element() override {
    end_text();
    open_.back().size = next_pre_ - open_.back().pre - 1;
    sink_.node(open_.back());
    open_.pop_back();
  }

  void text(std::string_view piece) override { text_ += piece; }

  void comment(std::string_view value) override {
    end_text();
    add_leaf(NodeKind::Comment, {}, value);
  }

  void processing_instruction(Name target, std::string_view value) override {
    end_text();
    add_leaf(NodeKind::ProcessingInstruction, target, value);
  }

 private:
  NodeRow next_row(NodeKind kind, Name name) {
    const NodeRow& parent = open_.back();
    return {.pre = next_pre_++,
            .level = parent.level + 1,
            .parent = parent.pre,
            .kind = kind,
            .name = names_(name),
            .guide = guide_.add(parent.guide, kind, name)};
  }

  void add_leaf(NodeKind kind, Name name, std::string_view value) {
    NodeRow row = next_row(kind, name);
    row.value = value;
    sink_.node(row);
  }

  void end_text() {
    if (!text_.empty()) add_leaf(NodeKind::Text, {}, text_);
    text_.clear();
  }

  RowSink& sink_;
  NameNumbers names_;
  GuideBuilder guide_;
  const Name xml_id_ = Name::parse("xml:id");
  std::vector<NodeRow> open_ = {NodeRow()};
  std::string text_;
  int64_t next_pre_ = 1;
};

}  // namespace

Guide shred_file(const std::string& path, const std::string& name, RowSink& sink,
                 const XmlOptions& options) {
  Shredder shredder(sink);
  read_xml_file(path, shredder, options);
  return shredder.finish(name_in_guide(name));
}

}  // namespace xqopt

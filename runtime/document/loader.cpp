#include "runtime/document/loader.h"

#include <sys/stat.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "runtime/base/error.h"
#include "runtime/document/huge_pages.h"
#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt {

/// Fills a store from events. The text nodes lie side by side in one block, apart from all other
/// values, so that an element's string value is the slice between its start and its end.
class DocumentLoader final : public XmlHandler {
 public:
  /// `expected_bytes` sizes the first blocks. Memory that is never written costs nothing.
  DocumentLoader(const std::string& uri, size_t expected_bytes) : document_(new Document(false)) {
    document_->uri_ = uri;
    document_->start_tree(uri);
    expected_bytes = std::min(expected_bytes, kLargestBlock);
    document_->reserve(expected_bytes / 16);
    text_ = new_block(expected_bytes + 1);
    open(make_tag(NodeKind::Document, 0));
  }

  DocumentPtr finish() {
    end_element();
    return std::move(document_);
  }

  void start_element(Name name, std::span<const XmlAttribute> attributes,
                     Namespaces declared) override {
    Document& document = *document_;
    open(make_tag(NodeKind::Element, name.id()));
    for (const NamespaceBinding& binding : declared) {
      document.declarations_.push_back({open_, binding});
      document.uses_namespaces_ = true;
    }
    for (const XmlAttribute& attribute : attributes) {
      const Pre pre = attribute.name == xml_id_
                          ? add_leaf(NodeKind::Attribute, xml_id_, collapse_space(attribute.value))
                          : add_leaf(NodeKind::Attribute, attribute.name, attribute.value);
      if (attribute.role == XmlAttribute::Role::Id) document.ids_.push_back(pre);
      if (attribute.role == XmlAttribute::Role::Idref) document.idrefs_.push_back(pre);
    }
  }

  void end_element() override {
    Document& document = *document_;
    document.sizes_[open_] = document.count_ - open_ - 1;
    document.lengths_[open_] = open_ < first_in_block_
                                   ? Document::kScattered
                                   : static_cast<uint32_t>(text_.next - document.values_[open_]);
    open_ = document.parent(open_);
    --level_;
    in_text_ = false;
  }

  void text(std::string_view piece) override {
    Document& document = *document_;
    if (!in_text_) {
      document.append(make_tag(NodeKind::Text, 0), open_, level_, {text_.next, text_.next});
    }
    in_text_ = true;
    if (piece.size() > text_.room()) continue_text_in_new_block(piece.size());
    text_.write(piece);
    document.lengths_[document.count_ - 1] += static_cast<uint32_t>(piece.size());
  }

  void comment(std::string_view value) override { add_leaf(NodeKind::Comment, {}, value); }

  void processing_instruction(Name target, std::string_view value) override {
    add_leaf(NodeKind::ProcessingInstruction, target, value);
  }

 private:
  static constexpr size_t kLargestBlock = size_t{1} << 31;

  struct Block {
    char* next = nullptr;
    char* end = nullptr;
    size_t size = 0;

    size_t room() const { return end - next; }
    std::string_view write(std::string_view bytes) {
      std::memcpy(next, bytes.data(), bytes.size());
      return {std::exchange(next, next + bytes.size()), bytes.size()};
    }
  };

  Block new_block(size_t size) {
    char* memory = document_->text_blocks_.emplace_back(new char[size]).get();
    prefer_huge_pages(memory, size);
    return {memory, memory + size, size};
  }

  Block next_block(const Block& full, size_t needed) {
    if (needed > kLargestBlock) throw LimitError("a text in the document is longer than 2 GB");
    return new_block(std::min(std::max({full.size * 2, needed, size_t{256}}), kLargestBlock));
  }

  void continue_text_in_new_block(size_t more) {
    const Pre pre = document_->count_ - 1;
    const std::string_view so_far = document_->string_value(pre);
    text_ = next_block(text_, so_far.size() + more);
    document_->set_value(pre, text_.write(so_far));
    first_in_block_ = pre;
  }

  void open(NodeTag tag) {
    open_ = document_->append(tag, open_, level_++, {text_.next, text_.next});
    in_text_ = false;
  }

  Pre add_leaf(NodeKind kind, Name name, std::string_view value) {
    in_text_ = false;
    if (value.size() > others_.room()) others_ = next_block(others_, value.size());
    return document_->append(make_tag(kind, name.id()), open_, level_,
                             value.empty() ? "" : others_.write(value));
  }

  std::shared_ptr<Document> document_;
  const Name xml_id_ = Name::parse("xml:id");
  Block text_;
  Block others_;
  Pre first_in_block_ = 0;  // The text of an element before this node began in an earlier block.
  Pre open_ = Document::kNone;
  uint32_t level_ = 0;
  bool in_text_ = false;
};

DocumentPtr load_document(const std::string& path, const XmlOptions& options,
                          const std::string& uri) {
  struct stat status{};
  const size_t size = ::stat(path.c_str(), &status) == 0 ? status.st_size : 0;
  DocumentLoader loader(uri.empty() && path != "-" ? file_uri(path) : uri, size);
  read_xml_file(path, loader, options);
  return loader.finish();
}

DocumentPtr parse_document(std::string_view bytes, const std::string& uri,
                           const XmlOptions& options) {
  DocumentLoader loader(uri, bytes.size());
  read_xml_text(bytes, uri.empty() ? "<xml>" : file_path(uri).value_or(uri), loader, options);
  return loader.finish();
}

}  // namespace xqopt

#include "runtime/document/sax_reader.h"

namespace xqopt {

Name SaxReader::name_of(const xmlChar* local, const xmlChar* prefix, const xmlChar* uri) {
  const uintptr_t key = reinterpret_cast<uintptr_t>(local) + reinterpret_cast<uintptr_t>(uri) * 31;
  CachedName& cached = names_[(key * 0x9E3779B97F4A7C15U >> 40) % names_.size()];
  if (cached.local != local || cached.prefix != prefix || cached.uri != uri) {
    cached = {local, prefix, uri, Name(view(uri), view(prefix), view(local))};
  }
  return cached.name;
}

void SaxReader::start_element(Name name, std::span<const xmlChar*> namespaces,
                              std::span<const xmlChar*> attributes) {
  declared_.clear();
  for (size_t i = 0; i < namespaces.size(); i += 2) {
    declared_.push_back(NamespaceBinding::make(view(namespaces[i]), view(namespaces[i + 1])));
  }
  attributes_.clear();
  for (size_t i = 0; i < attributes.size(); i += 5) {
    XmlAttribute& attribute = attributes_.emplace_back();
    attribute.name = name_of(attributes[i], attributes[i + 1], attributes[i + 2]);
    attribute.value = {reinterpret_cast<const char*>(attributes[i + 3]),
                       reinterpret_cast<const char*>(attributes[i + 4])};
    if (roles_.empty()) continue;
    const auto found = roles_.find({name.lexical(), attribute.name.lexical()});
    if (found != roles_.end()) attribute.role = found->second;
  }
  handler_.start_element(name, attributes_, declared_);
}

void SaxReader::install_content_callbacks(xmlSAXHandler& sax) {
  using Text = const xmlChar*;
  sax.startElementNs = [](void*, Text local, Text prefix, Text uri, int namespace_count,
                          Text* namespaces, int attribute_count, int, Text* attributes) {
    guarded([&](SaxReader& reader) {
      reader.start_element(reader.name_of(local, prefix, uri),
                           {namespaces, static_cast<size_t>(namespace_count) * 2},
                           {attributes, static_cast<size_t>(attribute_count) * 5});
    });
  };
  sax.endElementNs = [](void*, Text, Text, Text) {
    guarded([](SaxReader& reader) { reader.handler_.end_element(); });
  };
  sax.characters = [](void*, Text text, int length) {
    if (length <= 0) return;
    guarded([&](SaxReader& reader) {
      reader.handler_.text({reinterpret_cast<const char*>(text), static_cast<size_t>(length)});
    });
  };
  sax.ignorableWhitespace = sax.characters;
  sax.cdataBlock = sax.characters;
  sax.reference = nullptr;
  sax.comment = [](void*, Text value) {
    guarded([&](SaxReader& reader) {
      if (reader.context_->inSubset == 0) reader.handler_.comment(view(value));
    });
  };
  sax.processingInstruction = [](void*, Text target, Text value) {
    guarded([&](SaxReader& reader) {
      if (reader.context_->inSubset != 0) return;
      reader.handler_.processing_instruction(Name("", "", view(target)), view(value));
    });
  };
  sax.elementDecl = nullptr;
  sax.notationDecl = nullptr;
  sax.attributeDecl = [](void*, Text element, Text attribute, int type, int, Text,
                         xmlEnumerationPtr values) {
    xmlFreeEnumeration(values);
    const bool refers = type == XML_ATTRIBUTE_IDREF || type == XML_ATTRIBUTE_IDREFS;
    if (type != XML_ATTRIBUTE_ID && !refers) return;
    guarded([&](SaxReader& reader) {
      const auto lasting = [](Text name) { return Name("", "", view(name)).local(); };
      reader.roles_.try_emplace({lasting(element), lasting(attribute)},
                                refers ? XmlAttribute::Role::Idref : XmlAttribute::Role::Id);
    });
  };
}

}  // namespace xqopt

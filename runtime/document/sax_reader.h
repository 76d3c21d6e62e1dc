#pragma once

#include <libxml/parser.h>

#include <array>
#include <exception>
#include <map>
#include <set>
#include <vector>

#include "runtime/base/source.h"
#include "runtime/document/xml_reader.h"

namespace xqopt {

/// One pass of libxml2's SAX parser; only the files of xml_reader.h include this header.
///
/// No exception may cross libxml2's frames. The first one is kept instead, and from then on the
/// input seems to end and entities seem trivial, so that the parser soon returns by itself.
class SaxReader {
 public:
  /// Fills the buffer and says how many bytes it gave; 0 at the end.
  using Input = std::function<size_t(char* buffer, size_t size)>;

  SaxReader(std::string name, Input input, XmlHandler& handler, const XmlOptions& options);
  SaxReader(const SaxReader&) = delete;
  SaxReader& operator=(const SaxReader&) = delete;
  ~SaxReader();

  void run();

 private:
  struct CachedName {
    const xmlChar* local = nullptr;
    const xmlChar* prefix = nullptr;
    const xmlChar* uri = nullptr;
    Name name;
  };

  static std::string_view view(const xmlChar* text) {
    return text == nullptr ? "" : reinterpret_cast<const char*>(text);
  }

  /// Runs `work` on the current reader, unless it has failed.
  template <typename Work>
  static void guarded(const Work& work) noexcept {
    SaxReader& reader = *current_;
    if (reader.failure_) return;
    try {
      work(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
    }
  }

  // sax_content.cpp
  static void install_content_callbacks(xmlSAXHandler& sax);
  Name name_of(const xmlChar* local, const xmlChar* prefix, const xmlChar* uri);
  void start_element(Name name, std::span<const xmlChar*> namespaces,
                     std::span<const xmlChar*> attributes);

  // sax_entities.cpp
  static void install_entity_callbacks(xmlSAXHandler& sax);
  xmlEntityPtr general_entity(xmlParserCtxtPtr context, const xmlChar* name);
  xmlEntityPtr parameter_entity(xmlParserCtxtPtr context, const xmlChar* name);
  xmlParserInputPtr open_external(xmlParserCtxtPtr context, std::string_view uri);
  void count_expansion(xmlParserCtxtPtr context, size_t bytes);

  // sax_reader.cpp
  void report(const xmlError& error);
  SourceRange place(xmlParserCtxtPtr context) const;
  [[noreturn]] void fail(xmlParserCtxtPtr context, std::string message) const;

  static inline thread_local constinit SaxReader* current_ = nullptr;

  std::string name_;
  std::string uri_;
  Input input_;
  XmlHandler& handler_;
  const XmlOptions& options_;
  SaxReader* outer_;
  xmlParserCtxtPtr context_ = nullptr;
  std::exception_ptr failure_;

  std::array<CachedName, 512> names_;  // By the addresses that libxml2 interns.
  std::vector<XmlAttribute> attributes_;
  std::vector<NamespaceBinding> declared_;
  /// By element and attribute name, as the DTD writes them.
  std::map<std::pair<std::string_view, std::string_view>, XmlAttribute::Role> roles_;

  uint64_t bytes_read_ = 0;
  uint64_t bytes_expanded_ = 0;
  std::set<std::string> external_files_;
  std::string skipped_dtd_;
  std::string encoding_fault_;
};

}  // namespace xqopt

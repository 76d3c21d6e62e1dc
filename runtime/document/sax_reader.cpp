#include "runtime/document/sax_reader.h"

#include <fmt/core.h>
#include <libxml/SAX2.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "runtime/base/encodings.h"
#include "runtime/base/error.h"
#include "runtime/value/characters.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

/// The innermost input of a parser that is a file, not the text of an entity.
xmlParserInputPtr innermost_file(xmlParserCtxtPtr context) {
  for (int i = context == nullptr ? 0 : context->inputNr; i-- > 0;) {
    if (context->inputTab[i]->filename != nullptr) return context->inputTab[i];
  }
  return nullptr;
}

bool has_byte_order_mark(std::string_view bytes) {
  return bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") ||
         bytes.starts_with("\xFE\xFF");
}

/// What a message can show of any bytes.
std::string as_valid_text(std::string_view bytes) {
  std::string text;
  for (size_t offset = 0; offset < bytes.size();) {
    append_character(text, next_character(bytes, offset));
  }
  return text;
}

std::string explain_fault(const xmlError& error) {
  const std::string_view message = trim_space(error.message == nullptr ? "" : error.message);
  if (message.starts_with("Input is not proper UTF-8")) {
    return "the text is not valid UTF-8 here; save it as UTF-8, or name its encoding as in "
           "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>";
  }
  if (message.starts_with("xmlParseEntityRef: no name") || message.starts_with("EntityRef: exp")) {
    return "an entity reference must read &name; (write &amp; for a plain '&')";
  }
  std::string text = as_valid_text(message.substr(0, message.find('\n')));
  if (text.size() > 1 && text[0] >= 'A' && text[0] <= 'Z' && text[1] >= 'a') text[0] += 'a' - 'A';
  return text;
}

}  // namespace

SaxReader::SaxReader(std::string name, Input input, XmlHandler& handler, const XmlOptions& options)
    : name_(std::move(name)),
      uri_(file_uri(name_)),
      input_(std::move(input)),
      handler_(handler),
      options_(options),
      outer_(std::exchange(current_, this)) {}

SaxReader::~SaxReader() {
  current_ = outer_;
  if (context_ == nullptr) return;
  xmlFreeDoc(context_->myDoc);  // It holds only the DTD.
  xmlFreeParserCtxt(context_);
}

void SaxReader::run() {
  static std::once_flag initialized;
  std::call_once(initialized, [] {
    xmlInitParser();
    for (const auto& [alias, meant] : kEncodingAliases) xmlAddEncodingAlias(meant, alias);
  });
  xmlSAXHandler sax{};
  xmlSAXVersion(&sax, 2);
  install_content_callbacks(sax);
  install_entity_callbacks(sax);
  sax.serror = [](void*, auto error) {
    guarded([&](SaxReader& reader) { reader.report(*error); });
  };
  const auto read = [](void*, char* buffer, int size) {
    size_t count = 0;
    guarded([&](SaxReader& reader) {
      count = reader.input_(buffer, size);
      // An editor that saves in another encoding adds its mark and leaves the declaration.
      if (reader.bytes_read_ == 0 && has_byte_order_mark({buffer, count})) {
        reader.context_->options |= XML_PARSE_IGNORE_ENC;
      }
      reader.bytes_read_ += count;
    });
    return static_cast<int>(count);
  };
  context_ = xmlCreateIOParserCtxt(&sax, nullptr, read, nullptr, nullptr, XML_CHAR_ENCODING_NONE);
  if (context_ == nullptr) throw std::bad_alloc();
  context_->input->filename = xmlMemStrdup(uri_.c_str());
  // HUGE lifts libxml2's limits on depth and text length, and with them its guard against entity
  // bombs, which count_expansion() replaces.
  xmlCtxtUseOptions(context_, XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE |
                                  (options_.load_dtd ? XML_PARSE_DTDLOAD | XML_PARSE_DTDATTR : 0));

  // Faults in the encoding go to the thread's handler, not to the parser's.
  const xmlStructuredErrorFunc outer_handler = xmlStructuredError;
  void* const outer_data = xmlStructuredErrorContext;
  xmlSetStructuredErrorFunc(nullptr, sax.serror);
  xmlParseDocument(context_);
  xmlSetStructuredErrorFunc(outer_data, outer_handler);

  if (failure_) std::rethrow_exception(failure_);
  if (context_->wellFormed == 0 || !encoding_fault_.empty()) {
    fail(context_, "the document is not well-formed");
  }
  // libxml2 takes a NUL after the root for the end of the input.
  if (context_->input->cur < context_->input->end) {
    fail(context_, "extra content at the end of the document");
  }
}

void SaxReader::report(const xmlError& error) {
  if (error.level < XML_ERR_ERROR || error.code == XML_WAR_NS_URI ||
      error.code == XML_WAR_UNDECLARED_ENTITY || error.domain == XML_FROM_VALID) {
    return;
  }
  if (error.code == XML_ERR_NO_MEMORY) throw LimitError("there is not enough memory for " + name_);
  if (error.domain == XML_FROM_I18N || error.code == XML_IO_ENCODER) {
    // The decoder runs ahead. The parser will stop at the very place, where the text seems to end.
    encoding_fault_ = "the text is not valid in the document's encoding from here on";
    return;
  }
  fail(static_cast<xmlParserCtxtPtr>(error.ctxt), explain_fault(error));
}

void SaxReader::fail(xmlParserCtxtPtr context, std::string message) const {
  if (!encoding_fault_.empty()) message = encoding_fault_;
  throw Error("FODC0002", std::move(message), place(context));
}

/// The file is not kept, so this is a stand-in for it: empty lines, and then what the parser still
/// holds of the current one.
SourceRange SaxReader::place(xmlParserCtxtPtr context) const {
  constexpr size_t kReach = 200;
  constexpr size_t kFarthest = size_t{1} << 30;
  xmlParserInputPtr input = innermost_file(context);
  if (input == nullptr) input = innermost_file(context_);
  if (input == nullptr || input->cur == nullptr) return {};
  const auto* here = reinterpret_cast<const char*>(input->cur);
  std::string_view before(here - std::min<size_t>(input->cur - input->base, kReach), here);
  const std::string_view after(here, std::clamp<ptrdiff_t>(input->end - input->cur, 0, kReach));
  const size_t line_end = before.rfind('\n');
  before.remove_prefix(line_end + 1);
  const std::string start = as_valid_text(before);
  const size_t column = std::clamp<size_t>(input->col, 1, kFarthest) - 1;

  auto source = std::make_shared<Source>();
  source->name = input->filename == uri_ ? name_ : file_path(input->filename).value_or(name_);
  source->text.assign(std::clamp<size_t>(input->line, 1, kFarthest) - 1, '\n');
  if (line_end == before.npos) {
    source->text.append(column - std::min(column, count_characters(start)), ' ');
  }
  source->text += start;
  const auto offset = static_cast<uint32_t>(source->text.size());
  source->text += as_valid_text(after.substr(0, after.find_first_of("\r\n")));
  return {source, offset, offset};
}

}  // namespace xqopt

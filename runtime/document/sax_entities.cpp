#include <fmt/core.h>
#include <libxml/entities.h>
#include <libxml/parserInternals.h>

#include <mutex>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "runtime/document/sax_reader.h"
#include "runtime/value/uri.h"

namespace xqopt {
namespace {

// Entities may expand to the allowance, and beyond it to a multiple of the bytes read.
constexpr uint64_t kExpansionAllowance = 16 << 20;
constexpr uint64_t kExpansionFactor = 10;
/// Each reference counts this much more, since even one to an empty entity takes time.
constexpr size_t kReferenceCost = 24;
constexpr int kDeepestEntity = 100;
constexpr size_t kLargestExternalFile = 1 << 30;

xmlParserCtxtPtr as_parser(void* context) { return static_cast<xmlParserCtxtPtr>(context); }

/// Whether a file in UTF-8, UTF-16, UTF-32 or a code page holds the character NUL.
bool holds_nul(std::string_view bytes) {
  const xmlCharEncoding encoding = xmlDetectCharEncoding(
      reinterpret_cast<const xmlChar*>(bytes.data()), static_cast<int>(bytes.size()));
  const size_t width =
      encoding == XML_CHAR_ENCODING_UTF16LE || encoding == XML_CHAR_ENCODING_UTF16BE ? 2
      : encoding == XML_CHAR_ENCODING_UCS4LE || encoding == XML_CHAR_ENCODING_UCS4BE ? 4
                                                                                     : 1;
  const std::string nul(width, '\0');
  for (size_t at = 0; (at = bytes.find(nul, at)) != std::string_view::npos; ++at) {
    if (at % width == 0) return true;
  }
  return false;
}

/// An entity's text, written so that its carriage returns survive being parsed as content. They
/// come from `&#13;` in its declaration, and libxml2 would take them for line ends.
std::string keeping_carriage_returns(std::string_view text) {
  std::string kept;
  std::string_view closing;  // What ends the markup that is open here.
  char quote = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (closing.empty() && rest[0] == '<') {
      closing = rest.starts_with("<![CDATA[") ? "]]>"
                : rest.starts_with("<!--")    ? "-->"
                : rest.starts_with("<?")      ? "?>"
                                              : ">";
    } else if (closing == ">" && (rest[0] == '"' || rest[0] == '\'')) {
      quote = quote == 0 ? rest[0] : quote == rest[0] ? '\0' : quote;
    } else if (quote == 0 && rest.starts_with(closing)) {
      closing = "";
    }
    kept += rest[0] != '\r'    ? rest.substr(0, 1)
            : closing.empty()  ? "&#13;"
            : closing == "]]>" ? "]]>&#13;<![CDATA["
            : closing == ">"   ? " "
                               : "\r";
  }
  return kept;
}

/// The entity, or a twin of it whose text keeps its carriage returns.
xmlEntityPtr as_content(xmlDocPtr document, xmlEntityPtr entity) {
  if (entity->etype != XML_INTERNAL_GENERAL_ENTITY || xmlStrchr(entity->content, '\r') == nullptr) {
    return entity;
  }
  const std::string name =
      fmt::format("{} as content", reinterpret_cast<const char*>(entity->name));
  const auto* twin = reinterpret_cast<const xmlChar*>(name.c_str());
  if (xmlEntityPtr known = xmlGetDocEntity(document, twin)) return known;
  const std::string text = keeping_carriage_returns(reinterpret_cast<const char*>(entity->content));
  return xmlAddDocEntity(document, twin, XML_INTERNAL_GENERAL_ENTITY, nullptr, nullptr,
                         reinterpret_cast<const xmlChar*>(text.c_str()));
}

}  // namespace

void SaxReader::count_expansion(xmlParserCtxtPtr context, size_t bytes) {
  bytes_expanded_ += bytes + kReferenceCost;
  if (bytes_expanded_ > kExpansionAllowance + kExpansionFactor * bytes_read_) {
    throw LimitError(fmt::format("entities expand to more than {} MB plus {} times the document",
                                 kExpansionAllowance >> 20, kExpansionFactor),
                     place(context));
  }
}

xmlEntityPtr SaxReader::general_entity(xmlParserCtxtPtr context, const xmlChar* name) {
  xmlEntityPtr entity = xmlGetDocEntity(context_->myDoc, name);
  if (entity == nullptr && skipped_dtd_.empty()) {
    fail(context, fmt::format("the entity &{}; is not declared", view(name)));
  }
  if (entity == nullptr) {
    fail(context, fmt::format("the entity &{}; is not declared in the document; pass --dtd to read "
                              "the declarations in {}",
                              view(name), skipped_dtd_));
  }
  if (entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY && !options_.load_dtd) {
    fail(context, fmt::format("the entity &{}; stands for the file {}; pass --dtd to read it",
                              view(name), view(entity->SystemID)));
  }
  // libxml2 counts two levels for an entity in content.
  if (context->depth > 2 * kDeepestEntity) {
    fail(context,
         fmt::format("the entity &{}; refers to itself, or entities nest more than {} deep",
                     view(name), kDeepestEntity));
  }
  count_expansion(context, entity->length);
  return context->instate == XML_PARSER_CONTENT ? as_content(context_->myDoc, entity) : entity;
}

xmlEntityPtr SaxReader::parameter_entity(xmlParserCtxtPtr context, const xmlChar* name) {
  xmlEntityPtr entity = xmlGetParameterEntity(context_->myDoc, name);
  if (entity == nullptr) return nullptr;
  if (entity->etype == XML_EXTERNAL_PARAMETER_ENTITY && !options_.load_dtd) {
    skipped_dtd_ = view(entity->SystemID);
    context->hasPErefs = 1;  // Makes the missing entity a warning.
    return nullptr;
  }
  count_expansion(context, entity->length);
  return entity;
}

xmlParserInputPtr SaxReader::open_external(xmlParserCtxtPtr context, std::string_view reference) {
  const std::string uri = resolve_uri(reference, uri_);
  const std::optional<std::string> path = file_path(uri);
  if (!options_.load_dtd) fail(context, fmt::format("pass --dtd to read {}", reference));
  if (!path) {
    fail(context, fmt::format("{} is not a local file, and nothing is read from the network", uri));
  }
  std::string bytes;
  try {
    bytes = read_file(*path, kLargestExternalFile);
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    fail(context, error.message());
  }
  // libxml2 would take it for the end of the file, and drop the rest.
  if (holds_nul(bytes)) fail(context, fmt::format("{} holds a NUL character", reference));
  if (external_files_.insert(*path).second) bytes_read_ += bytes.size();
  count_expansion(context, bytes.size());
  context->options &= ~XML_PARSE_IGNORE_ENC;  // That was for the document's own declaration.
  xmlParserInputBufferPtr buffer = xmlParserInputBufferCreateMem(
      bytes.data(), static_cast<int>(bytes.size()), XML_CHAR_ENCODING_NONE);
  xmlParserInputPtr input = xmlNewIOInputStream(context, buffer, XML_CHAR_ENCODING_NONE);
  if (input == nullptr) throw std::bad_alloc();
  input->filename = xmlMemStrdup(file_uri(*path).c_str());
  return input;
}

void SaxReader::install_entity_callbacks(xmlSAXHandler& sax) {
  sax.getEntity = [](void* context, const xmlChar* name) {
    // Given no entity, libxml2 would look for it by itself.
    xmlEntityPtr entity = xmlGetPredefinedEntity(reinterpret_cast<const xmlChar*>("amp"));
    guarded([&](SaxReader& reader) { entity = reader.general_entity(as_parser(context), name); });
    return entity;
  };
  sax.getParameterEntity = [](void* context, const xmlChar* name) {
    xmlEntityPtr entity = nullptr;
    guarded([&](SaxReader& reader) { entity = reader.parameter_entity(as_parser(context), name); });
    return entity;
  };
  sax.externalSubset = [](void* context, const xmlChar* name, const xmlChar* public_id,
                          const xmlChar* system_id) {
    guarded([&](SaxReader& reader) {
      if (system_id == nullptr) return;
      if (!reader.options_.load_dtd) {
        reader.skipped_dtd_ = view(system_id);
        return;
      }
      // libxml2 resolves only proper URIs, and people write file names with spaces.
      const std::string escaped = percent_encode(view(system_id), [](char c) { return c > ' '; });
      xmlSAX2ExternalSubset(context, name, public_id,
                            reinterpret_cast<const xmlChar*>(escaped.c_str()));
    });
  };

  // libxml2 has one loader for the whole process. Its other users keep the one they had.
  static const xmlExternalEntityLoader others = xmlGetExternalEntityLoader();
  static std::once_flag installed;
  std::call_once(installed, [] {
    xmlSetExternalEntityLoader([](const char* uri, const char* id, xmlParserCtxtPtr context) {
      if (current_ == nullptr) return others(uri, id, context);
      xmlParserInputPtr input = nullptr;
      guarded([&](SaxReader& reader) {
        if (uri == nullptr) reader.fail(context, "an external entity has no valid URI");
        input = reader.open_external(context, uri);
      });
      return input;
    });
  });
}

}  // namespace xqopt

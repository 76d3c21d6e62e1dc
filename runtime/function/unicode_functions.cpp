#include <fmt/core.h>
#include <utf8proc.h>

#include <array>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/characters.h"

namespace xqopt::builtin {
namespace {

utf8proc_int32_t next_codepoint(std::string_view text, size_t& offset) {
  return static_cast<utf8proc_int32_t>(next_character(text, offset));
}

bool has_case(utf8proc_int32_t character) {
  const utf8proc_category_t category = utf8proc_category(character);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
}

std::string upper_case(std::string_view text) {
  std::string result;
  for (size_t offset = 0; offset < text.size();) {
    const utf8proc_int32_t character = next_codepoint(text, offset);
    if (character < 0x80) {
      result +=
          static_cast<char>(character >= 'a' && character <= 'z' ? character - 32 : character);
      continue;
    }
    // utf8proc maps one character to one. Those that become several, as ß does, also fold so.
    std::array<utf8proc_int32_t, 8> folded{};
    auto count = utf8proc_decompose_char(character, folded.data(), folded.size(), UTF8PROC_CASEFOLD,
                                         nullptr);
    if (count <= 1 || utf8proc_category(character) == UTF8PROC_CATEGORY_LU) {
      folded[0] = character;
      count = 1;
    }
    for (const auto part : std::span(folded).first(count)) {
      append_character(result, utf8proc_toupper(part));
    }
  }
  return result;
}

std::string lower_case(std::string_view text) {
  std::string result;
  utf8proc_int32_t previous = 0;
  for (size_t offset = 0; offset < text.size();) {
    const utf8proc_int32_t character = next_codepoint(text, offset);
    size_t ahead = offset;
    if (character < 0x80) {
      result +=
          static_cast<char>(character >= 'A' && character <= 'Z' ? character + 32 : character);
    } else if (character == U'İ') {
      result += "i\u0307";
    } else if (character == U'Σ' && has_case(previous) &&
               (ahead == text.size() || !has_case(next_codepoint(text, ahead)))) {
      result += "ς";
    } else {
      append_character(result, utf8proc_tolower(character));
    }
    previous = character;
  }
  return result;
}

void fn_normalize_unicode(Arguments arguments, DynamicContext&, Sequence& out) {
  const std::string_view text = text_of(arguments[0]);
  const std::string form =
      arguments.size() > 1 ? upper_case(trim_space(text_of(arguments[1]))) : "NFC";
  if (!form.empty() && form != "NFC" && form != "NFD" && form != "NFKC" && form != "NFKD") {
    raise("FOCH0003", fmt::format("'{}' is none of the forms NFC, NFD, NFKC and NFKD", form));
  }
  if (form.empty() || text.empty()) return out.push_back(Item::string(text));
  const int options = UTF8PROC_STABLE | (form[2] == 'K' ? UTF8PROC_COMPAT : 0) |
                      (form.back() == 'C' ? UTF8PROC_COMPOSE : UTF8PROC_DECOMPOSE);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  if (length < 0) throw LimitError(fmt::format("normalize-unicode: {}", utf8proc_errmsg(length)));
  out.push_back(new_string({reinterpret_cast<const char*>(bytes), static_cast<size_t>(length)}));
}

void fn_codepoints_to_string(Arguments arguments, DynamicContext&, Sequence& out) {
  std::string text;
  for (const Item item : arguments[0]) {
    const int64_t number = clamped_integer(item);
    if (number < 0 || number > INT32_MAX || !is_xml_char(static_cast<char32_t>(number))) {
      raise("FOCH0001", fmt::format("{} is not an XML character", string_value(item)));
    }
    append_character(text, static_cast<char32_t>(number));
  }
  out.push_back(new_string(text));
}

void fn_string_to_codepoints(Arguments arguments, DynamicContext&, Sequence& out) {
  const std::string_view text = text_of(arguments[0]);
  for (size_t offset = 0; offset < text.size();) {
    out.push_back(Item::integer(next_character(text, offset)));
  }
}

constexpr Definition kUnicodeFunctions[] = {
    {"upper-case", "xs:string?", "xs:string", kTotal, map_text<upper_case>},
    {"lower-case", "xs:string?", "xs:string", kTotal, map_text<lower_case>},
    {"normalize-unicode", "xs:string?", "xs:string", kTotal, fn_normalize_unicode},
    {"normalize-unicode", "xs:string? xs:string", "xs:string", kMayFail, fn_normalize_unicode},
    {"codepoints-to-string", "xs:integer*", "xs:string", kMayFail, fn_codepoints_to_string},
    {"string-to-codepoints", "xs:string?", "xs:integer*", kTotal, fn_string_to_codepoints},
};

}  // namespace

Definitions unicode_functions() { return kUnicodeFunctions; }

}  // namespace xqopt::builtin

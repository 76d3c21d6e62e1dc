#include <algorithm>
#include <cstring>
#include <unordered_map>

#include "runtime/function/definition.h"
#include "runtime/value/characters.h"

namespace xqopt::builtin {
namespace {

constexpr size_t kNotFound = std::string_view::npos;

size_t find_text(std::string_view text, std::string_view part) {
  if (part.empty()) return 0;
  if (text.size() < part.size()) return kNotFound;
  const void* found = ::memmem(text.data(), text.size(), part.data(), part.size());
  return found == nullptr ? kNotFound : static_cast<const char*>(found) - text.data();
}

Item contains(std::string_view text, std::string_view part) {
  return Item::boolean(find_text(text, part) != kNotFound);
}

Item starts_with(std::string_view text, std::string_view part) {
  return Item::boolean(text.starts_with(part));
}

Item ends_with(std::string_view text, std::string_view part) {
  return Item::boolean(text.ends_with(part));
}

Item substring_before(std::string_view text, std::string_view part) {
  const size_t offset = find_text(text, part);
  return Item::string(offset == kNotFound ? "" : text.substr(0, offset));
}

Item substring_after(std::string_view text, std::string_view part) {
  const size_t offset = find_text(text, part);
  return Item::string(offset == kNotFound ? "" : text.substr(offset + part.size()));
}

template <Item (*kSearch)(std::string_view, std::string_view)>
void fn_search(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 2, context);
  out.push_back(kSearch(text_of(arguments[0]), text_of(arguments[1])));
}

void fn_string(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::string(arguments[0].empty() ? "" : string_value(arguments[0][0])));
}

void fn_concat(Arguments arguments, DynamicContext&, Sequence& out) {
  std::string text;
  for (const Items argument : arguments) {
    if (!argument.empty()) append_string_value(text, argument[0]);
  }
  out.push_back(new_string(text));
}

void fn_string_join(Arguments arguments, DynamicContext&, Sequence& out) {
  const std::string_view separator = arguments.size() > 1 ? text_of(arguments[1]) : "";
  out.push_back(Item::string(join_string_values(arguments[0], separator)));
}

void fn_string_length(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(count_item(count_characters(text_of(arguments[0]))));
}

/// The bytes that the first `count` characters take.
size_t prefix_bytes(std::string_view text, size_t count) {
  if (count >= text.size()) return text.size();
  size_t offset = 0;
  for (; count > 0 && offset < text.size(); --count) next_character(text, offset);
  return offset;
}

void fn_substring(Arguments arguments, DynamicContext&, Sequence& out) {
  std::string_view text = text_of(arguments[0]);
  const Window window = select_window(arguments, text.size());
  text.remove_prefix(prefix_bytes(text, window.begin));
  out.push_back(Item::string(text.substr(0, prefix_bytes(text, window.end - window.begin))));
}

void fn_translate(Arguments arguments, DynamicContext&, Sequence& out) {
  const auto take_character = [](std::string_view& text) {
    const std::string_view character = text.substr(0, prefix_bytes(text, 1));
    text.remove_prefix(character.size());
    return character;
  };
  std::string_view from = text_of(arguments[1]);
  std::string_view to = text_of(arguments[2]);
  std::unordered_map<std::string_view, std::string_view> replacements(from.size());
  while (!from.empty()) replacements.emplace(take_character(from), take_character(to));
  std::string result;
  for (std::string_view text = text_of(arguments[0]); !text.empty();) {
    const std::string_view character = take_character(text);
    const auto found = replacements.find(character);
    result += found == replacements.end() ? character : found->second;
  }
  out.push_back(new_string(result));
}

void fn_compare(Arguments arguments, DynamicContext& context, Sequence& out) {
  check_collation(arguments, 2, context);
  if (arguments[0].empty() || arguments[1].empty()) return;
  const int order = text_of(arguments[0]).compare(text_of(arguments[1]));
  out.push_back(Item::integer(std::clamp(order, -1, 1)));
}

void fn_codepoint_equal(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty() || arguments[1].empty()) return;
  out.push_back(Item::boolean(text_of(arguments[0]) == text_of(arguments[1])));
}

constexpr std::string_view kTwoStrings = "xs:string? xs:string?";
constexpr unsigned kCollated = kTotal | kCollation;

constexpr Definition kStringFunctions[] = {
    {"string", "item()?", "xs:string", kTotal | kDefaultsToContext, fn_string},
    {"concat", "xs:anyAtomicType? xs:anyAtomicType?", "xs:string", kTotal | kVariadic, fn_concat},
    {"string-join", "xs:anyAtomicType*", "xs:string", kTotal, fn_string_join},
    {"string-join", "xs:anyAtomicType* xs:string", "xs:string", kTotal, fn_string_join},
    {"string-length", "xs:string?", "xs:integer", kTotal | kDefaultsToContextString,
     fn_string_length},
    {"normalize-space", "xs:string?", "xs:string", kTotal | kDefaultsToContextString,
     map_text<collapse_space>},
    {"substring", "xs:string? xs:double", "xs:string", kTotal, fn_substring},
    {"substring", "xs:string? xs:double xs:double", "xs:string", kTotal, fn_substring},
    {"translate", "xs:string? xs:string xs:string", "xs:string", kTotal, fn_translate},
    {"compare", kTwoStrings, "xs:integer?", kCollated, fn_compare},
    {"codepoint-equal", kTwoStrings, "xs:boolean?", kTotal, fn_codepoint_equal},
    {"contains", kTwoStrings, "xs:boolean", kCollated, fn_search<contains>},
    {"starts-with", kTwoStrings, "xs:boolean", kCollated, fn_search<starts_with>},
    {"ends-with", kTwoStrings, "xs:boolean", kCollated, fn_search<ends_with>},
    {"substring-before", kTwoStrings, "xs:string", kCollated, fn_search<substring_before>},
    {"substring-after", kTwoStrings, "xs:string", kCollated, fn_search<substring_after>},
};

}  // namespace

Definitions string_functions() { return kStringFunctions; }

}  // namespace xqopt::builtin

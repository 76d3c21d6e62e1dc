#include "runtime/function/regex_syntax.h"

#include <fmt/core.h>
#include <libxml/xmlunicode.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "runtime/base/error.h"
#include "runtime/value/characters.h"
#include "runtime/value/name_characters.h"

namespace xqopt {
namespace {

using CharacterRanges = std::vector<CharacterRange>;

constexpr char32_t kLastCharacter = 0x10FFFF;
constexpr int kDeepestRegex = 200;

std::string regex_literal(char32_t character) {
  return fmt::format("\\x{{{:X}}}", static_cast<uint32_t>(character));
}

/// The inside of a character class for the ranges, or for all that is outside them.
std::string class_of_ranges(CharacterRanges ranges, bool negated) {
  std::ranges::sort(ranges, {}, &CharacterRange::first);
  std::string text = "\\P{Any}";  // Matches nothing, and keeps the class from being empty.
  const auto add = [&](char32_t first, char32_t last) {
    // PCRE2 refuses to name a surrogate.
    if (first >= 0xD800 && first <= 0xDFFF) first = 0xE000;
    if (last >= 0xD800 && last <= 0xDFFF) last = 0xD7FF;
    if (first <= last) text += regex_literal(first) + "-" + regex_literal(last);
  };
  char32_t gap = 1;
  for (const auto [first, last] : ranges) {
    if (!negated) add(first, last);
    if (negated && first > gap) add(gap, first - 1);
    gap = last + 1;
  }
  if (negated) add(gap, kLastCharacter);
  return text;
}

CharacterRanges name_ranges(bool only_start) {
  CharacterRanges ranges(kNameStartRanges.begin(), kNameStartRanges.end());
  ranges.push_back({':', ':'});
  if (!only_start) ranges.insert(ranges.end(), kNameRestRanges.begin(), kNameRestRanges.end());
  return ranges;
}

/// Empty for an unknown block. Blocks start and end at multiples of 16.
CharacterRanges block_ranges(const std::string& name) {
  CharacterRanges ranges;
  for (char32_t first = 0; first < kLastCharacter; first += 16) {
    const int inside = xmlUCSIsBlock(static_cast<int>(first), name.c_str());
    if (inside < 0) break;
    if (inside == 0) continue;
    if (ranges.empty() || ranges.back().last + 1 != first) ranges.push_back({first, first});
    ranges.back().last = first + 15;
  }
  return ranges;
}

bool is_category(const std::string& name) {
  constexpr std::string_view kCategories =
      " L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So "
      "C Cc Cf Co Cn ";
  return name.size() <= 2 && kCategories.find(" " + name + " ") != std::string_view::npos;
}

std::string without_free_space(std::string_view pattern) {
  std::string result;
  int class_depth = 0;
  bool escaped = false;
  for (const char c : pattern) {
    if (class_depth == 0 && is_xml_space(c)) continue;
    result += c;
    if (!escaped && c == '[') ++class_depth;
    if (!escaped && c == ']') --class_depth;
    escaped = !escaped && c == '\\';
  }
  return result;
}

/// Recursive descent over the grammar of XML Schema, appendix F, with XPath's additions.
class RegexTranslator {
 public:
  RegexTranslator(std::string_view pattern, RegexFlags flags) : pattern_(pattern), flags_(flags) {}

  TranslatedRegex translate() {
    std::string result;
    while (flags_.literal && !at_end()) result += regex_literal(next());
    result += alternatives(0);
    if (!at_end()) fail("')' has no '('");
    return {result, lowered_count_};
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    raise("FORX0002", fmt::format("the regular expression '{}' is invalid at character {}: {}",
                                  pattern_, count_characters(pattern_.substr(0, offset_)), cause));
  }

  static void check_depth(int depth) {
    if (depth <= kDeepestRegex) return;
    throw LimitError(fmt::format("a regular expression nests more than {} deep", kDeepestRegex));
  }

  bool at_end() const { return offset_ == pattern_.size(); }
  bool sees(std::string_view text) const { return pattern_.substr(offset_).starts_with(text); }
  bool sees_digit() const {
    return !at_end() && pattern_[offset_] >= '0' && pattern_[offset_] <= '9';
  }
  bool accept(std::string_view text) {
    const bool found = sees(text);
    if (found) offset_ += text.size();
    return found;
  }
  char32_t next() {
    if (at_end()) fail("it ends too early");
    return next_character(pattern_, offset_);
  }

  std::string alternatives(int depth) {
    check_depth(depth);
    std::string result;
    while (!at_end() && !sees(")")) {
      if (accept("|")) {
        result += '|';
      } else {
        result += atom(depth);
        result += quantifier();
      }
    }
    return result;
  }

  uint64_t number() {
    if (!sees_digit()) fail("a number is missing");
    uint64_t value = 0;
    while (sees_digit()) value = std::min<uint64_t>(value * 10 + (next() - '0'), UINT32_MAX);
    return value;
  }

  std::string count_text(uint64_t count) {
    lowered_count_ = lowered_count_ || count > kLargestRepeat;
    return std::to_string(std::min<uint64_t>(count, kLargestRepeat));
  }

  std::string bounds() {
    const uint64_t least = number();
    std::string result = "{" + count_text(least);
    if (accept(",")) result += ',';
    if (sees_digit()) {
      const uint64_t most = number();
      if (most < least) fail("the bounds are in the wrong order");
      result += count_text(most);
    }
    if (!accept("}")) fail("'}' is missing");
    return result + "}";
  }

  std::string quantifier() {
    std::string result;
    if (accept("{")) {
      result = bounds();
    } else if (sees("?") || sees("*") || sees("+")) {
      result = static_cast<char>(next());
    }
    return accept("?") ? result + "?" : result;
  }

  std::string atom(int depth) {
    const char32_t character = next();
    switch (character) {
      case '(': return group(depth);
      case '[': return character_class(depth);
      case '.': return flags_.dot_matches_all ? "\\p{Any}" : "[^\\n\\r]";
      case '^': return flags_.multiline ? "(?:\\A|(?<=\\n)(?!\\z))" : "(?:\\A)";
      case '$': return flags_.multiline ? "(?:(?=\\n)|(?<!\\n)\\z)" : "(?:\\z)";
      case '\\':
        if (sees_digit()) return back_reference();
        if (const auto escaped = escaped_character()) return regex_literal(*escaped);
        return with_exact_case(escaped_class());
      case '?':
      case '*':
      case '+':
      case '{': fail("there is nothing to repeat");
      case '}':
      case ']': fail("this bracket needs a '\\' before it");
      default: return regex_literal(character);
    }
  }

  /// A character class that the flag `i` leaves alone, as it must all class escapes.
  std::string with_exact_case(const std::string& inside) const {
    return flags_.ignore_case ? "(?-i:[" + inside + "])" : "[" + inside + "]";
  }

  std::string group(int depth) {
    const bool captures = !accept("?:");
    const size_t index = closed_groups_.size();
    if (captures) closed_groups_.push_back(false);
    const std::string inside = alternatives(depth + 1);
    if (!accept(")")) fail("')' is missing");
    if (captures) closed_groups_[index] = true;
    return (captures ? "(" : "(?:") + inside + ")";
  }

  std::string back_reference() {
    size_t group = next() - '0';
    while (group > 0 && sees_digit() &&
           group * 10 + (pattern_[offset_] - '0') <= closed_groups_.size()) {
      group = group * 10 + (next() - '0');
    }
    if (group == 0 || group > closed_groups_.size() || !closed_groups_[group - 1]) {
      fail("a back-reference needs a group that ends before it");
    }
    return fmt::format("\\g{{{}}}", group);
  }

  /// After a backslash: the one character that it stands for, if it does.
  std::optional<char32_t> escaped_character() {
    if (accept("n")) return '\n';
    if (accept("r")) return '\r';
    if (accept("t")) return '\t';
    constexpr std::string_view kSpecial = "\\|.?*+(){}-[]^$";
    if (at_end() || kSpecial.find(pattern_[offset_]) != std::string_view::npos) return next();
    return std::nullopt;
  }

  /// After a backslash: the inside of a character class.
  std::string escaped_class() {
    const char32_t letter = next();
    const bool negated = letter < 'a';
    switch (letter | 0x20) {
      case 's': return class_of_ranges({{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}, negated);
      case 'i': return class_of_ranges(name_ranges(true), negated);
      case 'c': return class_of_ranges(name_ranges(false), negated);
      case 'd': return negated ? "\\P{Nd}" : "\\p{Nd}";
      case 'w': return negated ? "\\p{P}\\p{Z}\\p{C}" : "\\p{L}\\p{M}\\p{N}\\p{S}";
      case 'p': return property(negated);
      default: fail("this escape does not exist in XQuery");
    }
  }

  std::string property(bool negated) {
    if (!accept("{")) fail("'{' is missing");
    std::string name;
    while (!accept("}")) append_character(name, next());
    if (is_category(name)) return fmt::format("\\{}{{{}}}", negated ? 'P' : 'p', name);
    const CharacterRanges block =
        name.starts_with("Is") ? block_ranges(name.substr(2)) : CharacterRanges();
    if (block.empty()) fail(fmt::format("'{}' is no Unicode category or block", name));
    return class_of_ranges(block, negated);
  }

  /// One end of a range; nothing if a backslash was read that starts a class.
  std::optional<char32_t> class_character() {
    if (sees("[") || sees("]")) fail("this bracket needs a '\\' before it");
    const char32_t character = next();
    return character == '\\' ? escaped_character() : character;
  }

  /// A character or a range. A class escape is added to `escapes` instead.
  std::string class_part(bool is_first, std::string& escapes) {
    const auto sees_last_hyphen = [&] { return sees("-]") || sees("--["); };
    if (sees("-")) {
      if (!is_first && !sees_last_hyphen()) fail("this '-' needs a '\\' before it");
      return regex_literal(next());
    }
    const std::optional<char32_t> first = class_character();
    if (!first) {
      escapes += escaped_class();
      return "";
    }
    if (sees_last_hyphen() || sees("-[") || !accept("-")) return regex_literal(*first);
    const std::optional<char32_t> last = sees("-") ? std::nullopt : class_character();
    if (!last || *last < *first) fail("this is no range of characters");
    return regex_literal(*first) + "-" + regex_literal(*last);
  }

  std::string character_class(int depth) {
    check_depth(depth);
    const bool negated = accept("^");
    std::string escapes;
    std::string characters = class_part(true, escapes);
    while (!sees("]") && !sees("-[")) characters += class_part(false, escapes);
    std::string result = (negated ? "[^" : "[") + characters + escapes + "]";
    if (flags_.ignore_case && !escapes.empty()) {
      result = with_exact_case(escapes);
      if (!characters.empty()) result = fmt::format("(?>[{}]|{})", characters, result);
      if (negated) result = fmt::format("(?:(?!{})\\p{{Any}})", result);
    }
    if (accept("-[")) result = fmt::format("(?:(?!{}){})", character_class(depth + 1), result);
    if (!accept("]")) fail("']' is missing");
    return result;
  }

  std::string_view pattern_;
  RegexFlags flags_;
  size_t offset_ = 0;
  std::vector<bool> closed_groups_;
  bool lowered_count_ = false;
};

}  // namespace

RegexFlags RegexFlags::parse(std::string_view letters) {
  if (letters.find_first_not_of("smixq") != letters.npos) {
    raise("FORX0001", fmt::format("the flags '{}' may hold only s, m, i, x and q", letters));
  }
  const auto has = [&](char letter) { return letters.find(letter) != letters.npos; };
  return {has('s'), has('m'), has('i'), has('x') && !has('q'), has('q')};
}

TranslatedRegex translate_regex(std::string_view pattern, RegexFlags flags) {
  const std::string text = flags.ignore_space ? without_free_space(pattern) : std::string(pattern);
  return RegexTranslator(text, flags).translate();
}

}  // namespace xqopt

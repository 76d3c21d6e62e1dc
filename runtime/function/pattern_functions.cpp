#define PCRE2_CODE_UNIT_WIDTH 8
#include <fmt/core.h>
#include <pcre2.h>

#include <array>
#include <unordered_map>

#include "runtime/base/error.h"
#include "runtime/base/workspace.h"
#include "runtime/function/definition.h"
#include "runtime/function/regex_syntax.h"

namespace xqopt::builtin {
namespace {

/// A compiled regular expression and its last match.
class Regex {
 public:
  Regex(std::string_view pattern, RegexFlags flags) : pattern_(pattern), literal_(flags.literal) {
    const auto [translated, lowered_count] = translate_regex(pattern, flags);
    lowered_count_ = lowered_count;
    const uint32_t options =
        PCRE2_UTF | PCRE2_MATCH_UNSET_BACKREF | (flags.ignore_case ? PCRE2_CASELESS : 0);
    int fault = 0;
    size_t offset = 0;
    code_.reset(
        pcre2_compile(bytes(translated), translated.size(), options, &fault, &offset, nullptr));
    if (!code_) refuse(fault);  // It is valid, so it can only be too large.
    pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE);
    match_.reset(pcre2_match_data_create_from_pattern(code_.get(), nullptr));
    matches_empty_ = find("", 0);
  }

  /// The compiled form of the second argument, with the flags at `flags_index` if there are any.
  static Regex& of(Arguments arguments, size_t flags_index) {
    constexpr size_t kMostCached = 1000;
    struct Compiled {
      std::unordered_map<std::string, Regex> by_key;
      std::string last_key;  // Kept, so that a lookup allocates nothing.
    };
    auto& [cache, key] = Workspace::part<Compiled>();
    const std::string_view flags =
        flags_index < arguments.size() ? text_of(arguments[flags_index]) : "";
    key.assign(flags).append(1, '\0').append(text_of(arguments[1]));
    if (const auto found = cache.find(key); found != cache.end()) return found->second;
    if (cache.size() == kMostCached) cache.clear();
    return cache.try_emplace(key, text_of(arguments[1]), RegexFlags::parse(flags)).first->second;
  }

  bool find(std::string_view text, size_t offset) {
    if (lowered_count_ && text.size() >= kLargestRepeat) refuse(PCRE2_ERROR_QUANTIFIER_TOO_BIG);
    subject_ = text.empty() ? "" : text;
    const auto match = [&](uint32_t options) {
      return pcre2_match(code_.get(), bytes(subject_), text.size(), offset,
                         PCRE2_NO_UTF_CHECK | options, match_.get(), nullptr);
    };
    int result = match(0);
    // The interpreter backtracks on the heap, where there is more room than on the JIT's stack.
    if (result == PCRE2_ERROR_JIT_STACKLIMIT) result = match(PCRE2_NO_JIT);
    if (result < 0 && result != PCRE2_ERROR_NOMATCH) refuse(result);
    return result >= 0;
  }

  size_t groups() const { return pcre2_get_ovector_count(match_.get()) - 1; }
  size_t match_begin() const { return pcre2_get_ovector_pointer(match_.get())[0]; }
  size_t match_end() const { return pcre2_get_ovector_pointer(match_.get())[1]; }
  std::string_view group(size_t number) const {
    if (number > groups()) return "";
    const size_t* bounds = pcre2_get_ovector_pointer(match_.get()) + 2 * number;
    return bounds[0] == PCRE2_UNSET ? "" : subject_.substr(bounds[0], bounds[1] - bounds[0]);
  }

  bool is_literal() const { return literal_; }
  void require_nonempty_matches() const {
    if (!matches_empty_) return;
    raise("FORX0003", fmt::format("the regular expression '{}' matches an empty string", pattern_));
  }

 private:
  static PCRE2_SPTR bytes(std::string_view text) {
    return reinterpret_cast<PCRE2_SPTR>(text.data());
  }

  [[noreturn]] void refuse(int fault) const {
    std::array<PCRE2_UCHAR, 256> cause{};
    pcre2_get_error_message(fault, cause.data(), cause.size());
    throw LimitError(fmt::format("the regular expression '{}' reached a limit: {}", pattern_,
                                 reinterpret_cast<const char*>(cause.data())));
  }

  std::string pattern_;
  bool literal_;
  bool lowered_count_ = false;
  bool matches_empty_ = false;
  std::unique_ptr<pcre2_code, void (*)(pcre2_code*)> code_{nullptr, pcre2_code_free};
  std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> match_{nullptr,
                                                                        pcre2_match_data_free};
  std::string_view subject_;
};

/// A piece of a replacement: a text, or else the number of a group.
struct ReplacementPart {
  std::string_view text;
  size_t group = 0;
};

std::vector<ReplacementPart> parse_replacement(std::string_view whole, const Regex& regex) {
  std::vector<ReplacementPart> parts;
  for (std::string_view rest = whole; !rest.empty();) {
    const auto digit_at = [&](size_t i) {
      return i < rest.size() && rest[i] >= '0' && rest[i] <= '9';
    };
    size_t length = regex.is_literal() ? rest.size() : rest.find_first_of("\\$");
    if (length > 0) {
      parts.push_back({rest.substr(0, length)});
    } else if (rest.starts_with("\\\\") || rest.starts_with("\\$")) {
      parts.push_back({rest.substr(1, 1)});
      length = 2;
    } else if (rest[0] == '$' && digit_at(1)) {
      size_t group = 0;
      const size_t most = std::max<size_t>(regex.groups(), 9);
      for (length = 1; digit_at(length) && group * 10 + (rest[length] - '0') <= most; ++length) {
        group = group * 10 + (rest[length] - '0');
      }
      parts.push_back({"", group});
    } else {
      raise("FORX0004",
            fmt::format(R"(in the replacement '{}', write \\ for '\' and \$ for '$')", whole));
    }
    rest.remove_prefix(std::min(length, rest.size()));
  }
  return parts;
}

void fn_matches(Arguments arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::boolean(Regex::of(arguments, 2).find(text_of(arguments[0]), 0)));
}

void fn_replace(Arguments arguments, DynamicContext&, Sequence& out) {
  Regex& regex = Regex::of(arguments, 3);
  regex.require_nonempty_matches();
  const std::vector<ReplacementPart> parts = parse_replacement(text_of(arguments[2]), regex);
  const std::string_view text = text_of(arguments[0]);
  std::string result;
  size_t offset = 0;
  for (; regex.find(text, offset); offset = regex.match_end()) {
    result += text.substr(offset, regex.match_begin() - offset);
    for (const ReplacementPart& part : parts) {
      result += part.text.empty() ? regex.group(part.group) : part.text;
      Heap::current().check_room(result.size());
    }
  }
  out.push_back(offset == 0 ? Item::string(text) : new_string(result.append(text.substr(offset))));
}

void fn_tokenize(Arguments arguments, DynamicContext&, Sequence& out) {
  Regex& regex = Regex::of(arguments, 2);
  regex.require_nonempty_matches();
  const std::string_view text = text_of(arguments[0]);
  if (text.empty()) return;
  size_t offset = 0;
  for (; regex.find(text, offset); offset = regex.match_end()) {
    out.push_back(Item::string(text.substr(offset, regex.match_begin() - offset)));
  }
  out.push_back(Item::string(text.substr(offset)));
}

constexpr Definition kPatternFunctions[] = {
    {"matches", "xs:string? xs:string", "xs:boolean", kMayFail, fn_matches},
    {"matches", "xs:string? xs:string xs:string", "xs:boolean", kMayFail, fn_matches},
    {"replace", "xs:string? xs:string xs:string", "xs:string", kMayFail, fn_replace},
    {"replace", "xs:string? xs:string xs:string xs:string", "xs:string", kMayFail, fn_replace},
    {"tokenize", "xs:string? xs:string", "xs:string*", kMayFail, fn_tokenize},
    {"tokenize", "xs:string? xs:string xs:string", "xs:string*", kMayFail, fn_tokenize},
};

}  // namespace

Definitions pattern_functions() { return kPatternFunctions; }

}  // namespace xqopt::builtin

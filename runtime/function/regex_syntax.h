#pragma once

#include <string>
#include <string_view>

namespace xqopt {

struct RegexFlags {
  bool dot_matches_all = false;  ///< s
  bool multiline = false;        ///< m
  bool ignore_case = false;      ///< i
  bool ignore_space = false;     ///< x
  bool literal = false;          ///< q

  /// Raises FORX0001 for any other letter.
  static RegexFlags parse(std::string_view letters);
};

/// The largest count that PCRE2 takes in a quantifier.
inline constexpr size_t kLargestRepeat = 65535;

struct TranslatedRegex {
  std::string pattern;
  /// A count was lowered to kLargestRepeat, which makes no difference on a shorter text.
  bool lowered_count = false;
};

/// Translates a regular expression of XQuery into PCRE2's syntax; FORX0002 if it is invalid. Of the
/// flags, only ignore_case is left for PCRE2.
TranslatedRegex translate_regex(std::string_view pattern, RegexFlags flags);

}  // namespace xqopt

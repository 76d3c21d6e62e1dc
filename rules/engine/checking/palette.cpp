#include "rules/engine/checking/palette.h"

#include <fmt/core.h>

#include <cmath>

namespace xqopt::check {
namespace {

bool is_ascii(char c) { return (c & 0x80) == 0; }
bool is_letter(char c) { return is_ascii(c) && std::isalpha(c) != 0; }

}  // namespace

Palette::Palette(const Hints& hints, Random& random)
    : hints_(hints), random_(random), is_whole_(random.percent(40)), is_odd_(random.percent(35)) {
  const bool all_numbers = random.percent(30);
  for (size_t n = random.between(2, 5); n > 0; --n) {
    numbers_.push_back(number());
    words_.push_back(all_numbers ? spelled(numbers_.back()) : word());
  }
}

std::string Palette::value_for(const Hints::Shape& shape) {
  if (is_odd_ && random_.percent(12)) {
    constexpr const char* kOdd[] = {"NaN", "NaN", "", "x", "INF", "-0", " "};
    return random_.pick(kOdd);
  }
  if (is_odd_ && random_.percent(shape.is_numeric ? 4 : 8)) return word();
  if (!shape.constants.empty() && random_.percent(shape.is_numeric ? 35 : 70)) {
    const std::string& constant = random_.pick(shape.constants);
    if (random_.percent(is_odd_ ? 50 : 85)) return constant;
    if (!shape.is_numeric) return variant(constant);
    return random_.percent(25) ? neighbour(constant)
                               : spelled(near(std::strtod(constant.c_str(), nullptr)));
  }
  return shape.is_numeric ? spelled(random_.pick(numbers_)) : random_.pick(words_);
}

double Palette::near(double value) {
  constexpr double kSteps[] = {1, -1, 0.5, -0.5, 0.25, 0.6};
  return value + kSteps[random_.below(is_whole_ ? 2 : std::size(kSteps))];
}

/// With another last digit, which a double may be too short to tell.
std::string Palette::neighbour(std::string number) {
  if (!number.empty() && number.back() >= '0' && number.back() <= '9') number.back() ^= 1;
  return number;
}

double Palette::number() {
  constexpr double kCommon[] = {0, 1, 1, 2, 2, 3, 9, 10, -1, -2, 100};
  double value = random_.pick(kCommon);
  if (!hints_.numbers.empty() && random_.percent(50)) {
    value = random_.pick(hints_.numbers);
    // Where a comparison of computed values turns.
    const double other = random_.pick(hints_.numbers);
    const double derived[] = {-value, value + other, value - other, value * other, value / other};
    if (random_.percent(35)) value = random_.pick(derived);
  }
  if (random_.percent(30)) value = near(value);
  if (is_odd_ && !is_whole_ && random_.percent(10)) {
    value = 0.1 * static_cast<double>(random_.between(1, 3));
  }
  if (!std::isfinite(value)) return 0;
  return is_whole_ ? std::round(value) + 0 : value;
}

std::string Palette::spelled(double value) {
  std::string text = fmt::format("{:.15g}", value);
  if (random_.percent(is_odd_ ? 60 : 92) || text.find_first_of("-e") != std::string::npos) {
    return text;
  }
  switch (random_.below(is_whole_ ? 3 : 5)) {
    case 0: return "0" + text;
    case 1: return " " + text + " ";
    case 2: return "+" + text;
    case 3: return text + "e0";
    default: return text + (text.find('.') == std::string::npos ? ".0" : "0");
  }
}

std::string Palette::word() {
  constexpr const char* kCommon[] = {"x", "y", "z", "X", "xy", "x y", "1", "2", "10", "é"};
  if (!hints_.numbers.empty() && random_.percent(is_odd_ ? 25 : 5)) {
    const double length = random_.pick(hints_.numbers);
    if (length <= 200) {
      return std::string(static_cast<size_t>(std::max(length, 0.0)) + random_.below(2), 'w');
    }
  }
  if (hints_.strings.empty() || random_.percent(55)) return random_.pick(kCommon);
  const std::string& text = random_.pick(hints_.strings);
  return random_.percent(60) ? text : variant(text);
}

/// A string that some careless comparison takes for `text`.
std::string Palette::variant(const std::string& text) {
  std::string changed = text;
  switch (random_.below(11)) {
    case 0: return text + "x";
    case 1: return "x" + text;
    case 2: return "x" + text + "x";
    case 3: return " " + text + " ";
    case 4:
      changed += random_.percent(50) ? " " : "";
      return changed + (hints_.strings.empty() ? text : random_.pick(hints_.strings));
    case 5:
    case 6:
      for (const size_t chance = random_.percent(50) ? 100 : 40; char& c : changed) {
        if (is_letter(c) && random_.percent(chance)) c ^= 0x20;
      }
      return changed;
    case 7: return text.empty() || !is_ascii(text.back()) ? "" : text.substr(0, text.size() - 1);
    case 8: return matching(text);
    default:  // What wildcards would match.
      changed.clear();
      for (const char c : text) {
        const bool is_special = is_ascii(c) && std::ispunct(c) != 0;
        changed.append(is_special ? random_.below(3) : 1, is_special ? 'x' : c);
      }
      return changed;
  }
}

/// A string that is likely to match `pattern`, if that is a simple regular expression.
std::string Palette::matching(std::string_view pattern) {
  std::string text;
  for (size_t at = 0; at < pattern.size(); ++at) {
    const char c = pattern[at];
    const size_t close = pattern.find(c == '[' ? ']' : '}', at + 1);
    const bool can_repeat = !text.empty() && is_ascii(text.back());
    if (c == '[' && close != std::string_view::npos) {
      text += is_ascii(pattern[at + 1]) ? pattern[at + 1] : 'x';
      at = close;
    } else if (c == '{' && close != std::string_view::npos && can_repeat) {
      const size_t least = std::min(std::strtoul(&pattern[at + 1], nullptr, 10), 40UL);
      text.append(least > 0 ? least - 1 : 0, text.back());
      at = close;
    } else if (c == '\\' && at + 1 < pattern.size()) {
      const char kind = pattern[++at];
      text += kind == 'd' ? '1' : kind == 's' ? ' ' : kind;
    } else if ((c == '+' || c == '*') && can_repeat) {
      text.append(random_.below(3), text.back());
    } else if (c == '|') {
      if (random_.percent(50)) break;
      text.clear();
    } else if (std::string_view("^$()?").find(c) == std::string_view::npos) {
      text += c;
    }
  }
  return text;
}

}  // namespace xqopt::check

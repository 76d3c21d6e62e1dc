#include "rules/engine/checking/neighbours.h"

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/atomize.h"
#include "runtime/value/cast.h"
#include "runtime/value/heap.h"

namespace xqopt::check {
namespace {

bool is_ascii(char c) { return (c & 0x80) == 0; }
bool is_letter(char c) { return is_ascii(c) && std::isalpha(c) != 0; }

/// A string that is likely to match `pattern`, if that is a simple regular expression.
std::string string_matching(std::string_view pattern, Random& random) {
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
      text.append(random.below(3), text.back());
    } else if (c == '|') {
      if (random.percent(50)) break;
      text.clear();
    } else if (std::string_view("^$()?").find(c) == std::string_view::npos) {
      text += c;
    }
  }
  return text;
}

}  // namespace

std::string near_number(const std::string& number, Random& random) {
  struct Change {
    Arithmetic operation;
    std::string_view operand;
  };
  using enum Arithmetic;
  constexpr Change kChanges[] = {{Add, "1"},
                                 {Add, "1"},
                                 {Add, "-1"},
                                 {Add, "-1"},
                                 {Add, "0.5"},
                                 {Add, "-0.5"},
                                 {Add, "0.1"},
                                 {Add, "-0.1"},
                                 {Multiply, "-1"},
                                 {Multiply, "2"},
                                 {Multiply, "0.5"},
                                 {Multiply, "1.5"},
                                 {Add, "0.00000000000000001"}};
  Heap heap;
  const Heap::Scope scope(heap);
  std::optional<Item> value = try_cast(Item::untyped(number), Type::Decimal);
  if (!value) value = try_cast(Item::untyped(number), Type::Double);
  const Change& change = random.pick(kChanges);
  try {
    if (!value) return number;
    const Item operand = cast(Item::untyped(change.operand), Type::Decimal);
    return std::string(string_value(calculate(change.operation, *value, operand)));
  } catch (const Error&) {
    return number;  // It lies at the end of its type's range.
  }
}

std::string near_moment(const std::string& text, Random& random) {
  constexpr std::string_view kZones[] = {"", "Z", "+14:00", "-10:00", "+01:00"};
  constexpr size_t kZoneLength = 6;
  std::string local = text;
  if (local.ends_with('Z')) {
    local.pop_back();
  } else if (const size_t at = local.size() - kZoneLength; local.size() > kZoneLength &&
                                                           local[at + 3] == ':' &&
                                                           (local[at] == '+' || local[at] == '-')) {
    local.resize(at);
  }
  if (!local.empty() && std::isdigit(local.back()) != 0 && random.percent(30)) local.back() ^= 1;
  return local.append(random.pick(kZones));
}

std::string near_string(const std::string& text, const std::set<std::string>& others,
                        Random& random) {
  std::string changed = text;
  switch (random.below(11)) {
    case 0: return text + "x";
    case 1: return "x" + text;
    case 2: return "x" + text + "x";
    case 3: return " " + text + " ";
    case 4:
      changed += random.percent(50) ? " " : "";
      return changed + (others.empty() ? text : random.pick(others));
    case 5:
    case 6:
      for (const size_t chance = random.percent(50) ? 100 : 40; char& c : changed) {
        if (is_letter(c) && random.percent(chance)) c ^= 0x20;
      }
      return changed;
    case 7: return text.empty() || !is_ascii(text.back()) ? "" : text.substr(0, text.size() - 1);
    case 8: return string_matching(text, random);
    default:  // What wildcards would match.
      changed.clear();
      for (const char c : text) {
        const bool is_special = is_ascii(c) && std::ispunct(c) != 0;
        changed.append(is_special ? random.below(3) : 1, is_special ? 'x' : c);
      }
      return changed;
  }
}

}  // namespace xqopt::check

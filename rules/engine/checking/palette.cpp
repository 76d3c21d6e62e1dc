#include "rules/engine/checking/palette.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "rules/engine/checking/neighbours.h"

namespace xqopt::check {

Palette::Palette(const Hints& hints, const ValuePool& pool, size_t edge_percent, Random& random)
    : hints_(hints),
      pool_(pool),
      edge_percent_(edge_percent),
      random_(random),
      is_whole_(random.percent(40)),
      is_odd_(random.percent(35)) {
  type_choice_ = Random(random).next();
  const bool all_numbers = random.percent(30);
  for (size_t n = random.between(2, 5); n > 0; --n) {
    numbers_.push_back(number());
    words_.push_back(all_numbers ? spelled(numbers_.back()) : word());
  }
}

std::string Palette::value_for(const Hints::Shape& shape) {
  // The other values are numbers and words, which no cast to a date or the like would take.
  const bool needs_pool = std::ranges::any_of(shape.types, [](Type type) {
    return domain_of(type) != Domain::Number && domain_of(type) != Domain::String;
  });
  if (needs_pool || (edge_percent_ > 0 && random_.percent(edge_percent_))) return edge_for(shape);
  if (is_odd_ && random_.percent(12)) {
    constexpr const char* kOdd[] = {"NaN", "NaN", "", "x", "INF", "-0", " "};
    return random_.pick(kOdd);
  }
  if (is_odd_ && random_.percent(shape.is_numeric ? 4 : 8)) return word();
  if (!shape.constants.empty() && random_.percent(shape.is_numeric ? 35 : 70)) {
    const std::string& constant = random_.pick(shape.constants);
    if (random_.percent(is_odd_ ? 50 : 85)) return constant;
    if (!shape.is_numeric) return near_string(constant, hints_.strings, random_);
    return random_.percent(25) ? near_number(constant, random_)
                               : spelled(near(std::strtod(constant.c_str(), nullptr)));
  }
  return shape.is_numeric ? spelled(random_.pick(numbers_)) : random_.pick(words_);
}

std::string Palette::edge_for(const Hints::Shape& shape) {
  if (shape.types.empty()) {
    return pool_.text(shape.is_numeric ? Domain::Number : pool_.text_domain(), random_);
  }
  // A value may meet several types, and one that is cast fails the whole run unless it fits. So all
  // values of a shape keep to one of them.
  const Type type = Random(type_choice_).pick(shape.types);
  const std::optional<Atom> atom = pool_.pick(domain_of(type).value(), only(type), random_);
  return atom ? atom->lexical() : pool_.text(*domain_of(type), random_);
}

double Palette::near(double value) {
  constexpr double kSteps[] = {1, -1, 0.5, -0.5, 0.25, 0.6};
  return value + kSteps[random_.below(is_whole_ ? 2 : std::size(kSteps))];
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
  return random_.percent(60) ? text : near_string(text, hints_.strings, random_);
}

}  // namespace xqopt::check

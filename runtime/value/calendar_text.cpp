#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/value/calendar.h"

namespace xqopt {
namespace {

/// The lexical form of a type before its timezone; letters stand for fields.
std::string_view moment_layout(Type type) {
  switch (type) {
    case Type::DateTime: return "Y-M-DTh:m:s";
    case Type::Date: return "Y-M-D";
    case Type::Time: return "h:m:s";
    case Type::GYearMonth: return "Y-M";
    case Type::GYear: return "Y";
    case Type::GMonthDay: return "--M-D";
    case Type::GDay: return "---D";
    default: return "--M";
  }
}

/// Reads on after a fault, and remembers it.
class FieldScanner {
 public:
  explicit FieldScanner(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  bool succeeded() const { return valid_ && at_end(); }
  void require(bool condition) { valid_ = valid_ && condition; }

  bool accept(char c) {
    const bool found = rest_.starts_with(c);
    if (found) rest_.remove_prefix(1);
    return found;
  }

  std::string_view digits() {
    const std::string_view run = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(run.size());
    return run;
  }

  /// Saturates far above every limit.
  static Nanos value_of(std::string_view digits) {
    Nanos value = 0;
    for (const char c : digits) value = std::min(value * 10 + (c - '0'), Nanos{1} << 80);
    return value;
  }

  int two_digits(int least, int most) {
    const std::string_view run = digits();
    const int value = run.size() == 2 ? static_cast<int>(value_of(run)) : -1;
    require(value >= least && value <= most);
    return std::clamp(value, least, most);
  }

  /// An optional fraction of a second; places past the ninth are dropped.
  int32_t nanos() {
    if (!accept('.')) return 0;
    std::string run(digits());
    require(!run.empty());
    run.resize(9, '0');
    return static_cast<int32_t>(value_of(run));
  }

  Nanos year() {
    const bool negative = accept('-');
    const std::string_view run = digits();
    const Nanos value = value_of(run);
    require(value != 0 && (run.size() == 4 || (run.size() > 4 && run[0] != '0')));
    return negative ? 1 - value : value;
  }

  int16_t timezone() {
    if (at_end()) return Moment::kNoTimezone;
    if (accept('Z')) return 0;
    const bool negative = accept('-');
    require(negative || accept('+'));
    const int hours = two_digits(0, 14);
    require(accept(':'));
    const int minutes = hours * 60 + two_digits(0, hours == 14 ? 0 : 59);
    return static_cast<int16_t>(negative ? -minutes : minutes);
  }

  /// One part of a duration, such as "12D". Where another letter follows, nothing is read.
  std::optional<Nanos> part(char letter, int32_t* fraction = nullptr) {
    FieldScanner ahead = *this;
    const std::string_view run = ahead.digits();
    const int32_t nanos = fraction != nullptr ? ahead.nanos() : 0;
    if (run.empty() || !ahead.accept(letter)) return std::nullopt;
    *this = ahead;
    if (fraction != nullptr) *fraction = nanos;
    return value_of(run);
  }

 private:
  std::string_view rest_;
  bool valid_ = true;
};

void append_fraction(std::string& text, int32_t nanos) {
  if (nanos == 0) return;
  text += fmt::format(".{:09}", nanos);
  text.erase(text.find_last_not_of('0') + 1);
}

void append_two_digits(std::string& text, int value) {
  text += static_cast<char>('0' + value / 10);
  text += static_cast<char>('0' + value % 10);
}

void append_timezone(std::string& text, int timezone) {
  if (timezone == Moment::kNoTimezone) return;
  const int minutes = std::abs(timezone);
  text += timezone == 0
              ? "Z"
              : fmt::format("{}{:02}:{:02}", timezone < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace

std::optional<Item> parse_moment(std::string_view text, Type type, const char*& code) {
  FieldScanner scanner(text);
  CalendarFields fields;
  Nanos year = fields.year;
  fields.day = 1;
  for (const char field : moment_layout(type)) {
    switch (field) {
      case 'Y': year = scanner.year(); break;
      case 'M': fields.month = scanner.two_digits(1, 12); break;
      case 'D':
        fields.day =
            scanner.two_digits(1, days_in_month(static_cast<int64_t>(year % 400), fields.month));
        break;
      case 'h': fields.hour = scanner.two_digits(0, 24); break;
      case 'm': fields.minute = scanner.two_digits(0, 59); break;
      case 's':
        fields.second = scanner.two_digits(0, 59);
        fields.nanos = scanner.nanos();
        break;
      default: scanner.require(scanner.accept(field));
    }
  }
  fields.timezone = scanner.timezone();
  scanner.require(fields.hour < 24 || fields.minute + fields.second + fields.nanos == 0);
  if (!scanner.succeeded()) return std::nullopt;
  if (year > kLastYear || year < -kLastYear) {
    code = "FODT0001";
    return std::nullopt;
  }
  fields.year = static_cast<int64_t>(year);
  return make_moment(fields, type);
}

std::optional<Item> parse_duration(std::string_view text, Type type, const char*& code) {
  FieldScanner scanner(text);
  const int sign = scanner.accept('-') ? -1 : 1;
  scanner.require(scanner.accept('P') && !scanner.at_end());
  Nanos months = 0;
  Nanos seconds = 0;
  int32_t nanos = 0;
  if (type != Type::DayTimeDuration) {
    months += scanner.part('Y').value_or(0) * 12;
    months += scanner.part('M').value_or(0);
  }
  if (type != Type::YearMonthDuration) {
    seconds += scanner.part('D').value_or(0) * kSecondsPerDay;
    if (scanner.accept('T')) {
      scanner.require(!scanner.at_end());
      seconds += scanner.part('H').value_or(0) * 3600;
      seconds += scanner.part('M').value_or(0) * 60;
      seconds += scanner.part('S', &nanos).value_or(0);
    }
  }
  if (!scanner.succeeded()) return std::nullopt;
  if (months > INT64_MAX || seconds > INT64_MAX) {
    code = "FODT0002";
    return std::nullopt;
  }
  return Item::duration(
      {sign * static_cast<int64_t>(months), sign * static_cast<int64_t>(seconds), sign * nanos},
      type);
}

void append_moment(std::string& text, Item moment) {
  const CalendarFields fields = split_moment(moment.as_moment());
  for (const char field : moment_layout(moment.type())) {
    switch (field) {
      case 'Y':
        text += fmt::format("{}{:04}", fields.year > 0 ? "" : "-", std::abs(fields.written_year()));
        break;
      case 'M': append_two_digits(text, fields.month); break;
      case 'D': append_two_digits(text, fields.day); break;
      case 'h': append_two_digits(text, fields.hour); break;
      case 'm': append_two_digits(text, fields.minute); break;
      case 's':
        append_two_digits(text, fields.second);
        append_fraction(text, fields.nanos);
        break;
      default: text += field;
    }
  }
  append_timezone(text, fields.timezone);
}

void append_duration(std::string& text, Item duration) {
  const Duration value = duration.as_duration();
  if (value == Duration{}) {
    text += duration.type() == Type::YearMonthDuration ? "P0M" : "PT0S";
    return;
  }
  text += value.months < 0 || total_nanos(value) < 0 ? "-P" : "P";
  const auto part = [&](int64_t count, char letter) {
    if (count != 0) text += fmt::format("{}{}", std::abs(count), letter);
  };
  part(value.months / 12, 'Y');
  part(value.months % 12, 'M');
  part(value.seconds / kSecondsPerDay, 'D');
  if (value.seconds % kSecondsPerDay == 0 && value.nanos == 0) return;
  text += 'T';
  part(value.seconds / 3600 % 24, 'H');
  part(value.seconds / 60 % 60, 'M');
  if (value.seconds % 60 == 0 && value.nanos == 0) return;
  text += std::to_string(std::abs(value.seconds % 60));
  append_fraction(text, std::abs(value.nanos));
  text += 'S';
}

}  // namespace xqopt

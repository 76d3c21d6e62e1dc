#pragma once

#include <optional>
#include <string>

#include "runtime/value/item.h"

// Dates, times and durations: their fields, their text and their arithmetic.
namespace xqopt {

inline constexpr int64_t kSecondsPerDay = 86400;
inline constexpr int32_t kNanosPerSecond = 1'000'000'000;
/// Years beyond it, either way, are an overflow error.
inline constexpr int64_t kLastYear = 99'999'999'999;

/// A count of nanoseconds that holds every duration and every moment.
using Nanos = __int128;

/// A moment as a calendar and a clock show it. The defaults stand in for the fields that a type
/// lacks, as its comparison requires.
struct CalendarFields {
  int64_t year = 1972;  ///< Astronomical: 0 is 1 BC, which is written -0001.
  int month = 12;
  int day = 31;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int32_t nanos = 0;
  int16_t timezone = Moment::kNoTimezone;

  int64_t written_year() const { return year > 0 ? year : year - 1; }
};

CalendarFields split_moment(Moment moment);
/// A value of `type` from those of the fields that it has.
Item make_moment(CalendarFields fields, Type type);
int days_in_month(int64_t year, int month);

/// On failure, `code` is set if the text is well-formed but out of range, and left alone otherwise.
std::optional<Item> parse_moment(std::string_view text, Type type, const char*& code);
std::optional<Item> parse_duration(std::string_view text, Type type, const char*& code);
void append_moment(std::string& text, Item moment);
void append_duration(std::string& text, Item duration);

/// The day and time part of a duration.
inline Nanos total_nanos(Duration value) {
  return Nanos{value.seconds} * kNanosPerSecond + value.nanos;
}
/// Since 1970 in UTC.
inline Nanos total_nanos(Moment value) {
  return Nanos{value.utc_seconds()} * kNanosPerSecond + value.nanos;
}
/// These raise FODT0002 on overflow.
Item day_time_duration(Nanos nanos);
Item year_month_duration(Nanos months);

/// Moves an xs:dateTime, xs:date or xs:time by months, and then by nanoseconds.
Item shift_moment(Item moment, int64_t months, Nanos nanos);

}  // namespace xqopt

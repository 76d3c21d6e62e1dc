#include "runtime/value/calendar.h"

#include <algorithm>
#include <chrono>

#include "runtime/base/error.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

// The calendar repeats every 400 years, which lets std::chrono's 16-bit years serve for all.
constexpr int64_t kYearsPerEra = 400;
constexpr int64_t kDaysPerEra = 146097;

template <typename Integer>
Integer floor_divide(Integer dividend, int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

std::chrono::year year_in_era(int64_t year) {
  return std::chrono::year(static_cast<int>(year % kYearsPerEra));
}

int64_t checked_duration_part(Nanos value) {
  if (value > INT64_MAX || value < -INT64_MAX) raise("FODT0002", "the duration is too long");
  return static_cast<int64_t>(value);
}

void check_year(Nanos year) {
  if (year > kLastYear || year < -kLastYear) raise("FODT0001", "the year is out of range");
}

}  // namespace

Item Item::duration(Duration value, Type type) {
  if (type == Type::YearMonthDuration) return {type, value.months, 0};
  if (type == Type::DayTimeDuration) {
    return {type, value.seconds, static_cast<uint32_t>(value.nanos)};
  }
  return {type, new (Heap::current().allocate(sizeof(Duration))) Duration(value), 0};
}

Duration Item::as_duration() const {
  if (type() == Type::YearMonthDuration) return {payload_, 0, 0};
  if (type() == Type::DayTimeDuration) return {0, payload_, static_cast<int32_t>(extra())};
  return *static_cast<const Duration*>(pointer());
}

int days_in_month(int64_t year, int month) {
  return static_cast<int>(unsigned{(year_in_era(year) / month / std::chrono::last).day()});
}

CalendarFields split_moment(Moment moment) {
  const int64_t days = floor_divide(moment.seconds, kSecondsPerDay);
  const auto clock = static_cast<int>(moment.seconds - days * kSecondsPerDay);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(days % kDaysPerEra))};
  return {int{date.year()} + days / kDaysPerEra * kYearsPerEra,
          static_cast<int>(unsigned{date.month()}),
          static_cast<int>(unsigned{date.day()}),
          clock / 3600,
          clock / 60 % 60,
          clock % 60,
          moment.nanos,
          moment.timezone};
}

Item make_moment(CalendarFields fields, Type type) {
  const CalendarFields reference;
  if (type == Type::Time || type >= Type::GMonthDay) fields.year = reference.year;
  if (type == Type::Time || type == Type::GDay) fields.month = reference.month;
  if (type == Type::Time) fields.day = reference.day;
  if (type == Type::GYear) fields.month = 1;
  if (type == Type::GYear || type == Type::GYearMonth || type == Type::GMonth) fields.day = 1;
  const std::chrono::sys_days in_era = year_in_era(fields.year) / fields.month / fields.day;
  const int64_t days = in_era.time_since_epoch().count() + fields.year / kYearsPerEra * kDaysPerEra;
  Moment moment{days * kSecondsPerDay, 0, fields.timezone};
  if (type == Type::DateTime || type == Type::Time) {
    // 24:00:00 is the next day's midnight, and a time has no next day.
    const int hour = type == Type::Time ? fields.hour % 24 : fields.hour;
    moment.seconds += hour * 3600 + fields.minute * 60 + fields.second;
    moment.nanos = fields.nanos;
  }
  return Item::moment(moment, type);
}

Item day_time_duration(Nanos nanos) {
  return Item::duration({0, checked_duration_part(nanos / kNanosPerSecond),
                         static_cast<int32_t>(nanos % kNanosPerSecond)},
                        Type::DayTimeDuration);
}

Item year_month_duration(Nanos months) {
  return Item::duration({checked_duration_part(months)}, Type::YearMonthDuration);
}

Item shift_moment(Item moment, int64_t months, Nanos nanos) {
  Moment value = moment.as_moment();
  if (months != 0) {
    CalendarFields fields = split_moment(value);
    const Nanos month = Nanos{fields.year} * 12 + fields.month - 1 + months;
    check_year(floor_divide(month, 12));
    fields.year = static_cast<int64_t>(floor_divide(month, 12));
    fields.month = static_cast<int>(month - Nanos{fields.year} * 12) + 1;
    fields.day = std::min(fields.day, days_in_month(fields.year, fields.month));
    value = make_moment(fields, moment.type()).as_moment();
  }
  if (moment.type() == Type::Time) nanos %= Nanos{kSecondsPerDay} * kNanosPerSecond;
  const Nanos total = Nanos{value.seconds} * kNanosPerSecond + value.nanos + nanos;
  const Nanos seconds = floor_divide(total, kNanosPerSecond);
  check_year(seconds / (kSecondsPerDay * 366));  // Roughly, so that the seconds fit.
  value.seconds = static_cast<int64_t>(seconds);
  value.nanos = static_cast<int32_t>(total - seconds * kNanosPerSecond);
  const CalendarFields fields = split_moment(value);
  check_year(fields.year);
  return make_moment(fields, moment.type());
}

}  // namespace xqopt

#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/calendar.h"

namespace xqopt::builtin {
namespace {

constexpr Nanos kNanosPerMinute = Nanos{60} * kNanosPerSecond;

Item seconds_item(int64_t seconds, int32_t nanos) {
  return Item::decimal(seconds * kNanosPerSecond + nanos, 9);
}

Item duration_years(Item value) { return Item::integer(value.as_duration().months / 12); }
Item duration_months(Item value) { return Item::integer(value.as_duration().months % 12); }
Item duration_days(Item value) {
  return Item::integer(value.as_duration().seconds / kSecondsPerDay);
}
Item duration_hours(Item value) { return Item::integer(value.as_duration().seconds / 3600 % 24); }
Item duration_minutes(Item value) { return Item::integer(value.as_duration().seconds / 60 % 60); }
Item duration_seconds(Item value) {
  return seconds_item(value.as_duration().seconds % 60, value.as_duration().nanos);
}

template <int CalendarFields::* kField>
Item moment_field(Item value) {
  return Item::integer(split_moment(value.as_moment()).*kField);
}
Item moment_year(Item value) {
  return Item::integer(split_moment(value.as_moment()).written_year());
}
Item moment_seconds(Item value) {
  return seconds_item(split_moment(value.as_moment()).second, value.as_moment().nanos);
}

constexpr Builtin::Body kYearOf = map_optional<moment_year>;
constexpr Builtin::Body kMonthOf = map_optional<moment_field<&CalendarFields::month>>;
constexpr Builtin::Body kDayOf = map_optional<moment_field<&CalendarFields::day>>;
constexpr Builtin::Body kHoursOf = map_optional<moment_field<&CalendarFields::hour>>;
constexpr Builtin::Body kMinutesOf = map_optional<moment_field<&CalendarFields::minute>>;
constexpr Builtin::Body kSecondsOf = map_optional<moment_seconds>;

void fn_timezone(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  const Moment moment = arguments[0][0].as_moment();
  if (moment.has_timezone()) out.push_back(day_time_duration(moment.timezone * kNanosPerMinute));
}

int16_t target_timezone(Arguments arguments) {
  if (arguments.size() == 1) return 0;
  if (arguments[1].empty()) return Moment::kNoTimezone;
  const Nanos offset = total_nanos(arguments[1][0].as_duration());
  const Nanos minutes = offset / kNanosPerMinute;
  constexpr int kFarthest = 14 * 60;
  if (offset % kNanosPerMinute != 0 || minutes < -kFarthest || minutes > kFarthest) {
    raise("FODT0003", fmt::format("{} is not a timezone: whole minutes up to 14 hours",
                                  string_value(arguments[1][0])));
  }
  return static_cast<int16_t>(minutes);
}

void fn_adjust(Arguments arguments, DynamicContext&, Sequence& out) {
  const int16_t timezone = target_timezone(arguments);
  if (arguments[0].empty()) return;
  Moment moment = arguments[0][0].as_moment();
  const bool moves = moment.has_timezone() && timezone != Moment::kNoTimezone;
  const int minutes = moves ? timezone - moment.timezone : 0;
  moment.timezone = timezone;
  out.push_back(
      shift_moment(Item::moment(moment, arguments[0][0].type()), 0, minutes * kNanosPerMinute));
}

void fn_date_time(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty() || arguments[1].empty()) return;
  Moment date = arguments[0][0].as_moment();
  const Moment time = arguments[1][0].as_moment();
  if (date.has_timezone() && time.has_timezone() && date.timezone != time.timezone) {
    raise("FORG0008", "the date and the time have different timezones");
  }
  if (time.has_timezone()) date.timezone = time.timezone;
  date.seconds += time.seconds % kSecondsPerDay;
  date.nanos = time.nanos;
  out.push_back(Item::moment(date, Type::DateTime));
}

constexpr Definition kTimeFunctions[] = {
    {"dateTime", "xs:date? xs:time?", "xs:dateTime?", kMayFail, fn_date_time},
    {"years-from-duration", "xs:duration?", "xs:integer?", kTotal, map_optional<duration_years>},
    {"months-from-duration", "xs:duration?", "xs:integer?", kTotal, map_optional<duration_months>},
    {"days-from-duration", "xs:duration?", "xs:integer?", kTotal, map_optional<duration_days>},
    {"hours-from-duration", "xs:duration?", "xs:integer?", kTotal, map_optional<duration_hours>},
    {"minutes-from-duration", "xs:duration?", "xs:integer?", kTotal,
     map_optional<duration_minutes>},
    {"seconds-from-duration", "xs:duration?", "xs:decimal?", kTotal,
     map_optional<duration_seconds>},
    {"year-from-dateTime", "xs:dateTime?", "xs:integer?", kTotal, kYearOf},
    {"month-from-dateTime", "xs:dateTime?", "xs:integer?", kTotal, kMonthOf},
    {"day-from-dateTime", "xs:dateTime?", "xs:integer?", kTotal, kDayOf},
    {"hours-from-dateTime", "xs:dateTime?", "xs:integer?", kTotal, kHoursOf},
    {"minutes-from-dateTime", "xs:dateTime?", "xs:integer?", kTotal, kMinutesOf},
    {"seconds-from-dateTime", "xs:dateTime?", "xs:decimal?", kTotal, kSecondsOf},
    {"timezone-from-dateTime", "xs:dateTime?", "xs:dayTimeDuration?", kTotal, fn_timezone},
    {"year-from-date", "xs:date?", "xs:integer?", kTotal, kYearOf},
    {"month-from-date", "xs:date?", "xs:integer?", kTotal, kMonthOf},
    {"day-from-date", "xs:date?", "xs:integer?", kTotal, kDayOf},
    {"timezone-from-date", "xs:date?", "xs:dayTimeDuration?", kTotal, fn_timezone},
    {"hours-from-time", "xs:time?", "xs:integer?", kTotal, kHoursOf},
    {"minutes-from-time", "xs:time?", "xs:integer?", kTotal, kMinutesOf},
    {"seconds-from-time", "xs:time?", "xs:decimal?", kTotal, kSecondsOf},
    {"timezone-from-time", "xs:time?", "xs:dayTimeDuration?", kTotal, fn_timezone},
    {"adjust-dateTime-to-timezone", "xs:dateTime?", "xs:dateTime?", kMayFail, fn_adjust},
    {"adjust-dateTime-to-timezone", "xs:dateTime? xs:dayTimeDuration?", "xs:dateTime?", kMayFail,
     fn_adjust},
    {"adjust-date-to-timezone", "xs:date?", "xs:date?", kMayFail, fn_adjust},
    {"adjust-date-to-timezone", "xs:date? xs:dayTimeDuration?", "xs:date?", kMayFail, fn_adjust},
    {"adjust-time-to-timezone", "xs:time?", "xs:time?", kTotal, fn_adjust},
    {"adjust-time-to-timezone", "xs:time? xs:dayTimeDuration?", "xs:time?", kMayFail, fn_adjust},
};

}  // namespace

Definitions time_functions() { return kTimeFunctions; }

}  // namespace xqopt::builtin

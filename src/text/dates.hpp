#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gantry {

/// Days since 1970-01-01.
using Date = int;

/// A length of time, or a moment as the minutes since 1970-01-01T00:00, local time.
using Minutes = std::int64_t;

inline constexpr int kMinutesPerDay = 1440;
inline constexpr int kMinutesPerWeek = 7 * kMinutesPerDay;

/// Rounds towards the past, as `/` does not for negative numbers.
inline std::int64_t floor_div(std::int64_t value, std::int64_t divisor) {
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

inline Date date_of(Minutes moment) { return static_cast<Date>(floor_div(moment, kMinutesPerDay)); }
inline Minutes midnight_of(Date date) { return Minutes{date} * kMinutesPerDay; }
/// From 0 for Monday.
inline int weekday_of(Date date) { return ((date + 3) % 7 + 7) % 7; }

/// What a date without a time stands for.
enum class DayEnd : std::uint8_t { start, finish };

/// Reads 2027-03-01 or 2027-03-01T08:00, with a space for the T or with seconds too.
std::optional<Minutes> parse_iso_moment(std::string_view text, DayEnd end = DayEnd::start);
std::string iso_moment(Minutes moment);
/// The date of a moment in either form.
inline std::string date_part(const std::string& moment) { return moment.substr(0, moment.find_first_of("T ")); }
std::string clock_time(int minute_of_day);  ///< "08:00"

/// Spreadsheets and Primavera count days from 30 December 1899. The serial must be of a date with four digits.
Minutes moment_of_serial(double serial);
double serial_of(Minutes moment);

/// Nothing when the calendar has no such day.
std::optional<Date> make_date(int year, int month, int day);
std::optional<Date> parse_iso_date(std::string_view text);
std::string iso_date(Date date);
int year_of(Date date);
Date today();

/// From 0 to 364, in a year without a leap day: 29 February counts as the 28th.
int day_of_year(Date date);
/// The first date from `from` on with this day of the year.
Date next_date_on(int day_of_year, Date from);
int month_of_day(int day_of_year);  ///< From 0.
std::string month_name(int month);
std::string day_name(int day_of_year);  ///< "3 March"
std::string long_date(Date date);       ///< "3 March 2027"

/// The dates on which an activity that starts or finishes `days` after `start` first and last works.
Date first_working_date(Date start, double days);
Date last_working_date(Date start, double days);

}  // namespace gantry

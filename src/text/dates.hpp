#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gantry {

/// Days since 1970-01-01.
using Date = int;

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

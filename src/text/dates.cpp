#include "text/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>

namespace gantry {
namespace {

constexpr std::array kMonthStarts{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};

constexpr double kSerialOf1970 = 25569;

std::chrono::year_month_day civil(Date date) { return std::chrono::sys_days(std::chrono::days(date)); }
int month_of(Date date) { return static_cast<int>(static_cast<unsigned>(civil(date).month())) - 1; }
int day_of_month(Date date) { return static_cast<int>(static_cast<unsigned>(civil(date).day())); }

}  // namespace

std::optional<Date> make_date(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<Date>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<Date> parse_iso_date(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  const auto field = [&](int first, int end) {
    int value = 0;
    return std::from_chars(text.data() + first, text.data() + end, value).ptr == text.data() + end ? value : 0;
  };
  return make_date(field(0, 4), field(5, 7), field(8, 10));
}

std::string iso_date(Date date) {
  return fmt::format("{:04}-{:02}-{:02}", year_of(date), month_of(date) + 1, day_of_month(date));
}

std::optional<Minutes> parse_iso_moment(std::string_view text, DayEnd end) {
  const auto date = parse_iso_date(text.substr(0, 10));
  if (!date) return std::nullopt;
  if (text.size() == 10) return midnight_of(*date + (end == DayEnd::finish ? 1 : 0));
  if ((text.size() != 16 && text.size() != 19) || (text[10] != 'T' && text[10] != ' ') || text[13] != ':')
    return std::nullopt;
  int hour = -1;
  int minute = -1;
  const bool whole = std::from_chars(&text[11], &text[13], hour).ptr == &text[13] &&
                     std::from_chars(&text[14], text.data() + 16, minute).ptr == text.data() + 16;
  if (!whole || hour < 0 || minute < 0 || minute > 59 || hour * 60 + minute > kMinutesPerDay) return std::nullopt;
  return midnight_of(*date) + hour * 60 + minute;
}

std::string clock_time(int minute_of_day) { return fmt::format("{:02}:{:02}", minute_of_day / 60, minute_of_day % 60); }

std::string iso_moment(Minutes moment) {
  const Date date = date_of(moment);
  return iso_date(date) + "T" + clock_time(static_cast<int>(moment - midnight_of(date)));
}

Minutes moment_of_serial(double serial) { return std::llround((serial - kSerialOf1970) * kMinutesPerDay); }

double serial_of(Minutes moment) { return kSerialOf1970 + static_cast<double>(moment) / kMinutesPerDay; }

int year_of(Date date) { return static_cast<int>(civil(date).year()); }

Date today() {
  return static_cast<Date>(
      std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now()).time_since_epoch().count());
}

int day_of_year(Date date) {
  const int month = month_of(date);
  return kMonthStarts[month] + std::min(day_of_month(date), month == 1 ? 28 : 31) - 1;
}

Date next_date_on(int day, Date from) {
  while (day_of_year(from) != day) ++from;
  return from;
}

int month_of_day(int day) {
  return static_cast<int>(std::ranges::upper_bound(kMonthStarts, day) - kMonthStarts.begin()) - 1;
}

std::string month_name(int month) {
  constexpr std::array kNames{"January", "February", "March",     "April",   "May",      "June",
                              "July",    "August",   "September", "October", "November", "December"};
  return kNames[month];
}

std::string day_name(int day) {
  return fmt::format("{} {}", day - kMonthStarts[month_of_day(day)] + 1, month_name(month_of_day(day)));
}

std::string long_date(Date date) {
  return fmt::format("{} {} {}", day_of_month(date), month_name(month_of(date)), year_of(date));
}

Date first_working_date(Date start, double days) { return start + static_cast<int>(std::floor(days)); }
Date last_working_date(Date start, double days) { return start + std::max(0, static_cast<int>(std::ceil(days)) - 1); }

}  // namespace gantry

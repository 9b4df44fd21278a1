#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

// Dates are local, and are written 2027-03-01 or 2027-03-01T08:00. A date alone stands for the start of that day where
// something starts, and for its end where something finishes.

namespace gantry {

/// Working time, in minutes from midnight. A shift that ends no later than it begins runs into the next day.
struct Shift {
  int from = 0, to = 0;

  bool operator==(const Shift&) const = default;
};

/// Days that differ from the usual week. With no shifts they are holidays.
struct CalendarException {
  std::string first_day, last_day;
  std::vector<Shift> shifts{};
};

/// When work is done. A shift belongs to the day on which it begins.
struct Calendar {
  std::string id;
  std::array<std::vector<Shift>, 7> week{};     ///< From Monday.
  std::vector<CalendarException> exceptions{};  ///< Where they overlap, the later one holds.
  std::optional<double> hours_per_day{};        ///< What a day of duration means. Default: its usual working day.
};

/// How to read a date such as 03/04/2027.
enum class DateOrder { detect, day_first, month_first };

enum class TimeUnit { days, hours, weeks };

/// Working time on some calendar, or elapsed time, which passes on days off too. It is rounded to the minute.
struct Duration {
  double amount = 0;
  TimeUnit unit = TimeUnit::days;
  bool elapsed = false;

  bool operator==(const Duration&) const = default;
};

}  // namespace gantry

#include "formats/msproject/recurrence.hpp"

#include <algorithm>
#include <chrono>

namespace gantry {
namespace {

enum RecurrenceType : int {
  kDaily = 1,
  kYearlyByDay,
  kYearlyByPosition,
  kMonthlyByDay,
  kMonthlyByPosition,
  kWeekly,
  kDayCount,
  kWeekdayCount
};

constexpr int kLastPosition = 4;

int from_sunday(Date date) { return (weekday_of(date) + 1) % 7; }

/// A date's place in its month.
struct MonthPlace {
  int months;  ///< Since the year 0.
  int day, length;

  explicit MonthPlace(Date date) {
    const std::chrono::year_month_day civil{std::chrono::sys_days(std::chrono::days(date))};
    months = 12 * static_cast<int>(civil.year()) + static_cast<int>(static_cast<unsigned>(civil.month())) - 1;
    day = static_cast<int>(static_cast<unsigned>(civil.day()));
    length = static_cast<int>(static_cast<unsigned>((civil.year() / civil.month() / std::chrono::last).day()));
  }
};

bool is_at_position(const Recurrence& recurrence, Date date, const MonthPlace& place) {
  const auto counts = [&](Date day) {
    const int item = recurrence.month_item;
    return item == 0 || (item <= 2 ? (weekday_of(day) < 5) == (item == 1) : from_sunday(day) == item - 3);
  };
  if (!counts(date)) return false;
  int earlier = 0;
  int later = 0;
  for (int day = 1; day <= place.length; ++day) {
    if (day != place.day && counts(date + day - place.day)) ++(day < place.day ? earlier : later);
  }
  return recurrence.month_position >= kLastPosition ? later == 0 : earlier == recurrence.month_position;
}

}  // namespace

bool Recurrence::is_unbroken() const {
  return type < kDaily || type > kWeekdayCount || ((type == kDaily || type == kDayCount) && period == 1);
}

bool Recurrence::falls_on(Date date, Date first) const {
  const MonthPlace place(date);
  const bool in_its_month = type == kYearlyByDay || type == kYearlyByPosition
                                ? place.months % 12 == month
                                : (place.months - MonthPlace(first).months) % period == 0;
  switch (type) {
    case kYearlyByDay:
    case kMonthlyByDay: return in_its_month && place.day == std::min(month_day, place.length);
    case kYearlyByPosition:
    case kMonthlyByPosition: return in_its_month && is_at_position(*this, date, place);
    case kWeekly:
      return (days_of_week >> from_sunday(date) & 1) != 0 && (date - first + from_sunday(first)) / 7 % period == 0;
    case kWeekdayCount: return weekday_of(date) < 5;
    default: return (date - first) % period == 0;
  }
}

}  // namespace gantry

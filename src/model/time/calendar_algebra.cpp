#include "model/time/calendar_algebra.hpp"

#include <array>
#include <map>
#include <set>

namespace gantry {
namespace {

using CalendarPair = std::array<WorkCalendar, 2>;

/// The shifts of a day in which at least `needed` of the two work.
std::vector<Shift> shared_shifts(const CalendarPair& calendars, Date date, int needed) {
  std::map<int, int> changes;
  for (const WorkCalendar& calendar : calendars) {
    for (const Interval& interval : calendar.intervals(date, date + 1)) {
      ++changes[static_cast<int>(interval.from - midnight_of(date))];
      --changes[static_cast<int>(interval.to - midnight_of(date))];
    }
  }
  std::vector<Shift> shifts;
  int working = 0;
  for (const auto& [minute, change] : changes) {
    if (working < needed && working + change >= needed) shifts.push_back({minute, minute});
    if (working >= needed) shifts.back().to = minute;
    working += change;
  }
  return shifts;
}

Calendar combine_calendars(const Calendar& first, const Calendar& second, int needed, std::string id) {
  const CalendarPair calendars{WorkCalendar(first), WorkCalendar(second)};
  const CalendarPair weeks{calendars[0].usual_week(), calendars[1].usual_week()};
  Calendar combined{.id = std::move(id), .hours_per_day = static_cast<double>(calendars[0].day_length()) / 60};
  for (Date date = 0; date < 7; ++date) combined.week[weekday_of(date)] = shared_shifts(weeks, date, needed);

  std::set<Date> unusual;
  for (const Calendar* calendar : {&first, &second}) {
    for (const CalendarException& exception : calendar->exceptions) {
      // A night shift reaches into the day after.
      const Date end = *parse_iso_date(exception.last_day) + 2;
      for (Date date = *parse_iso_date(exception.first_day); date < end; ++date) unusual.insert(date);
    }
  }
  for (const Date date : unusual) {
    std::vector<Shift> shifts = shared_shifts(calendars, date, needed);
    if (shifts == combined.week[weekday_of(date)]) continue;
    std::vector<CalendarException>& exceptions = combined.exceptions;
    if (!exceptions.empty() && exceptions.back().last_day == iso_date(date - 1) && exceptions.back().shifts == shifts) {
      exceptions.back().last_day = iso_date(date);
    } else {
      exceptions.push_back({iso_date(date), iso_date(date), std::move(shifts)});
    }
  }
  return combined;
}

}  // namespace

Calendar within_days(const Calendar& calendar) { return combine_calendars(calendar, calendar, 1, calendar.id); }

Calendar either_calendar(const Calendar& first, const Calendar& second) {
  return combine_calendars(first, second, 1, first.id + " or " + second.id);
}

Calendar both_calendars(const Calendar& first, const Calendar& second) {
  return combine_calendars(first, second, 2, first.id + " and " + second.id);
}

}  // namespace gantry

#include "model/time/work_calendar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

void append_joined(std::vector<Interval>& intervals, Interval next) {
  if (next.from >= next.to) return;
  if (!intervals.empty() && next.from <= intervals.back().to) {
    intervals.back().to = std::max(intervals.back().to, next.to);
  } else {
    intervals.push_back(next);
  }
}

void require_shifts(const std::vector<Shift>& shifts) {
  if (shifts.size() > limits::kShifts) throw InputError(fmt::format("a day has more than {} shifts", limits::kShifts));
  for (const Shift& shift : shifts) {
    if (shift.from < 0 || shift.from >= kMinutesPerDay || shift.to < 0 || shift.to > kMinutesPerDay) {
      throw InputError("a shift does not lie between 00:00 and 24:00");
    }
  }
}

/// A day's working time: its own shifts, and what the night shifts of the day before leave over.
std::vector<Interval> day_of(const std::vector<Shift>& yesterday, const std::vector<Shift>& today) {
  std::vector<Interval> parts;
  for (const Shift& shift : yesterday) {
    if (shift.to <= shift.from) parts.push_back({0, shift.to});
  }
  for (const Shift& shift : today) parts.push_back({shift.from, shift.to <= shift.from ? kMinutesPerDay : shift.to});
  std::ranges::sort(parts, {}, &Interval::from);
  std::vector<Interval> joined;
  for (const Interval& part : parts) append_joined(joined, part);
  return joined;
}

Minutes length_of(const std::vector<Interval>& day) {
  Minutes sum = 0;
  for (const Interval& part : day) sum += part.to - part.from;
  return sum;
}

/// The length that most working days have; of two, the longer.
Minutes usual_day_length(const Calendar& calendar) {
  std::vector<Minutes> lengths;
  for (const std::vector<Shift>& shifts : calendar.week) {
    if (!shifts.empty()) lengths.push_back(length_of(day_of(shifts, shifts)));
  }
  return std::ranges::max(lengths, {},
                          [&](Minutes length) { return std::pair(std::ranges::count(lengths, length), length); });
}

Date exception_date(const std::string& text) {
  const auto date = parse_iso_date(text);
  if (!date || year_of(*date) < limits::kFirstYear || year_of(*date) > limits::kLastYear) {
    throw InputError(fmt::format("{} is not a date from {} to {}, such as 2027-03-26", quote(text), limits::kFirstYear,
                                 limits::kLastYear));
  }
  return *date;
}

Calendar always_working() {
  Calendar calendar;
  calendar.week.fill({{0, kMinutesPerDay}});
  return calendar;
}

}  // namespace

WorkCalendar::WorkCalendar() : WorkCalendar(always_working()) {}

WorkCalendar::WorkCalendar(const Calendar& calendar) {
  for (int weekday = 0; weekday < 7; ++weekday) {
    require_shifts(calendar.week[weekday]);
    week_[weekday] = day_of(calendar.week[(weekday + 6) % 7], calendar.week[weekday]);
    week_before_[weekday + 1] = week_before_[weekday] + length_of(week_[weekday]);
  }
  if (week_length() == 0) throw InputError("its week has no working time");
  const double hours = calendar.hours_per_day.value_or(static_cast<double>(usual_day_length(calendar)) / 60);
  if (!(hours >= 1.0 / 60 && hours <= 24)) throw InputError("its hours in a day must be above 0 and at most 24");
  day_length_ = std::llround(hours * 60);
  add_exceptions(calendar);
}

void WorkCalendar::add_exceptions(const Calendar& calendar) {
  std::map<Date, const std::vector<Shift>*> shifts_on;
  int days = 0;
  for (const CalendarException& exception : calendar.exceptions) {
    require_shifts(exception.shifts);
    const Date first = exception_date(exception.first_day);
    const Date last = exception_date(exception.last_day);
    if (last < first) throw InputError(fmt::format("the exception from {} ends before it begins", exception.first_day));
    days += last - first + 1;
    if (days > limits::kExceptionDays) {
      throw InputError(fmt::format("its exceptions cover more than the limit of {} days", limits::kExceptionDays));
    }
    for (Date date = first; date <= last; ++date) shifts_on[date] = &exception.shifts;
  }
  const auto shifts_of = [&](Date date) -> const std::vector<Shift>& {
    const auto found = shifts_on.find(date);
    return found == shifts_on.end() ? calendar.week[weekday_of(date)] : *found->second;
  };
  Minutes gain = 0;
  for (const auto& entry : shifts_on) {
    // A night shift changes the next day too.
    for (Date date = std::max(entry.first, usual_from()); date <= entry.first + 1; ++date) {
      Day intervals = day_of(shifts_of(date - 1), shifts_of(date));
      if (intervals == week_[weekday_of(date)]) continue;
      gain += length_of(intervals) - length_of(week_[weekday_of(date)]);
      unusual_.push_back({date, std::move(intervals), gain});
    }
  }
}

std::vector<WorkCalendar::UnusualDay>::const_iterator WorkCalendar::first_unusual_from(Date date) const {
  return std::ranges::lower_bound(unusual_, date, {}, &UnusualDay::date);
}

const WorkCalendar::Day& WorkCalendar::day(Date date) const {
  const auto found = first_unusual_from(date);
  return found != unusual_.end() && found->date == date ? found->intervals : week_[weekday_of(date)];
}

Minutes WorkCalendar::worked_before(Date date) const {
  const auto next = first_unusual_from(date);
  const Minutes gain = next == unusual_.begin() ? 0 : std::prev(next)->gain;
  return floor_div(date - weekday_of(date), 7) * week_length() + week_before_[weekday_of(date)] + gain;
}

Minutes WorkCalendar::worked(Minutes moment) const {
  const Date date = date_of(moment);
  Minutes work = worked_before(date);
  for (const Interval& part : day(date)) work += std::clamp(moment - midnight_of(date), part.from, part.to) - part.from;
  return work;
}

Minutes WorkCalendar::start_at(Minutes work) const {
  // Far enough for any plan, and near enough that no sum of dates overflows.
  constexpr std::int64_t kFurthestWeek = 200'000'000;
  const auto first_date_of = [&](Minutes usual_work) {
    return static_cast<Date>(7 * std::clamp(floor_div(usual_work, week_length()), -kFurthestWeek, kFurthestWeek) + 4);
  };
  // The last unusual day that begins no later than the work settles the gain, and so the week.
  const auto next = std::ranges::upper_bound(unusual_, work, {}, [&](const UnusualDay& unusual) {
    const Minutes before = &unusual == unusual_.data() ? 0 : (&unusual - 1)->gain;
    return floor_div(unusual.date - weekday_of(unusual.date), 7) * week_length() +
           week_before_[weekday_of(unusual.date)] + before;
  });
  Date date = first_date_of(work);
  if (next != unusual_.begin()) {
    const UnusualDay& last = *std::prev(next);
    date = worked_before(last.date + 1) > work ? last.date : std::max(last.date, first_date_of(work - last.gain));
  }
  Minutes left = std::min(work - worked_before(date), 2 * Minutes{kMinutesPerWeek});
  for (;; ++date) {
    for (const Interval& part : day(date)) {
      if (left < part.to - part.from) return midnight_of(date) + part.from + std::max<Minutes>(left, 0);
      left -= part.to - part.from;
    }
  }
}

Minutes WorkCalendar::after(Minutes moment, Minutes work) const {
  if (work == 0) return moment;
  return work > 0 ? finish_at(worked(moment) + work) : start_at(worked(moment) + work);
}

Minutes WorkCalendar::minutes_of(const Duration& duration) const {
  Minutes unit = 60;
  if (duration.unit == TimeUnit::days) unit = duration.elapsed ? kMinutesPerDay : day_length_;
  if (duration.unit == TimeUnit::weeks) unit = duration.elapsed ? kMinutesPerWeek : week_length();
  return std::llround(duration.amount * static_cast<double>(unit));
}

std::vector<Interval> WorkCalendar::intervals(Date first, Date end) const {
  std::vector<Interval> all;
  for (Date date = first; date < end; ++date) {
    for (const Interval& part : day(date))
      append_joined(all, {midnight_of(date) + part.from, midnight_of(date) + part.to});
  }
  return all;
}

WorkCalendar WorkCalendar::usual_week() const {
  WorkCalendar usual = *this;
  usual.unusual_.clear();
  return usual;
}

Minutes WorkCalendar::grain() const {
  Minutes divisor = kMinutesPerDay;
  const auto divide = [&](const Day& intervals) {
    for (const Interval& part : intervals) divisor = std::gcd(divisor, std::gcd(part.from, part.to));
  };
  for (const Day& intervals : week_) divide(intervals);
  for (const UnusualDay& unusual : unusual_) divide(unusual.intervals);
  return divisor;
}

}  // namespace gantry

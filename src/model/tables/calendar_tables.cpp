#include "model/tables/calendar_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

using kernels::kLastTick;
using kernels::WorkSpan;

/// The working time of `days` days along the axis, from the `first` on, in ticks.
std::vector<Interval> intervals_along(const WorkCalendar& calendar, const TimeAxis& axis, int first, int days) {
  const Date zero = date_of(axis.zero);
  std::vector<Interval> parts = axis.direction > 0 ? calendar.intervals(zero + first, zero + first + days)
                                                   : calendar.intervals(zero - first - days, zero - first);
  if (axis.direction < 0) std::ranges::reverse(parts);
  for (Interval& part : parts) {
    const int from = axis.tick_of(part.from);
    const int to = axis.tick_of(part.to);
    part = {std::min(from, to), std::max(from, to)};
  }
  return parts;
}

class CalendarTabulator {
 public:
  void add(const WorkCalendar& calendar, const TimeAxis& axis, int days) {
    const int week = axis.length(kMinutesPerWeek);
    if (calendar.week_length() == kMinutesPerWeek && calendar.usual_from() == INT32_MIN) {
      return add_spans({{0, kLastTick + 1}}, kLastTick + 1, week, week, days);
    }
    if (axis.direction > 0 && calendar.usual_from() > date_of(axis.zero) + days)
      days = calendar.usual_from() - date_of(axis.zero);
    days = std::min(days, kLastTick / week * 7 - 7);
    std::vector<Interval> parts = intervals_along(calendar, axis, 0, days);
    for (const Interval& part : intervals_along(calendar.usual_week(), axis, days, 7)) parts.push_back(part);
    add_spans(parts, axis.length(midnight_of(days + 7)), week, axis.length(calendar.week_length()), days);
  }

  void deliver(kernels::TimingView& view, kernels::Store& store) {
    view.calendars = store.keep(std::move(layouts_));
    view.spans = store.keep(std::move(spans_));
    view.span_index = store.keep(std::move(index_));
  }

 private:
  void add_spans(const std::vector<Interval>& parts, int end, int week, int week_work, int days) {
    const int first = static_cast<int>(spans_.size());
    // An empty span at 0 lets every time find one that begins no later.
    spans_.push_back({0, 0});
    int work = 0;
    for (const Interval& part : parts) {
      spans_.push_back({static_cast<int>(part.from), work});
      work += static_cast<int>(part.to - part.from);
    }
    spans_.push_back({kernels::kNever, work});
    if (std::ssize(spans_) > limits::kCalendarSpans) {
      throw InputError(fmt::format("the calendars in use have more than the limit of {} shifts over the project's time",
                                   limits::kCalendarSpans));
    }
    const auto [by_time, time_shift] = add_index(first, &WorkSpan::begin, end);
    const auto [by_work, work_shift] = add_index(first, &WorkSpan::before, work);
    layouts_.push_back({first, by_time, by_work, time_shift, work_shift, end, work, week, week_work});
    add_days(std::min(days, kLastTick / week * 7 - 7), week / 7);
  }

  void add_days(int days, int day_ticks) {
    kernels::CalendarLayout& layout = layouts_.back();
    layout.by_day = static_cast<int>(index_.size());
    layout.days = days;
    for (int day = 0; day < days; ++day)
      index_.push_back(kernels::Clock(layout, spans_.data(), index_.data()).worked(day * day_ticks));
  }

  /// A few entries for each span, so that a look-up seldom has to step on. Returns where they begin, and their shift.
  std::pair<int, int> add_index(int first_span, int WorkSpan::*field, int range) {
    constexpr std::int64_t kEntriesEach = 8;
    int shift = 0;
    while (range >> shift > kEntriesEach * (std::ssize(spans_) - first_span)) ++shift;
    const int first = static_cast<int>(index_.size());
    for (int entry = 0, span = first_span; entry <= (range - 1) >> shift; ++entry) {
      while (spans_[span + 1].*field <= entry << shift) ++span;
      index_.push_back(span);
    }
    return {first, shift};
  }

  std::vector<kernels::CalendarLayout> layouts_;
  std::vector<WorkSpan> spans_;
  std::vector<int> index_;
};

}  // namespace

int TimeAxis::length(Minutes minutes) const {
  return static_cast<int>(std::clamp<Minutes>(minutes / tick, -kLastTick, kLastTick));
}

int TimeAxis::signed_tick(Minutes moment) const { return length(direction * (moment - zero)); }

void add_calendars(const std::vector<const WorkCalendar*>& calendars, const TimeAxis& axis, int days,
                   kernels::TimingView& view, kernels::Store& store) {
  CalendarTabulator tabulator;
  for (const WorkCalendar* calendar : calendars) tabulator.add(*calendar, axis, days);
  tabulator.deliver(view, store);
}

void add_period_clocks(int ticks, kernels::TimingView& view, kernels::Store& store) {
  std::vector<int> cells;
  for (int calendar = 0; calendar < view.calendars.size; ++calendar) {
    const kernels::Clock clock = view.clock(calendar);
    for (int time = 0; time < ticks; ++time) cells.push_back(clock.worked(time));
    cells.push_back(0);
    for (int work = 0; work < ticks; ++work) cells.push_back(clock.start_at(work));
  }
  view.periods = store.keep(std::move(cells));
  view.period_count = ticks;
}

ShortestSpans::ShortestSpans(const kernels::TimingView& view, int calendar) : week_(view.calendars[calendar].week) {
  const kernels::Clock clock = view.clock(calendar);
  // A stretch that holds most work can be moved to begin with a span. The tables end with a week that repeats.
  for (const WorkSpan* span = &view.spans[view.calendars[calendar].spans]; span->begin != kernels::kNever; ++span) {
    const auto work_within = [&](int ticks) {
      return clock.worked(std::min(span->begin + ticks, kLastTick)) - span->before;
    };
    most_in_a_day_ = std::max(most_in_a_day_, work_within(week_ / 7));
    most_in_a_week_ = std::max(most_in_a_week_, work_within(week_));
  }
}

int ShortestSpans::of(int work) const {
  if (work == 0) return 0;
  const std::int64_t weeks = (work - 1) / most_in_a_week_;
  const std::int64_t rest = work - weeks * most_in_a_week_;
  const std::int64_t days = (rest - 1) / most_in_a_day_;
  return static_cast<int>(
      std::min<std::int64_t>(weeks * week_ + days * (week_ / 7) + rest - days * most_in_a_day_, kLongest));
}

std::optional<int> longest_stretch(const kernels::TimingView& view, int work, int most) {
  int longest = work;
  for (int calendar = 0; calendar < view.calendars.size && longest <= most; ++calendar) {
    const kernels::CalendarLayout& layout = view.calendars[calendar];
    const kernels::Clock clock = view.clock(calendar);
    // Starting later in a span can only meet more time off, so it takes longest from some span's end.
    for (const WorkSpan* span = &view.spans[layout.spans]; span->begin != kernels::kNever; ++span) {
      const int from = span->begin + span[1].before - span->before;
      if (from < kLastTick) longest = std::max(longest, clock.finish_at(span[1].before + work) - from);
    }
  }
  return longest <= most ? std::optional(longest) : std::nullopt;
}

}  // namespace gantry

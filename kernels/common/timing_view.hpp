#pragma once

#include "kernels/common/portable.hpp"

// Calendars, links and dates as flat tables, for the projects that are timed. Time counts in ticks from 0, and an
// activity's start and finish are its two events, numbered 2 × activity and one more.

namespace gantry::kernels {

/// Times are cut off here, so that no sum of two overflows. Tables are built so that it is out of reach.
inline constexpr int kLastTick = (1 << 30) - 1;

/// Each activity's neighbours in the network, as compressed rows.
struct Links {
  Table<int> offset;
  Table<int> activity;

  [[nodiscard]] GANTRY_SHARED Table<int> of(int index) const {
    return {activity.data + offset[index], offset[index + 1] - offset[index]};
  }
};

/// A stretch of working time. The next one's `before` gives its length.
struct WorkSpan {
  int begin;
  int before;  ///< The working time before it.
};

/// Where a calendar's tables lie. They reach to `end`, and their last week repeats for ever.
struct CalendarLayout {
  int spans;    ///< Its first span. One that never begins follows its last.
  int by_time;  ///< Its index from a time, less `time_shift` bits, to a span that begins no later.
  int by_work;  ///< The same from working time.
  int time_shift, work_shift;
  int end, work_by_end;
  int week, week_work;
  int by_day;  ///< The working time before each of its first `days` days.
  int days;
};

/// A calendar as two monotone maps, each a look-up or two.
class Clock {
 public:
  GANTRY_SHARED Clock(const CalendarLayout& layout, const WorkSpan* spans, const int* index)
      : layout_(layout), spans_(spans), index_(index) {}

  /// The working time before a moment.
  [[nodiscard]] GANTRY_SHARED int worked(int time) const {
    int repeated = 0;
    if (__builtin_expect(time >= layout_.end, 0)) {
      const int weeks = (time - layout_.end) / layout_.week + 1;
      time -= weeks * layout_.week;
      repeated = weeks * layout_.week_work;
    }
    const WorkSpan* span = spans_ + index_[layout_.by_time + (time >> layout_.time_shift)];
    // One step is common and two are rare, so the first takes no branch.
    span += span[1].begin <= time ? 1 : 0;
    while (span[1].begin <= time) ++span;
    return repeated + smaller(span->before + time - span->begin, span[1].before);
  }

  /// When work goes on after this much of it.
  [[nodiscard]] GANTRY_SHARED int start_at(int work) const {
    if (__builtin_expect(work < layout_.work_by_end, 1)) return tabled_start_at(larger(work, 0));
    const int weeks = (work - layout_.work_by_end) / layout_.week_work + 1;
    const std::int64_t time = tabled_start_at(work - weeks * layout_.week_work) + std::int64_t{weeks} * layout_.week;
    return static_cast<int>(smaller<std::int64_t>(time, kLastTick));
  }

  /// When this much work is done.
  [[nodiscard]] GANTRY_SHARED int finish_at(int work) const {
    return work <= 0 ? 0 : smaller(start_at(work - 1) + 1, kLastTick);
  }

  /// The moment at which `work`, which may be negative, has passed; 0 if that lies before 0.
  [[nodiscard]] GANTRY_SHARED int after(int time, int work) const {
    if (work == 0) return time;
    const int goal = worked(time) + work;
    if (work > 0) return finish_at(goal);
    return goal < 0 ? 0 : start_at(goal);
  }

  /// `worked` at the start of each day, as far as that is tabled.
  [[nodiscard]] GANTRY_SHARED Table<int> by_day() const { return {index_ + layout_.by_day, layout_.days}; }

 private:
  [[nodiscard]] GANTRY_SHARED int tabled_start_at(int work) const {
    const WorkSpan* span = spans_ + index_[layout_.by_work + (work >> layout_.work_shift)];
    span += span[1].before <= work ? 1 : 0;
    while (span[1].before <= work) ++span;
    return span->begin + work - span->before;
  }

  const CalendarLayout& layout_;
  const WorkSpan* spans_;
  const int* index_;
};

/// A `Clock` with a cell for every tick, for projects of so few that their profiles have one too.
class PeriodClock {
 public:
  GANTRY_SHARED PeriodClock(const int* cells, int ticks) : worked_(cells), start_at_(cells + ticks + 1) {}

  /// The cells of one calendar. Between its two maps lies a 0, the start of any work below 0.
  GANTRY_SHARED static int cells(int ticks) { return 2 * ticks + 1; }

  [[nodiscard]] GANTRY_SHARED int worked(int time) const { return worked_[time]; }
  [[nodiscard]] GANTRY_SHARED int start_at(int work) const { return start_at_[larger(work, 0)]; }
  [[nodiscard]] GANTRY_SHARED int finish_at(int work) const { return work <= 0 ? 0 : start_at_[work - 1] + 1; }

  /// With no `work`, the calendar must be the one that never stops.
  [[nodiscard]] GANTRY_SHARED int after(int time, int work) const {
    const int last_tick = work > 0 ? 1 : 0;
    return start_at_[larger(worked_[time] + work - last_tick, -1)] + last_tick;
  }

 private:
  const int *worked_, *start_at_;
};

/// The end of its own activity that a link bounds.
enum class LinkRole : std::uint8_t { start, finish };

struct TimedLink {
  int event;  ///< The predecessor's.
  int lag;
  int calendar;
  LinkRole role;
};

struct TimedActivity {
  int first_link;
  int release, finish_release;
  int fixed_start;  ///< On planned durations; -1 when it is free. In a scenario its two releases give its dates.
  int due;
  int delivery;  ///< What must follow its finish. In mirrored time that is its release.
};

struct TimedMode {
  int calendar;      ///< That of the planned work.
  int own_calendar;  ///< That of any work that a risk adds to a milestone.
  int day;           ///< A day of work, in ticks.
  int least_span;    ///< The planned work takes no less time than this, whenever it starts.
  int days;          ///< The planned work in whole days, rounded up.
};

/// From `time` on, a resource has `amount` more.
struct CapacityChange {
  int time, resource, amount;
};

/// What a mode holds of a renewable resource.
struct Need {
  int resource, amount;
};

/// A start-by or finish-by date.
struct Goal {
  int event, due;
};

/// Some activities, each with links that the pass over the network does not follow.
struct LinkedActivities {
  Table<int> activities;
  Table<int> first_link;  ///< And one more, for the end.
  Table<TimedLink> links;

  [[nodiscard]] GANTRY_SHARED Table<TimedLink> links_at(int index) const {
    return {links.data + first_link[index], first_link[index + 1] - first_link[index]};
  }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(activities);
    visit(first_link);
    visit(links);
  }
};

/// A timed project in one direction of time. All is empty for a plain one.
struct TimingView {
  Table<CalendarLayout> calendars;
  Table<WorkSpan> spans;
  Table<int> span_index;
  Table<TimedActivity> activities;  ///< And one more, for the end of the links.
  Table<TimedMode> modes;
  Table<TimedLink> links;

  /// For schedules: what is taken before any activity is placed, as the times of a profile's segments and then each
  /// word of their use.
  Table<std::uint32_t> reserved;
  Table<int> periods;  ///< For schedules on a profile of periods: each calendar as a `PeriodClock`.
  int period_count = 0;
  Table<int> overtaken;  ///< For schedules: the activities with resources that a successor may start ahead of.

  // For simulations.
  Links followers;        ///< [activity] The successor of each of its links.
  Table<int> order;       ///< The activities, predecessors first.
  Table<int> first_need;  ///< [mode], and one past the end.
  Table<Need> needs;      ///< Of work with fixed dates too.
  Table<CapacityChange> capacity_changes;
  Table<Goal> goals;
  bool reaches_back = false;  ///< Whether any link can let its successor start before its predecessor.
  /// As late as possible, successors first. Their links lead to their successors' events.
  LinkedActivities late;
  /// Levels of effort. Each link, with its lag, gives a moment that one of their ends must cover.
  LinkedActivities spanning;
  /// Activities with fixed dates, and the links that those dates override.
  LinkedActivities overriding;

  [[nodiscard]] GANTRY_SHARED Clock clock(int calendar) const {
    return {calendars[calendar], spans.data, span_index.data};
  }

  [[nodiscard]] GANTRY_SHARED PeriodClock period_clock(int calendar) const {
    return {periods.row(calendar, PeriodClock::cells(period_count)), period_count};
  }

  [[nodiscard]] GANTRY_SHARED Table<Need> needs_of(int mode) const {
    return {needs.data + first_need[mode], first_need[mode + 1] - first_need[mode]};
  }
  [[nodiscard]] GANTRY_SHARED Table<TimedLink> links_of(int activity) const {
    return {links.data + activities[activity].first_link,
            activities[activity + 1].first_link - activities[activity].first_link};
  }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(calendars);
    visit(spans);
    visit(span_index);
    visit(activities);
    visit(modes);
    visit(links);
    visit(reserved);
    visit(periods);
    visit(overtaken);
    visit(followers.offset);
    visit(followers.activity);
    visit(order);
    visit(first_need);
    visit(needs);
    visit(goals);
    late.for_each_table(visit);
    spanning.for_each_table(visit);
    overriding.for_each_table(visit);
    visit(capacity_changes);
  }
};

}  // namespace gantry::kernels

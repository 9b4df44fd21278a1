#include "model/time/timed_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/text.hpp"

namespace gantry {
namespace {

/// The earliest start and latest finish that some links give a level of effort.
struct Reach {
  std::optional<Minutes> start, finish;

  void include(Minutes moment, bool as_finish) {
    std::optional<Minutes>& end = as_finish ? finish : start;
    end = as_finish ? std::max(moment, end.value_or(moment)) : std::min(moment, end.value_or(moment));
  }
};

/// Where a link's lag leads from a moment; backward for a `direction` of -1.
Minutes lagged(const Timeline& timeline, const Link& link, Minutes moment, int direction) {
  const int own = timeline.tasks[timeline.network.activity_index.at(link.id)].calendar;
  const int index = link.calendar.empty() ? own : timeline.network.calendar_index.at(link.calendar);
  const WorkCalendar& calendar = timeline.calendar(link.lag.elapsed ? kAlways : index);
  return calendar.after(moment, direction * calendar.minutes_of(link.lag));
}

/// Predecessors set its ends; where they leave one open, successors do.
void stretch_levels_of_effort(const ProjectData& data, const Timeline& timeline, std::vector<Interval>& times) {
  const auto spans = [&](std::size_t activity) {
    return data.activities[activity].kind == ActivityKind::level_of_effort;
  };
  if (std::ranges::count(data.activities, ActivityKind::level_of_effort, &Activity::kind) == 0) return;
  std::vector<Reach> by_predecessors(times.size());
  std::vector<Reach> by_successors(times.size());
  for (std::size_t later = 0; later < times.size(); ++later) {
    for (const Link& link : links_of(data.activities[later])) {
      const int earlier = timeline.network.activity_index.at(link.id);
      if (spans(later) && !spans(earlier)) {
        const Minutes from = is_from_finish(link.type) ? times[earlier].to : times[earlier].from;
        by_predecessors[later].include(lagged(timeline, link, from, 1), is_to_finish(link.type));
      } else if (spans(earlier) && !spans(later)) {
        const Minutes to = is_to_finish(link.type) ? times[later].to : times[later].from;
        by_successors[earlier].include(lagged(timeline, link, to, -1), is_from_finish(link.type));
      }
    }
  }
  const Minutes end = std::ranges::max(times, {}, &Interval::to).to;
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    if (!spans(activity)) continue;
    const Task& task = timeline.tasks[activity];
    const WorkCalendar& calendar = timeline.calendar(task.calendar);
    const Minutes start =
        by_predecessors[activity].start.value_or(by_successors[activity].start.value_or(task.release));
    const Minutes finish = by_predecessors[activity].finish.value_or(by_successors[activity].finish.value_or(start));
    const Minutes from = task.actual_start.value_or(std::min(calendar.next_start(std::max(start, task.release)), end));
    const Minutes to = std::min(calendar.finish_at(calendar.worked(finish)), end);
    times[activity] = {from, task.actual_finish.value_or(std::max(from, to))};
  }
}

std::string count_and_example(std::size_t count, const char* what, const std::string& example) {
  return fmt::format("{} {}{}: {}.", count, what, count > 1 ? ", for example" : "", example);
}

}  // namespace

void set_times(const Project& project, const Timeline& timeline, std::vector<Interval> times, Plan& plan) {
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    const Task& task = timeline.tasks[activity];
    times[activity] = {task.actual_start.value_or(times[activity].from),
                       task.actual_finish.value_or(times[activity].to)};
  }
  stretch_levels_of_effort(project.data(), timeline, times);
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    const auto [start, finish] = times[activity];
    PlannedActivity& row = plan.activities[activity];
    row.start = timeline.days(start);
    row.finish = timeline.days(finish);
    if (const auto due = timeline.tasks[activity].due) {
      row.lateness = static_cast<double>(std::max<Minutes>(0, finish - *due)) / kMinutesPerDay;
    }
    if (plan.start_date.empty()) continue;
    row.start_time = iso_moment(start);
    row.finish_time = iso_moment(finish);
  }
  plan.makespan = std::max(0.0, std::ranges::max(plan.activities, {}, &PlannedActivity::finish).finish);
}

std::vector<std::string> notes_on_dates(const Project& project, const Timeline& timeline, const Plan& plan) {
  std::vector<std::string> late;
  std::vector<std::string> overruled;
  for (std::size_t activity = 0; activity < plan.activities.size(); ++activity) {
    const PlannedActivity& row = plan.activities[activity];
    if (row.lateness.value_or(0) > 0)
      late.push_back(fmt::format("{} is {:.4g} days late", quote(row.id), *row.lateness));
    const Task& task = timeline.tasks[activity];
    if (!task.fixed_start || task.actual_start ||
        project.data().activities[activity].kind == ActivityKind::level_of_effort)
      continue;
    const WorkCalendar& calendar = timeline.calendar(task.calendar);
    for (const Link& link : links_of(project.data().activities[activity])) {
      const PlannedActivity& before = plan.activities[timeline.network.activity_index.at(link.id)];
      const Minutes needed =
          lagged(timeline, link, timeline.moment(is_from_finish(link.type) ? before.finish : before.start), 1);
      if (calendar.worked(needed) <= calendar.worked(timeline.moment(is_to_finish(link.type) ? row.finish : row.start)))
        continue;
      overruled.push_back(fmt::format("from {} to {}", quote(link.id), quote(row.id)));
    }
  }
  std::vector<std::string> notes;
  if (!late.empty())
    notes.push_back(count_and_example(late.size(), "of the start-by and finish-by dates missed", late.front()));
  if (!overruled.empty())
    notes.push_back(count_and_example(overruled.size(), "of the links overruled by a fixed date", overruled.front()));
  return notes;
}

}  // namespace gantry

#include "model/time/timed_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/text.hpp"

namespace gantry {
namespace {

/// A link's lag, as working time on its calendar.
Effort lag_of(const Timeline& timeline, const Link& link) {
  const int own = timeline.tasks[timeline.network.activity_index.at(link.id)].calendar;
  const int named = link.calendar.empty() ? own : timeline.network.calendar_index.at(link.calendar);
  const int index = link.lag.elapsed ? kAlways : named;
  return {index, timeline.calendar(index).minutes_of(link.lag)};
}

void stretch_levels_of_effort(const ProjectData& data, const Timeline& timeline, std::vector<Interval>& times) {
  const std::vector<std::vector<SpanLink>> links = span_links(data, timeline);
  const Minutes end = std::ranges::max(times, {}, &Interval::to).to;
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    if (data.activities[activity].kind != ActivityKind::level_of_effort) continue;
    const Task& task = timeline.tasks[activity];
    const WorkCalendar& calendar = timeline.calendar(task.calendar);
    std::optional<Minutes> first;
    std::optional<Minutes> last;
    for (const SpanLink& link : links[activity]) {
      const Minutes moment = timeline.calendar(link.calendar)
                                 .after(link.from_finish ? times[link.other].to : times[link.other].from, link.lag);
      if (link.sets_finish) last = std::max(moment, last.value_or(moment));
      if (!link.sets_finish) first = std::min(moment, first.value_or(moment));
    }
    const Minutes start = first.value_or(task.release);
    const Minutes finish = last.value_or(start);
    const Minutes from = task.actual_start.value_or(std::min(calendar.next_start(std::max(start, task.release)), end));
    const Minutes to = std::min(calendar.finish_at(calendar.worked(finish)), end);
    times[activity] = {from, task.actual_finish.value_or(std::max(from, to))};
  }
}

/// Planning tools end work that a start-to-finish link drives at that start, and not at the end of the shift before it.
/// Work that holds a resource, or that other work follows within the time off between the two, keeps its finish.
void finish_with_linked_starts(const ProjectData& data, const Timeline& timeline, std::vector<Interval>& times) {
  std::vector<Minutes> latest(times.size(), INT64_MAX);
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    for (const Bound& bound : timeline.tasks[activity].bounds) {
      if (bound.from_finish)
        latest[bound.predecessor] =
            std::min(latest[bound.predecessor], bound.to_finish ? times[activity].to : times[activity].from);
    }
  }
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    const Task& task = timeline.tasks[activity];
    if (task.actual_finish || task.modes.front().work == 0 || !data.activities[activity].modes.front().demands.empty())
      continue;
    for (const Bound& bound : task.bounds) {
      if (bound.from_finish || !bound.to_finish || bound.lag != 0) continue;
      const Minutes start = times[bound.predecessor].from;
      if (start == timeline.calendar(task.modes.front().calendar).next_start(times[activity].to) &&
          start <= latest[activity])
        times[activity].to = start;
    }
  }
}

std::string count_and_example(std::size_t count, const char* what, const std::string& example) {
  return fmt::format("{} {}{}: {}.", count, what, count > 1 ? ", for example" : "", example);
}

}  // namespace

std::vector<std::vector<SpanLink>> span_links(const ProjectData& data, const Timeline& timeline) {
  const auto spans = [&](int activity) { return data.activities[activity].kind == ActivityKind::level_of_effort; };
  std::vector<std::vector<SpanLink>> links(data.activities.size());
  if (std::ranges::count(data.activities, ActivityKind::level_of_effort, &Activity::kind) == 0) return links;
  std::vector<std::vector<SpanLink>> by_successors = links;
  for (int later = 0; later < std::ssize(links); ++later) {
    for (const Link& link : links_of(data.activities[later])) {
      const int earlier = timeline.network.activity_index.at(link.id);
      if (spans(later) == spans(earlier)) continue;
      const auto [calendar, lag] = lag_of(timeline, link);
      if (spans(later))
        links[later].push_back({earlier, is_from_finish(link.type), is_to_finish(link.type), lag, calendar});
      if (spans(earlier))
        by_successors[earlier].push_back({later, is_to_finish(link.type), is_from_finish(link.type), -lag, calendar});
    }
  }
  for (std::size_t activity = 0; activity < links.size(); ++activity) {
    const std::vector<SpanLink> own = links[activity];
    for (const SpanLink& link : by_successors[activity]) {
      if (std::ranges::count(own, link.sets_finish, &SpanLink::sets_finish) == 0) links[activity].push_back(link);
    }
  }
  return links;
}

void set_times(const Project& project, const Timeline& timeline, std::vector<Interval> times, Plan& plan) {
  for (std::size_t activity = 0; activity < times.size(); ++activity) {
    const Task& task = timeline.tasks[activity];
    const Minutes finish = task.actual_finish.value_or(times[activity].to);
    times[activity] = {std::min(task.actual_start.value_or(times[activity].from), finish), finish};
  }
  if (project.data().rules != ToolRules::none) finish_with_linked_starts(project.data(), timeline, times);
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
      const Effort lag = lag_of(timeline, link);
      const Minutes needed =
          timeline.calendar(lag.calendar)
              .after(timeline.moment(is_from_finish(link.type) ? before.finish : before.start), lag.work);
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

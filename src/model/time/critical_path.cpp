#include "model/time/critical_path.hpp"

#include <algorithm>
#include <cmath>

namespace gantry {
namespace {

/// The latest that each activity's ends may be, as its successors and dates require.
class Deadlines {
 public:
  Deadlines(const Timeline& timeline, Minutes finish)
      : timeline_(timeline), latest_(timeline.tasks.size(), Interval{kUnbound, finish}) {}

  void require_finish_by(int activity, Minutes moment) {
    latest_[activity].to = std::min(latest_[activity].to, moment);
  }

  [[nodiscard]] Interval latest_times(int activity, const Effort& effort) const {
    const auto [start, finish] = latest_[activity];
    Minutes worked = timeline_.least_worked(effort, finish, true);
    if (start != kUnbound) worked = std::min(worked, timeline_.least_worked(effort, start, false));
    return timeline_.place(effort, worked);
  }

  /// Passes an activity's times on to its predecessors.
  void pass_on(const Task& task, const Effort& effort, Interval times) {
    // A finish may be bound anywhere in the time off that follows it.
    const Minutes finish = timeline_.calendar(effort.calendar).next_start(times.to);
    for (const Bound& bound : task.bounds) {
      const WorkCalendar& calendar = timeline_.calendar(bound.calendar);
      Minutes moment = bound.to_finish ? finish : times.from;
      if (bound.lag != 0) moment = calendar.start_at(calendar.worked(moment) - bound.lag);
      Minutes& latest = bound.from_finish ? latest_[bound.predecessor].to : latest_[bound.predecessor].from;
      latest = std::min(latest, moment);
    }
  }

 private:
  static constexpr Minutes kUnbound = INT64_MAX;

  const Timeline& timeline_;
  std::vector<Interval> latest_;
};

std::vector<int> backwards(const Timeline& timeline) {
  return {timeline.network.topological_order.rbegin(), timeline.network.topological_order.rend()};
}

int driver_of(const Timeline& timeline, const Task& task, const Effort& effort, const std::vector<Interval>& times,
              Minutes start) {
  const Minutes worked = timeline.least_worked(effort, start, false);
  for (const Bound& bound : task.bounds) {
    const Minutes moment = timeline.moment_of(bound, times[bound.predecessor]);
    if (timeline.least_worked(effort, moment, bound.to_finish) >= worked) return bound.predecessor;
  }
  return -1;
}

/// When a resource can have done the least work that is asked of it.
Minutes resource_bound(const Project& project, const Timeline& timeline, const Reduction& kept, int resource) {
  const double capacity = greatest_capacity(project.data().resources[resource]);
  double work = 0;
  std::optional<int> calendar;
  Minutes release = INT64_MAX;
  for (std::size_t activity = 0; activity < timeline.tasks.size(); ++activity) {
    const Task& task = timeline.tasks[activity];
    double least = HUGE_VAL;
    for (const int mode : kept.modes[activity]) {
      least = std::min(least,
                       static_cast<double>(task.modes[mode].work) * timeline.network.demands[activity][mode][resource]);
    }
    // Work whose date is fixed may overdraw a resource.
    if (least == 0 || task.fixed_start) continue;
    work += least;
    release = std::min(release, task.release);
    for (const int mode : kept.modes[activity]) {
      calendar = calendar.value_or(task.modes[mode].calendar) == task.modes[mode].calendar ? task.modes[mode].calendar
                                                                                           : kAlways;
    }
  }
  if (!calendar) return timeline.begin;
  return timeline.calendar(*calendar).after(release, static_cast<Minutes>(std::min(work / capacity, 1e12)));
}

}  // namespace

Interval earliest_times(const Timeline& timeline, const Task& task, const Effort& effort,
                        const std::vector<Interval>& times) {
  Minutes worked = timeline.least_worked(effort, task.fixed_start.value_or(task.release), false);
  if (task.finish_release && !task.fixed_start)
    worked = std::max(worked, timeline.least_worked(effort, *task.finish_release, true));
  for (const Bound& bound : task.bounds) {
    const Minutes moment = timeline.moment_of(bound, times[bound.predecessor]);
    worked = std::max(worked, timeline.least_worked(effort, moment, bound.to_finish));
  }
  return timeline.place(effort, worked);
}

CriticalPath find_critical_path(const Timeline& timeline, const Reduction& kept) {
  const std::size_t count = timeline.tasks.size();
  CriticalPath path{std::vector<int>(count), std::vector<Interval>(count), std::vector<Interval>(count),
                    std::vector<int>(count), timeline.begin};
  for (const int activity : timeline.network.topological_order) {
    const Task& task = timeline.tasks[activity];
    path.early[activity].to = INT64_MAX;
    for (const int mode : kept.modes[activity]) {
      const Interval times = earliest_times(timeline, task, task.modes[mode], path.early);
      if (times.to >= path.early[activity].to) continue;
      path.early[activity] = times;
      path.modes[activity] = mode;
    }
    path.driver[activity] =
        driver_of(timeline, task, task.modes[path.modes[activity]], path.early, path.early[activity].from);
    path.finish = std::max(path.finish, path.early[activity].to);
  }
  Deadlines deadlines(timeline, path.finish);
  for (const int activity : backwards(timeline)) {
    const Task& task = timeline.tasks[activity];
    const Effort& effort = task.modes[path.modes[activity]];
    if (task.due) deadlines.require_finish_by(activity, *task.due);
    const bool pinned = task.fixed_start && (!task.actual_start || task.actual_finish);
    path.late[activity] = pinned ? path.early[activity] : deadlines.latest_times(activity, effort);
    deadlines.pass_on(task, effort, path.late[activity]);
  }
  return path;
}

std::vector<int> CriticalPath::chain() const {
  const auto chain_from = [&](int activity) {
    std::vector<int> activities;
    for (; activity >= 0; activity = driver[activity]) activities.push_back(activity);
    std::ranges::reverse(activities);
    return activities;
  };
  // Of those that finish last, one that drives no other of them ends the chain.
  std::vector<bool> last(early.size());
  for (std::size_t activity = 0; activity < early.size(); ++activity) last[activity] = early[activity].to == finish;
  for (std::size_t activity = 0; activity < early.size(); ++activity) {
    if (early[activity].to == finish && driver[activity] >= 0) last[driver[activity]] = false;
  }
  const auto end = std::ranges::find(last, true);
  return end == last.end() ? std::vector<int>() : chain_from(static_cast<int>(end - last.begin()));
}

std::vector<Interval> with_late_activities(const Project& project, const Timeline& timeline, const CriticalPath& path) {
  std::vector<Interval> times = path.early;
  Deadlines deadlines(timeline, path.finish);
  for (const int activity : backwards(timeline)) {
    const Task& task = timeline.tasks[activity];
    const Effort& effort = task.modes[path.modes[activity]];
    if (project.data().activities[activity].constraints.as_late_as_possible && !task.fixed_start &&
        !task.actual_start) {
      if (task.due) deadlines.require_finish_by(activity, *task.due);
      Interval latest = deadlines.latest_times(activity, effort);
      if (project.data().activities[activity].kind == ActivityKind::finish_milestone) {
        const WorkCalendar& calendar = timeline.calendar(task.calendar);
        latest.from = latest.to = calendar.finish_at(calendar.worked(latest.to));
      }
      if (latest.from > times[activity].from && latest.to <= path.finish) times[activity] = latest;
    }
    deadlines.pass_on(task, effort, times[activity]);
  }
  return times;
}

TimedBound timed_bound(const Project& project, const Timeline& timeline, const Reduction& kept) {
  TimedBound bound{timeline.begin, 0};
  std::vector<Interval> least(timeline.tasks.size());
  for (const int activity : timeline.network.topological_order) {
    const Task& task = timeline.tasks[activity];
    Interval own{INT64_MAX, INT64_MAX};
    for (const int mode : kept.modes[activity]) {
      const Interval times = earliest_times(timeline, task, task.modes[mode], least);
      own = {std::min(own.from, times.from), std::min(own.to, times.to)};
    }
    least[activity] = own;
    bound.finish = std::max(bound.finish, own.to);
    if (task.due && !task.actual_finish) bound.lateness += std::max<Minutes>(0, own.to - *task.due);
  }
  for (int resource = 0; resource < std::ssize(project.data().resources); ++resource) {
    if (project.data().resources[resource].renewable) {
      bound.finish = std::max(bound.finish, resource_bound(project, timeline, kept, resource));
    }
  }
  return bound;
}

}  // namespace gantry

#include "model/time/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"
#include "model/time/critical_path.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

std::optional<Minutes> read_moment(const std::string& text, const char* key, DayEnd end) {
  if (text.empty()) return std::nullopt;
  const auto moment = parse_iso_moment(text, end);
  const int year = moment ? year_of(date_of(*moment)) : 0;
  if (year < limits::kFirstYear || year > limits::kLastYear) {
    throw InputError(fmt::format("{}: {} is not a date from {} to {}, such as 2027-03-01 or 2027-03-01T08:00", key,
                                 quote(text), limits::kFirstYear, limits::kLastYear));
  }
  return moment;
}

void raise_to(std::optional<Minutes>& bound, Minutes moment) { bound = std::max(bound.value_or(moment), moment); }

class TimelineBuilder {
 public:
  TimelineBuilder(const ProjectData& data, const Network& network, Minutes begin)
      : data_(data), network_(network), timeline_{network, begin} {}

  Timeline run() {
    const Activity* current = nullptr;
    try {
      data_date_ = read_moment(data_.data_date, "the data date", DayEnd::start);
      read_moment(data_.start, "the start", DayEnd::start);
      add_capacities();
      timeline_.tasks.resize(data_.activities.size());
      for (const int index : network_.topological_order) {
        current = &data_.activities[index];
        timeline_.tasks[index] = task_of(*current);
        if (data_.rules == ToolRules::p6) keep_out_of_time_off(index);
      }
    } catch (const InputError& error) {
      throw InputError(fault_in(data_, current, error.what()));
    }
    return std::move(timeline_);
  }

 private:
  /// P6 leaves a finish milestone at the end of a shift, and moves one that falls in time off to the next. Which it is
  /// follows from the planned dates.
  void keep_out_of_time_off(int index) {
    Task& task = timeline_.tasks[index];
    early_.resize(timeline_.tasks.size());
    early_[index] = earliest_times(timeline_, task, task.modes.front(), early_);
    if (data_.activities[index].kind != ActivityKind::finish_milestone || task.actual_start || task.fixed_start) return;
    const WorkCalendar& calendar = timeline_.calendar(task.calendar);
    if (calendar.finish_at(calendar.worked(early_[index].to)) == early_[index].to) return;
    task.modes.front().calendar = task.calendar;
    early_[index] = earliest_times(timeline_, task, task.modes.front(), early_);
  }

  /// The moment from which an actual date holds other work back.
  [[nodiscard]] Minutes as_binding(Minutes actual) const {
    return data_.rules == ToolRules::p6 && data_date_ ? std::min(actual, *data_date_) : actual;
  }

  [[nodiscard]] int calendar_named(const std::string& id, int otherwise) const {
    if (id.empty()) return otherwise;
    const auto found = network_.calendar_index.find(id);
    if (found == network_.calendar_index.end()) throw InputError("unknown calendar " + quote(id));
    return found->second;
  }

  [[nodiscard]] int calendar_of(const Activity& activity) const {
    return calendar_named(activity.calendar, calendar_named(data_.calendar, kAlways));
  }

  [[nodiscard]] Effort effort_of(const Duration& duration, int calendar) const {
    if (!(std::abs(duration.amount) <= limits::kHorizon)) throw InputError("a duration or lag is too long");
    return {duration.elapsed ? kAlways : calendar, timeline_.calendar(calendar).minutes_of(duration)};
  }

  void add_capacities() {
    for (int index = 0; index < std::ssize(data_.resources); ++index) {
      const Resource& resource = data_.resources[index];
      const std::string key = fmt::format("resource '{}'", resource.id);
      if (!resource.changes.empty() && !resource.renewable)
        throw InputError(key + ": a budget cannot change over time");
      Minutes last = INT64_MIN;
      for (const CapacityChange& change : resource.changes) {
        const Minutes from = read_moment(change.from, key.c_str(), DayEnd::start).value_or(last);
        if (from <= last) throw InputError(key + ": its changes of capacity need dates, in rising order");
        if (change.capacity < 0 || change.capacity > limits::kAmount)
          throw InputError(key + ": a capacity is out of range");
        timeline_.capacities.push_back({last = from, index, change.capacity});
      }
    }
    if (timeline_.capacities.size() > limits::kCapacityChanges) {
      throw InputError(fmt::format("capacities change more often than the limit of {}", limits::kCapacityChanges));
    }
    std::ranges::stable_sort(timeline_.capacities, {}, &CapacityStep::from);
  }

  [[nodiscard]] Task task_of(const Activity& activity) const {
    Task task{{}, calendar_of(activity)};
    task.release = std::max(timeline_.begin, data_date_.value_or(timeline_.begin));
    for (const Mode& mode : activity.modes) {
      const Effort effort = effort_of(duration_of(mode), task.calendar);
      if (effort.work < 0) throw InputError("the duration is negative");
      const bool milestone =
          activity.kind == ActivityKind::start_milestone || activity.kind == ActivityKind::finish_milestone;
      if (milestone && effort.work > 0) throw InputError("a milestone has no duration");
      task.modes.push_back(effort);
    }
    add_progress(activity, task);
    for (Effort& effort : task.modes) {
      if (activity.kind == ActivityKind::level_of_effort) effort.work = 0;
      const bool is_running = data_.rules == ToolRules::p6 && task.actual_start && activity.kind == ActivityKind::task;
      const bool waits_for_work = (activity.kind == ActivityKind::start_milestone || is_running) && !task.actual_finish;
      if (effort.work == 0 && !waits_for_work) effort.calendar = kAlways;
    }
    if (activity.kind == ActivityKind::level_of_effort) {
      task.fixed_start = timeline_.begin;
      return task;
    }
    add_constraints(activity.constraints, task);
    for (const Link& link : links_of(activity)) add_link(link, task);
    // Work that has begun, and that nothing holds back, stays put.
    if (task.actual_start && task.bounds.empty()) {
      task.fixed_start = task.actual_finish ? *task.actual_finish : earliest_start(task);
    }
    return task;
  }

  [[nodiscard]] Minutes earliest_start(const Task& task) const {
    const Effort& effort = task.modes.front();
    Minutes worked = timeline_.least_worked(effort, task.release, false);
    if (task.finish_release) worked = std::max(worked, timeline_.least_worked(effort, *task.finish_release, true));
    return timeline_.place(effort, worked).from;
  }

  void add_progress(const Activity& activity, Task& task) const {
    const Actuals& actuals = activity.actuals;
    const WorkCalendar& calendar = timeline_.calendar(task.modes.front().calendar);
    task.actual_start = read_moment(actuals.start, "the actual start", DayEnd::start);
    task.actual_finish = read_moment(actuals.finish, "the actual finish", DayEnd::finish);
    if (task.actual_finish && !task.actual_start) {
      if (task.modes.front().work > 0) throw InputError("it has an actual finish and no actual start");
      task.actual_start = task.actual_finish;
    }
    if (task.actual_finish &&
        *task.actual_finish < *task.actual_start + (parse_iso_date(actuals.finish) && !actuals.start.empty() ? 1 : 0)) {
      throw InputError(
          fmt::format("its actual finish, {}, lies before its actual start, {}", actuals.finish, actuals.start));
    }
    // A date alone means that day's working time, if it has any.
    if (parse_iso_date(actuals.start) &&
        date_of(calendar.next_start(*task.actual_start)) == date_of(*task.actual_start)) {
      task.actual_start = std::min(calendar.next_start(*task.actual_start), task.actual_finish.value_or(INT64_MAX));
    }
    if (parse_iso_date(actuals.finish)) {
      const Minutes end = calendar.finish_at(calendar.worked(*task.actual_finish));
      if (end > *task.actual_finish - kMinutesPerDay)
        task.actual_finish = std::max(end, std::min(*task.actual_start, *task.actual_finish));
      task.actual_start = std::min(*task.actual_start, *task.actual_finish);
    }
    if (task.actual_start)
      task.release = std::max(task.release, as_binding(task.actual_finish.value_or(*task.actual_start)));
    for (Effort& effort : task.modes) {
      if (task.actual_finish) {
        effort.work = 0;
      } else if (actuals.remaining) {
        effort = effort_of(*actuals.remaining, task.calendar);
        if (effort.work < 0) throw InputError("the remaining duration is negative");
      } else if (task.actual_start) {
        const WorkCalendar& own = timeline_.calendar(effort.calendar);
        effort.work = std::max<Minutes>(
            0, effort.work - (own.worked(std::max(task.release, *task.actual_start)) - own.worked(*task.actual_start)));
      }
    }
  }

  void add_constraints(const Constraints& constraints, Task& task) const {
    const Effort& effort = task.modes.front();
    const auto not_before = read_moment(constraints.not_before, "not_before", DayEnd::start);
    const auto finish_not_before = read_moment(constraints.finish_not_before, "finish_not_before", DayEnd::finish);
    const auto fixed_start = read_moment(constraints.fixed_start, "fixed_start", DayEnd::start);
    const auto fixed_finish = read_moment(constraints.fixed_finish, "fixed_finish", DayEnd::finish);
    const auto start_by = read_moment(constraints.start_by, "start_by", DayEnd::finish);
    if (fixed_start && fixed_finish) throw InputError("give a fixed start or a fixed finish, not both");
    task.due = task.finish_by = read_moment(constraints.finish_by, "finish_by", DayEnd::finish);
    if (task.actual_finish) return;
    task.release = std::max(task.release, not_before.value_or(task.release));
    task.finish_release = finish_not_before;
    if (task.actual_start) {
      if (fixed_finish) raise_to(task.finish_release, *fixed_finish);
      return;
    }
    if (start_by) {
      // On a date alone, it may start in the day's last working minute.
      const int last_minute = parse_iso_date(constraints.start_by) ? 1 : 0;
      const Minutes worked = timeline_.least_worked(effort, *start_by, false) - last_minute;
      task.start_by = std::max(*start_by - last_minute, timeline_.place(effort, worked).from);
      task.due = std::min(task.due.value_or(INT64_MAX), timeline_.place(effort, worked).to);
    }
    if (!fixed_start && !fixed_finish) return;
    // Work that was to begin before the data date, and has not, cannot begin in the past.
    const Minutes worked = timeline_.least_worked(effort, fixed_start ? *fixed_start : *fixed_finish, !fixed_start);
    const Minutes floor = std::max(timeline_.begin, data_date_.value_or(timeline_.begin));
    task.fixed_start = timeline_.place(effort, std::max(worked, timeline_.least_worked(effort, floor, false))).from;
    // When the duration turns out otherwise, it is the date that was given that holds.
    task.release = fixed_start ? *task.fixed_start : floor;
    task.finish_release = fixed_finish;
  }

  void add_link(const Link& link, Task& task) const {
    const int index = network_.activity_index.at(link.id);
    const Activity& predecessor = data_.activities[index];
    const Effort lag = effort_of(link.lag, calendar_named(link.calendar, calendar_of(predecessor)));
    if (predecessor.kind == ActivityKind::level_of_effort) return;
    if (task.actual_start && !data_.retained_logic) return;
    Bound bound{index, is_from_finish(link.type), is_to_finish(link.type), lag.work, lag.calendar};
    const Task& before = timeline_.tasks[index];
    if (task.fixed_start) {
      if (!before.actual_finish) task.overridden.push_back(bound);
      return;
    }
    const std::optional<Minutes> happened = bound.from_finish ? before.actual_finish : before.actual_start;
    if (!happened) return task.bounds.push_back(bound);

    const WorkCalendar& calendar = timeline_.calendar(bound.calendar);
    const Minutes moment = calendar.after(as_binding(*happened), bound.lag);
    if (bound.to_finish && !task.actual_finish) raise_to(task.finish_release, moment);
    if (!bound.to_finish && !task.actual_start) task.release = std::max(task.release, moment);
    // The predecessor began ahead of its own links, which still hold back all that follows it, with the lag that is
    // left.
    if (before.bounds.empty()) return;
    bound.lag = std::max<Minutes>(0, calendar.worked(moment) - calendar.worked(before.release));
    task.bounds.push_back(bound);
  }

  const ProjectData& data_;
  const Network& network_;
  Timeline timeline_;
  std::optional<Minutes> data_date_;
  std::vector<Interval> early_;  ///< Under P6's rules, of the tasks so far.
};

std::optional<Minutes> own_start(const ProjectData& data) {
  if (const auto start = parse_iso_moment(data.start)) return start;
  std::optional<Minutes> first = parse_iso_moment(data.data_date);
  for (const Activity& activity : data.activities) {
    if (const auto start = parse_iso_moment(activity.actuals.start)) first = std::min(*start, first.value_or(*start));
  }
  return first;
}

}  // namespace

Minutes Timeline::moment(double days) const {
  constexpr double kFurthest = 1e13;
  return origin() + std::llround(std::clamp(days * kMinutesPerDay, -kFurthest, kFurthest));
}

Interval Timeline::place(const Effort& effort, Minutes worked) const {
  const Minutes start = calendar(effort.calendar).start_at(worked);
  return {start, effort.work == 0 ? start : calendar(effort.calendar).finish_at(worked + effort.work)};
}

Timeline make_timeline(const ProjectData& data, const Network& network, Minutes begin) {
  return TimelineBuilder(data, network, begin).run();
}

Timeline make_timeline(const Project& project, const std::string& start_date) {
  Minutes begin = own_start(project.data()).value_or(*parse_iso_moment("2001-01-01"));
  if (const auto date = parse_iso_date(start_date); date && *date != date_of(begin)) begin = midnight_of(*date);
  return make_timeline(project.data(), network_of(project), begin);
}

std::string own_start_date(const Project& project) {
  const auto start = own_start(project.data());
  return start ? iso_date(date_of(*start)) : "";
}

}  // namespace gantry

#include "model/check/timed_check.hpp"

#include <fmt/format.h>

#include <map>

#include "model/time/critical_path.hpp"

namespace gantry {
namespace {

class TimedChecker {
 public:
  TimedChecker(const Project& project, const Timeline& timeline, const std::vector<const PlannedActivity*>& rows)
      : data_(project.data()), timeline_(timeline), rows_(rows), times_(rows.size()) {}

  std::vector<std::string> run() {
    for (const int activity : timeline_.network.topological_order) {
      if (data_.activities[activity].kind != ActivityKind::level_of_effort) check_activity(activity);
    }
    for (int resource = 0; resource < std::ssize(data_.resources); ++resource) {
      if (data_.resources[resource].renewable) check_capacity(resource);
    }
    return std::move(faults_);
  }

 private:
  [[nodiscard]] std::string shown(Minutes moment) const {
    return timeline_.network.dated ? iso_moment(moment) : fmt::to_string(timeline_.days(moment));
  }

  void fault(int activity, const std::string& cause) {
    faults_.push_back(fmt::format("activity '{}' {}", rows_[activity]->id, cause));
  }

  void check_activity(int activity) {
    const Task& task = timeline_.tasks[activity];
    const Effort& effort = task.modes[rows_[activity]->mode - 1];
    const Interval given{timeline_.moment(rows_[activity]->start), timeline_.moment(rows_[activity]->finish)};
    if (given.from != std::min(task.actual_start.value_or(given.from), given.to) ||
        given.to != task.actual_finish.value_or(given.to)) {
      fault(activity, "is not at its actual dates");
    }
    if (task.actual_finish) {
      times_[activity] = earliest_times(timeline_, task, effort, times_);
      return;
    }
    // The row of work that is under way shows its actual start, so the rest is found from its finish.
    const Minutes worked =
        timeline_.least_worked(effort, task.actual_start ? given.to : given.from, task.actual_start.has_value());
    const Interval own = times_[activity] = timeline_.place(effort, worked);
    const bool ends_at_next_start =
        data_.rules != ToolRules::none && given.to == timeline_.calendar(effort.calendar).next_start(own.to);
    if ((own.to != given.to && !ends_at_next_start) || (!task.actual_start && own.from != given.from)) {
      fault(activity, fmt::format("runs from {} to {}, but its duration and calendar give {} to {}", shown(given.from),
                                  shown(given.to), shown(own.from), shown(own.to)));
    }
    if (task.fixed_start) {
      if (own.from != *task.fixed_start) fault(activity, fmt::format("is fixed at {}", shown(*task.fixed_start)));
      return;
    }
    if (own.from < task.release) fault(activity, fmt::format("starts before {}", shown(task.release)));
    if (task.finish_release && worked < timeline_.least_worked(effort, *task.finish_release, true)) {
      fault(activity, fmt::format("finishes before {}", shown(*task.finish_release)));
    }
    for (const Bound& bound : task.bounds) {
      const Minutes moment = timeline_.moment_of(bound, times_[bound.predecessor]);
      if (worked >= timeline_.least_worked(effort, moment, bound.to_finish)) continue;
      fault(activity,
            fmt::format("{} before {}, which its link from '{}' requires", bound.to_finish ? "finishes" : "starts",
                        shown(moment), rows_[bound.predecessor]->id));
    }
  }

  /// Work whose dates are fixed may overdraw a resource by itself, since no plan could help that.
  void check_capacity(int resource) {
    struct Change {
      std::int64_t fixed = 0, planned = 0;
      std::optional<int> capacity;
    };
    std::map<Minutes, Change> changes;
    for (const CapacityStep& step : timeline_.capacities) {
      if (step.resource == resource) changes[step.from].capacity = step.capacity;
    }
    for (std::size_t activity = 0; activity < rows_.size(); ++activity) {
      const int demand = timeline_.network.demands[activity][rows_[activity]->mode - 1][resource];
      if (demand == 0) continue;
      const auto part = timeline_.tasks[activity].fixed_start ? &Change::fixed : &Change::planned;
      changes[times_[activity].from].*part += demand;
      changes[times_[activity].to].*part -= demand;
    }
    Change state{0, 0, data_.resources[resource].capacity};
    for (const auto& [moment, change] : changes) {
      state = {state.fixed + change.fixed, state.planned + change.planned,
               change.capacity ? change.capacity : state.capacity};
      if (state.planned == 0 || state.fixed + state.planned <= *state.capacity) continue;
      return faults_.push_back(fmt::format("resource '{}' is overdrawn at {}: {} of {}", data_.resources[resource].id,
                                           shown(moment), state.fixed + state.planned, *state.capacity));
    }
  }

  const ProjectData& data_;
  const Timeline& timeline_;
  const std::vector<const PlannedActivity*>& rows_;
  std::vector<Interval> times_;  ///< Of the work that is left.
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> check_timed_schedule(const Project& project, const Timeline& timeline,
                                              const std::vector<const PlannedActivity*>& rows) {
  return TimedChecker(project, timeline, rows).run();
}

}  // namespace gantry

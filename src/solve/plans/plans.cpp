#include "solve/plans/plans.hpp"

#include <fmt/format.h>

#include "model/tables/reservations.hpp"
#include "model/time/timed_rows.hpp"

namespace gantry {
namespace {

Plan plan_with_modes(const Project& project, const ProjectTables& tables, const Timeframe& timeframe,
                     const Choices& choices, int start_day) {
  Plan plan{std::vector<PlannedActivity>(tables.view.activities)};
  for (int activity = 0; activity < tables.view.activities; ++activity) {
    const int input = tables.input_activity[activity];
    plan.activities[input] = {project.data().activities[input].id,
                              tables.input_mode[tables.view.first_mode[activity] + choices[activity]] + 1};
  }
  plan.start_day = start_day + 1;
  plan.start_date = timeframe.start_date(start_day);
  return plan;
}

}  // namespace

Plan plan_of(const Project& project, const ProjectTables& tables, const Timeframe& timeframe,
             const BestSchedule& schedule) {
  Plan plan = plan_with_modes(project, tables, timeframe, schedule.choices, timeframe.window().first);
  std::vector<Interval> times(tables.view.activities);
  for (int activity = 0; activity < tables.view.activities; ++activity) {
    const int input = tables.input_activity[activity];
    plan.activities[input].start = tables.days(schedule.starts[activity]);
    plan.activities[input].finish = tables.days(schedule.finishes[activity]);
    if (tables.timeline)
      times[input] = {tables.moment(schedule.starts[activity]), tables.moment(schedule.finishes[activity])};
  }
  plan.makespan = tables.days(schedule.makespan);
  if (tables.timeline) set_times(project, *tables.timeline, std::move(times), plan);
  return plan;
}

Plan plan_of(const Project& project, const ProjectTables& tables, const Timeframe& timeframe, const BestPolicy& policy,
             const std::string& policy_class) {
  Plan plan = plan_with_modes(project, tables, timeframe, policy.individual.choice, policy.start_day);
  plan.policy = policy_class;
  for (const int activity : policy.individual.list)
    plan.order.push_back(project.data().activities[tables.input_activity[activity]].id);
  return plan;
}

std::string stranded_work(const Project& project, const ProjectTables& tables, const BestSchedule& schedule) {
  if (!tables.timeline || schedule.makespan < kStranded) return {};
  const auto first = std::ranges::find_if(schedule.finishes, [](int finish) { return finish >= kStranded; });
  const int input = tables.input_activity[first - schedule.finishes.begin()];
  const Activity& activity = project.data().activities[input];
  for (const Resource& resource : project.data().resources) {
    for (const Mode& mode : activity.modes) {
      const auto demand = mode.demands.find(resource.id);
      if (resource.changes.empty() || demand == mode.demands.end() ||
          demand->second <= resource.changes.back().capacity)
        continue;
      return fmt::format(
          "activity '{}' needs {} of resource '{}', and no time was found for it before the capacity falls to {} on "
          "{}; --capacity NAME=N gives it one capacity for all time",
          activity.id, demand->second, resource.id, resource.changes.back().capacity, resource.changes.back().from);
    }
  }
  return fmt::format("activity '{}' would finish too far in the future to be planned", activity.id);
}

}  // namespace gantry

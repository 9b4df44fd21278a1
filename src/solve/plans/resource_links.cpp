#include "solve/plans/resource_links.hpp"

#include <algorithm>

#include "kernels/common/sweep/flow_links.hpp"
#include "model/check/check.hpp"
#include "model/project/ancestry.hpp"
#include "model/project/policy_class.hpp"
#include "model/tables/timed_tables.hpp"
#include "model/time/critical_path.hpp"
#include "model/time/timed_rows.hpp"
#include "request/setup.hpp"
#include "search/lists.hpp"
#include "solve/diagnostics.hpp"

namespace gantry {
namespace {

/// A bit for each pair takes 32 MiB here.
constexpr int kMostActivitiesThinned = 16'384;

/// The order and the links of a schedule, in the tables' numbers, without the links that others imply.
std::pair<std::vector<int>, ActivityPairs> link_activities(const kernels::ProjectView& view,
                                                           const BestSchedule& schedule) {
  Choices choices = schedule.choices;
  std::vector<int> cells(view.result_cells());
  const kernels::Slot slot{nullptr, choices.data(), cells.data()};
  for (int activity = 0; activity < view.activities; ++activity) {
    slot.events(view.activities)[2 * activity] = schedule.starts[activity];
    slot.events(view.activities)[2 * activity + 1] = schedule.finishes[activity];
  }
  std::vector<int> memory = kernels::link_schedule(view, slot);
  const kernels::FlowLinks links(view, memory.data());
  const std::vector<int> order(links.order, links.order + view.activities);
  const std::vector<int> position = sorted_by(order);

  const bool thins = view.activities <= kMostActivitiesThinned;
  Ancestry ended(thins ? view.activities : 0);
  ActivityPairs pairs;
  for (const int activity : order) {
    for (const kernels::TimedLink& link : view.timing.links_of(activity)) {
      if (!thins || link.role != kernels::LinkRole::start || link.lag < 0) continue;
      const bool is_from_finish = link.event % 2 == 1;
      if (is_from_finish) {
        ended.link(link.event / 2, activity);
      } else {
        ended.inherit(link.event / 2, activity);
      }
    }
    std::vector<int> givers(links.givers_of(activity).begin(), links.givers_of(activity).end());
    std::ranges::sort(givers, std::greater<>(), [&](int giver) { return position[giver]; });
    for (const int giver : givers) {
      if (thins && ended.precedes(giver, activity)) continue;
      if (thins) ended.link(giver, activity);
      pairs.emplace_back(giver, activity);
    }
  }
  return {order, pairs};
}

/// A plan's rows in the tables' numbers.
BestSchedule schedule_in(const Project& project, const ProjectTables& tables, const Plan& plan) {
  const kernels::ProjectView& view = tables.view;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  const auto tick_of = [&](double days) {
    return static_cast<int>(std::clamp<double>(std::round(days * view.day), 0, kernels::kLastTick));
  };
  BestSchedule schedule{choices_of(project, tables, plan)};
  for (int activity = 0; activity < view.activities; ++activity) {
    const int input = tables.input_activity[activity];

    // The row of work under way shows its actual start.
    const Task& task = tables.timeline->tasks[input];
    const Effort& effort = task.modes[rows[input]->mode - 1];
    const Minutes resumed =
        tables.timeline
            ->place(effort, tables.timeline->least_worked(effort, tables.timeline->moment(rows[input]->finish), true))
            .from;
    schedule.starts.push_back(tick_of(task.actual_start ? tables.timeline->days(resumed) : rows[input]->start));
    schedule.finishes.push_back(tick_of(rows[input]->finish));
  }
  return schedule;
}

/// The planned durations, levelled in the order in which a policy typically starts them.
BestSchedule level_in_order(const ProjectTables& tables, const BestSchedule& typical) {
  const auto evaluator = make_evaluator({Backend::cpu, 1}, tables.view, {});
  evaluator->reserve(1);
  evaluator->write(
      std::array{0},
      std::array{
          Individual{list_by_keys(tables.view, {typical.starts.begin(), typical.starts.end()}), typical.choices, {}}});
  evaluator->decode({}, std::array{Job{}});
  return schedule_of(tables.view, evaluator->read(std::array{0}).front(), false);
}

/// The critical-path dates with more links, and with no activity before its time in `floors`.
std::vector<Interval> early_times(const Timeline& timeline, const Plan& plan, const std::vector<int>& order,
                                  const ActivityPairs& links, const std::vector<Minutes>& floors,
                                  std::vector<bool>& is_held) {
  std::vector<std::vector<int>> givers(order.size());
  for (const auto& [giver, taker] : links) givers[taker].push_back(giver);
  std::vector<Interval> times(order.size());
  for (const int activity : order) {
    Task task = timeline.tasks[activity];
    const Effort effort = task.modes[plan.activities[activity].mode - 1];
    for (const int giver : givers[activity]) task.bounds.push_back({giver, true, false, 0, kAlways});
    const Interval linked = earliest_times(timeline, task, effort, times);
    task.release = std::max(task.release, floors[activity]);
    times[activity] = earliest_times(timeline, task, effort, times);
    is_held[activity] = times[activity].from > linked.from;
  }
  return times;
}

}  // namespace

Plan flow_policy_of(const Project& project, const ProjectTables& tables, const BestSchedule& schedule) {
  const auto id_of = [&](int activity) { return project.data().activities[tables.input_activity[activity]].id; };
  const auto [order, links] = link_activities(tables.view, schedule);
  Plan plan{std::vector<PlannedActivity>(order.size())};
  plan.policy = name_of(PolicyClass::flow);
  for (const int activity : order) {
    plan.activities[tables.input_activity[activity]] = {
        id_of(activity), tables.input_mode[mode_of(tables.view, schedule.choices, activity)] + 1};
    plan.order.push_back(id_of(activity));
  }
  for (const auto& [giver, taker] : links) plan.resource_links.emplace_back(id_of(giver), id_of(taker));
  return plan;
}

LinkedSchedule linked_schedule(const Project& input, const Result& result) {
  const Plan& plan = result.plan;
  const bool ignores_resources = (result.diagnostics && result.diagnostics->options.ignore_resources) ||
                                 !executable_modes(input).infeasibility.empty();
  const Project project = ignores_resources ? without_resources(input) : input;
  const auto& index = network_of(project).activity_index;
  std::string start_date = plan.start_date.empty() ? own_start_date(project) : plan.start_date;
  if (start_date.empty()) start_date = iso_date(today());
  const ProjectTables tables = make_timed_tables(project, executable_modes(project), Purpose::flow, start_date);
  const Timeline& timeline = *tables.timeline;

  LinkedSchedule linked{.is_held = std::vector<bool>(index.size())};
  linked.dates.start_date = start_date;
  for (const PlannedActivity* row : rows_by_activity(project, plan))
    linked.dates.activities.push_back({row->id, row->mode});
  std::vector<Minutes> floors(index.size(), timeline.begin);
  for (const auto& [id, days] : plan.deferrals) floors[index.at(id)] = timeline.moment(days);
  std::vector<int> order = network_of(project).topological_order;
  ActivityPairs links;
  if (policy_class_named(plan.policy) == PolicyClass::flow) {
    for (const auto& [giver, taker] : plan.resource_links) links.emplace_back(index.at(giver), index.at(taker));
    const ProjectTables ordered =
        make_timed_tables(project, executable_modes(project), Purpose::policies, start_date, {.resource_links = links});
    std::ranges::transform(ordered.view.timing.order, order.begin(),
                           [&](int activity) { return ordered.input_activity[activity]; });
  } else if (tables.view.has_contention() || plan.policy.empty()) {
    BestSchedule schedule = schedule_in(project, tables, plan);
    if (!plan.policy.empty()) schedule = level_in_order(tables, schedule);
    const auto [numbers, pairs] = link_activities(tables.view, schedule);
    std::ranges::transform(numbers, order.begin(), [&](int activity) { return tables.input_activity[activity]; });
    // Around a fixed date or a change of capacity, a link can go against the schedule. The dates then hold the order.
    for (const auto& [giver, taker] : pairs) {
      if (schedule.finishes[giver] <= schedule.starts[taker])
        links.emplace_back(tables.input_activity[giver], tables.input_activity[taker]);
    }
    for (const int activity : numbers) {
      Minutes& floor = floors[tables.input_activity[activity]];
      floor = std::max(floor, tables.moment(schedule.starts[activity]));
    }
  }
  set_times(project, timeline, early_times(timeline, linked.dates, order, links, floors, linked.is_held), linked.dates);
  for (const auto& [giver, taker] : links)
    linked.resource_links.emplace_back(project.data().activities[giver].id, project.data().activities[taker].id);
  return linked;
}

}  // namespace gantry

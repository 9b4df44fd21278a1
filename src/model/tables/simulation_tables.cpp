#include "model/tables/simulation_tables.hpp"

#include <algorithm>
#include <queue>

#include "model/tables/reservations.hpp"
#include "model/time/timed_rows.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

using kernels::LinkRole;
using kernels::TimedLink;

class SimulationTabulator {
 public:
  SimulationTabulator(const Project& project, const TimeAxis& axis, ProjectTables& tables)
      : project_(project),
        axis_(axis),
        tables_(tables),
        timing_(tables.view.timing),
        tasks_(tables.timeline->tasks),
        number_(tables.activity_numbers()) {}

  void run(const PlanRules& rules) {
    add_followers();
    add_order();
    add_needs(!rules.resource_links);
    add_goals();
    if (rules.moves_late) add_late_activities();
    add_levels_of_effort();
    add_overridden_links();
  }

 private:
  using LinkedRows = std::vector<std::pair<int, std::vector<TimedLink>>>;

  [[nodiscard]] int count() const { return tables_.view.activities; }
  [[nodiscard]] const Task& task_of(int activity) const { return tasks_[tables_.input_activity[activity]]; }
  [[nodiscard]] const Activity& input_of(int activity) const {
    return project_.data().activities[tables_.input_activity[activity]];
  }

  [[nodiscard]] TimedLink link_from(int input, bool from_finish, bool to_finish, Minutes lag, int calendar) const {
    const auto number = std::ranges::find(tables_.input_calendar, calendar) - tables_.input_calendar.begin();
    return {2 * number_[input] + (from_finish ? 1 : 0), axis_.length(lag), static_cast<int>(number),
            to_finish ? LinkRole::finish : LinkRole::start};
  }

  kernels::LinkedActivities keep(const LinkedRows& rows) {
    std::vector<int> activities;
    std::vector<int> first_link{0};
    std::vector<TimedLink> links;
    for (const auto& [activity, own] : rows) {
      activities.push_back(activity);
      links.insert(links.end(), own.begin(), own.end());
      first_link.push_back(static_cast<int>(links.size()));
    }
    return {tables_.store.keep(std::move(activities)), tables_.store.keep(std::move(first_link)),
            tables_.store.keep(std::move(links))};
  }

  void add_followers() {
    std::vector<std::vector<int>> followers(count());
    for (int activity = 0; activity < count(); ++activity) {
      for (const TimedLink& link : timing_.links_of(activity)) {
        followers[link.event / 2].push_back(activity);
        timing_.reaches_back = timing_.reaches_back || link.lag < 0 || link.role == LinkRole::finish;
      }
    }
    timing_.followers = compress(followers, tables_.store);
  }

  /// By number, as far as a plan's own links allow, because that is the order of the random draws.
  void add_order() {
    std::priority_queue<int, std::vector<int>, std::greater<>> ready;
    std::vector<int> waiting(count());
    for (int activity = 0; activity < count(); ++activity) {
      waiting[activity] = timing_.links_of(activity).size;
      if (waiting[activity] == 0) ready.push(activity);
    }
    std::vector<int> order;
    while (!ready.empty()) {
      order.push_back(ready.top());
      ready.pop();
      for (const int follower : timing_.followers.of(order.back())) {
        if (--waiting[follower] == 0) ready.push(follower);
      }
    }
    timing_.order = tables_.store.keep(std::move(order));
  }

  void add_needs(bool resources_decide) {
    const kernels::ProjectView& view = tables_.view;
    std::vector<int> first_need{0};
    std::vector<kernels::Need> needs;
    for (int activity = 0; activity < count(); ++activity) {
      for (int mode = view.first_mode[activity]; mode < view.first_mode[activity + 1]; ++mode) {
        const std::vector<int>& demands =
            network_of(project_).demands[tables_.input_activity[activity]][tables_.input_mode[mode]];
        for (int resource = 0; resources_decide && view.duration[mode] > 0 && resource < view.renewables; ++resource) {
          if (const int amount = demands[tables_.input_renewable[resource]]; amount > 0)
            needs.push_back({resource, amount});
        }
        first_need.push_back(static_cast<int>(needs.size()));
      }
    }
    timing_.first_need = tables_.store.keep(std::move(first_need));
    timing_.needs = tables_.store.keep(std::move(needs));
    timing_.capacity_changes = tables_.store.keep(capacity_changes(project_, tables_, axis_));
  }

  void add_goals() {
    std::vector<kernels::Goal> goals;
    for (int activity = 0; activity < count(); ++activity) {
      const Task& task = task_of(activity);
      if (task.start_by) goals.push_back({2 * activity, axis_.signed_tick(*task.start_by)});
      if (task.finish_by && !task.actual_finish)
        goals.push_back({2 * activity + 1, axis_.signed_tick(*task.finish_by)});
    }
    timing_.goals = tables_.store.keep(std::move(goals));
  }

  void add_late_activities() {
    LinkedRows rows;
    for (int position = count(); position-- > 0;) {
      const int activity = timing_.order[position];
      if (!input_of(activity).constraints.as_late_as_possible || task_of(activity).fixed_start ||
          task_of(activity).actual_start)
        continue;
      std::vector<TimedLink>& own = rows.emplace_back(activity, 0).second;
      for (const int follower : timing_.followers.of(activity)) {
        for (const TimedLink& link : timing_.links_of(follower)) {
          if (link.event / 2 != activity) continue;
          own.push_back({2 * follower + (link.role == LinkRole::finish ? 1 : 0), link.lag, link.calendar,
                         link.event % 2 == 1 ? LinkRole::finish : LinkRole::start});
        }
      }
    }
    timing_.late = keep(rows);
  }

  void add_levels_of_effort() {
    const std::vector<std::vector<SpanLink>> links = span_links(project_.data(), *tables_.timeline);
    LinkedRows rows;
    for (int activity = 0; activity < count(); ++activity) {
      if (input_of(activity).kind != ActivityKind::level_of_effort || task_of(activity).actual_finish) continue;
      std::vector<TimedLink>& own = rows.emplace_back(activity, 0).second;
      for (const SpanLink& link : links[tables_.input_activity[activity]]) {
        if (link.sets_finish || !task_of(activity).actual_start)
          own.push_back(link_from(link.other, link.from_finish, link.sets_finish, link.lag, link.calendar));
      }
    }
    timing_.spanning = keep(rows);
  }

  void add_overridden_links() {
    LinkedRows rows;
    for (int activity = 0; activity < count(); ++activity) {
      if (task_of(activity).overridden.empty()) continue;
      std::vector<TimedLink>& own = rows.emplace_back(activity, 0).second;
      for (const Bound& bound : task_of(activity).overridden) {
        if (bound.from_finish || !tasks_[bound.predecessor].actual_start)
          own.push_back(link_from(bound.predecessor, bound.from_finish, bound.to_finish, bound.lag, bound.calendar));
      }
    }
    timing_.overriding = keep(rows);
  }

  const Project& project_;
  const TimeAxis& axis_;
  ProjectTables& tables_;
  kernels::TimingView& timing_;
  const std::vector<Task>& tasks_;
  std::vector<int> number_;
};

}  // namespace

std::vector<int> side_calendars(const Project& project, const Timeline& timeline) {
  std::vector<int> calendars;
  for (const Task& task : timeline.tasks) {
    for (const Bound& bound : task.overridden) calendars.push_back(bound.calendar);
  }
  for (const std::vector<SpanLink>& links : span_links(project.data(), timeline)) {
    for (const SpanLink& link : links) calendars.push_back(link.calendar);
  }
  for (const Response& response : project.data().responses) {
    for (const WorkChange& change : response.work) {
      if (!change.calendar.empty()) calendars.push_back(timeline.network.calendar_index.at(change.calendar));
    }
  }
  return calendars;
}

void add_simulation_tables(const Project& project, const TimeAxis& axis, const PlanRules& rules,
                           ProjectTables& tables) {
  SimulationTabulator(project, axis, tables).run(rules);
}

std::string flow_obstacle(const Project& project) {
  const ProjectData& data = project.data();
  for (const int index : scarce_resources(project, executable_modes(project))) {
    const Resource& resource = data.resources[index];
    const auto differs = [&](const CapacityChange& change) { return change.capacity != resource.capacity; };
    if (std::ranges::any_of(resource.changes, differs))
      return "the capacity of resource " + quote(resource.id) + " changes over time";
    for (std::size_t activity = 0; activity < data.activities.size(); ++activity) {
      const Activity& own = data.activities[activity];
      const bool is_fixed = has_fixed_date(own) && own.actuals.start.empty() && holds_resources(own, own.modes.front());
      if (is_fixed && network_of(project).demands[activity][0][index] > 0)
        return "activity " + quote(own.id) + " needs resource " + quote(resource.id) + " on a fixed date";
    }
  }
  return {};
}

}  // namespace gantry

#include "model/check/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "model/check/flow_check.hpp"
#include "model/check/timed_check.hpp"
#include "model/project/policy_class.hpp"

namespace gantry {
namespace {

/// Judges a plan from the input alone, without the tables or kernels that made it.
class Checker {
 public:
  Checker(const Project& project, const Plan& plan)
      : project_(project), data_(project.data()), network_(network_of(project)), plan_(plan) {}

  std::vector<std::string> run() {
    // A policy may leave out its rows, and then runs every activity in its first mode.
    if (plan_.policy.empty() || !plan_.activities.empty()) check_rows();
    if (!plan_.policy.empty()) check_each_once(plan_.order, "the order");
    if (!faults_.empty()) return faults_;
    rows_ = rows_by_activity(project_, plan_);
    if (!plan_.policy.empty()) {
      check_policy();
    } else if (network_.timed()) {
      check_timed();
    } else {
      check_times();
    }
    for (int resource = 0; resource < std::ssize(data_.resources); ++resource) {
      if (data_.resources[resource].renewable) {
        check_capacity(resource);
      } else {
        check_budget(resource);
      }
    }
    return faults_;
  }

 private:
  template <class... Arguments>
  void fault(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    faults_.push_back(fmt::format(format, std::forward<Arguments>(arguments)...));
  }

  [[nodiscard]] int mode(std::size_t activity) const {
    return rows_[activity] == nullptr ? 0 : rows_[activity]->mode - 1;
  }

  [[nodiscard]] bool is_free(int index) const {
    const Activity& activity = data_.activities[index];
    return activity.kind != ActivityKind::level_of_effort && !is_pinned(activity);
  }

  void check_each_once(const std::vector<std::string>& ids, const char* list) {
    std::vector<int> seen(data_.activities.size());
    for (const std::string& id : ids) {
      const auto found = network_.activity_index.find(id);
      if (found == network_.activity_index.end()) {
        fault("{} holds '{}', which the project does not", list, id);
      } else if (++seen[found->second] == 2) {
        fault("{} holds activity '{}' more than once", list, id);
      }
    }
    for (std::size_t activity = 0; activity < seen.size(); ++activity) {
      if (seen[activity] == 0) fault("{} lacks activity '{}'", list, data_.activities[activity].id);
    }
  }

  void check_rows() {
    std::vector<std::string> ids;
    for (const PlannedActivity& row : plan_.activities) {
      ids.push_back(row.id);
      const auto found = network_.activity_index.find(row.id);
      if (found == network_.activity_index.end()) continue;
      if (row.mode < 1 || row.mode > std::ssize(data_.activities[found->second].modes)) {
        fault("activity '{}' has no mode {}", row.id, row.mode);
      }
    }
    check_each_once(ids, "the plan");
  }

  void check_times() {
    double makespan = 0;
    for (std::size_t activity = 0; activity < rows_.size(); ++activity) {
      const PlannedActivity& row = *rows_[activity];
      const int duration = data_.activities[activity].modes[mode(activity)].duration;
      if (row.start < 0) fault("activity '{}' starts before time 0", row.id);
      if (row.finish != row.start + duration) {
        fault("activity '{}' runs from {} to {}, but its duration is {}", row.id, row.start, row.finish, duration);
      }
      for (const int predecessor : network_.predecessors[activity]) {
        if (rows_[predecessor]->finish <= row.start) continue;
        fault("activity '{}' starts at {}, before its predecessor '{}' finishes at {}", row.id, row.start,
              rows_[predecessor]->id, rows_[predecessor]->finish);
      }
      makespan = std::max(makespan, row.finish);
    }
    if (plan_.makespan && *plan_.makespan != makespan) fault("the makespan is {}, not {}", makespan, *plan_.makespan);
  }

  void check_timed() {
    const Timeline timeline = make_timeline(project_, plan_.start_date);
    faults_ = check_timed_schedule(project_, timeline, rows_);
    const double makespan = std::max(0.0, std::ranges::max(plan_.activities, {}, &PlannedActivity::finish).finish);
    if (plan_.makespan && timeline.moment(*plan_.makespan) != timeline.moment(makespan)) {
      fault("the makespan is {}, not {}", makespan, *plan_.makespan);
    }
  }

  void check_policy() {
    const std::optional<PolicyClass> policy = policy_class_named(plan_.policy);
    if (!policy || policy == PolicyClass::waits) fault("'{}' is no class of policy", plan_.policy);
    if (plan_.start_day < 1 || plan_.start_day > 365) fault("the start day {} is not from 1 to 365", plan_.start_day);
    check_waits();
    for (const auto& [id, days] : plan_.deferrals) {
      if (!network_.activity_index.contains(id)) fault("the deferrals hold '{}', which the project does not", id);
    }
    if (policy == PolicyClass::flow)
      std::ranges::copy(check_resource_links(project_, plan_), std::back_inserter(faults_));
    if (policy != PolicyClass::order) return;
    std::vector<bool> listed(rows_.size());
    for (const std::string& id : plan_.order) {
      const int activity = network_.activity_index.at(id);
      for (const Link& link : links_of(data_.activities[activity])) {
        const int predecessor = network_.activity_index.at(link.id);
        // Other links let the successor start first, and so do dates that are fixed or past.
        const bool binds =
            !is_to_finish(link.type) && link.lag.amount >= 0 && is_free(activity) && is_free(predecessor);
        if (binds && !listed[predecessor])
          fault("the order puts activity '{}' before its predecessor '{}'", id, link.id);
      }
      listed[activity] = true;
    }
  }

  /// Waits must leave some order in which to start everything; in an `order` policy, its own.
  void check_waits() {
    if (plan_.waits.empty()) return;
    std::vector<std::vector<int>> later(rows_.size());
    const auto add = [&](int first, int second) { later[first].push_back(second); };
    const auto& index = network_.activity_index;
    for (const auto& [first, second] : plan_.waits) {
      for (const std::string& id : {first, second}) {
        if (!index.contains(id)) return fault("the waits hold '{}', which the project does not", id);
      }
      add(index.at(first), index.at(second));
    }
    for (int activity = 0; activity < std::ssize(rows_); ++activity) {
      if (policy_class_named(plan_.policy) == PolicyClass::order) {
        if (activity > 0) add(index.at(plan_.order[activity - 1]), index.at(plan_.order[activity]));
        continue;
      }
      for (const int predecessor : network_.predecessors[activity]) add(predecessor, activity);
    }
    if (const int stuck = first_in_a_cycle(later); stuck >= 0)
      fault("the waits form a cycle, so that '{}' never starts", data_.activities[stuck].id);
  }

  void check_capacity(int index) {
    const Resource& resource = data_.resources[index];
    for (std::size_t activity = 0; activity < rows_.size(); ++activity) {
      const int demand = network_.demands[activity][mode(activity)][index];
      const Activity& input = data_.activities[activity];
      if (demand <= greatest_capacity(resource) || !holds_resources(input, input.modes[mode(activity)])) continue;
      return fault("activity '{}' needs {} of resource '{}', whose capacity is {}", data_.activities[activity].id,
                   demand, resource.id, greatest_capacity(resource));
    }
    if (!plan_.policy.empty() || network_.timed()) return;
    for (const auto& [time, use] : use_over_time(project_, plan_, index)) {
      if (use <= resource.capacity) continue;
      return fault("resource '{}' is overdrawn at time {}: {} of {}", resource.id, time, use, resource.capacity);
    }
  }

  void check_budget(int index) {
    const Resource& resource = data_.resources[index];
    const std::int64_t use = total_use(project_, plan_, index);
    if (use > resource.capacity) fault("resource '{}' is overdrawn: {} of {}", resource.id, use, resource.capacity);
  }

  const Project& project_;
  const ProjectData& data_;
  const Network& network_;
  const Plan& plan_;
  std::vector<const PlannedActivity*> rows_;
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<const PlannedActivity*> rows_by_activity(const Project& project, const Plan& plan) {
  std::vector<const PlannedActivity*> rows(project.data().activities.size());
  for (const PlannedActivity& row : plan.activities) rows[network_of(project).activity_index.at(row.id)] = &row;
  return rows;
}

std::vector<const PlannedActivity*> rows_in_order_of_work(const Project& project, const Plan& plan) {
  if (plan.activities.empty()) return {};
  const Network& network = network_of(project);
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  std::vector<const PlannedActivity*> ordered;
  for (const std::string& id : plan.order) ordered.push_back(rows[network.activity_index.at(id)]);
  if (!ordered.empty()) return ordered;
  for (const int activity : network.topological_order) ordered.push_back(rows[activity]);
  std::ranges::stable_sort(ordered, {}, &PlannedActivity::start);
  return ordered;
}

std::pair<Date, Date> dates_of(const Activity& activity, const PlannedActivity& row, Date start) {
  const Date first = first_working_date(start, row.start);
  if (activity.kind == ActivityKind::start_milestone) return {first, first};
  // What ends at midnight belongs to the day before.
  const Date last = row.finish == 0 && row.start == 0 ? start : start + static_cast<Date>(std::ceil(row.finish)) - 1;
  return {std::min(first, last), last};
}

std::int64_t total_use(const Project& project, const Plan& plan, int resource) {
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  std::int64_t use = 0;
  for (std::size_t activity = 0; activity < rows.size(); ++activity) {
    use += network_of(project).demands[activity][rows[activity] == nullptr ? 0 : rows[activity]->mode - 1][resource];
  }
  return use;
}

std::vector<std::pair<double, std::int64_t>> use_over_time(const Project& project, const Plan& plan, int resource) {
  const Network& network = network_of(project);
  std::map<double, std::int64_t> changes;
  for (const PlannedActivity& row : plan.activities) {
    const int demand = network.demands[network.activity_index.at(row.id)][row.mode - 1][resource];
    if (project.data().activities[network.activity_index.at(row.id)].kind == ActivityKind::level_of_effort) continue;
    if (demand > 0) {
      changes[row.start] += demand;
      changes[row.finish] -= demand;
    }
  }
  std::vector<std::pair<double, std::int64_t>> steps(changes.begin(), changes.end());
  for (std::size_t step = 1; step < steps.size(); ++step) steps[step].second += steps[step - 1].second;
  return steps;
}

int first_in_a_cycle(const std::vector<std::vector<int>>& successors) {
  std::vector<int> waiting(successors.size());
  for (const std::vector<int>& own : successors) {
    for (const int successor : own) ++waiting[successor];
  }
  std::vector<int> free;
  for (int activity = 0; activity < std::ssize(waiting); ++activity) {
    if (waiting[activity] == 0) free.push_back(activity);
  }
  for (std::size_t next = 0; next < free.size(); ++next) {
    for (const int successor : successors[free[next]]) {
      if (--waiting[successor] == 0) free.push_back(successor);
    }
  }
  const auto stuck = std::ranges::find_if(waiting, [](int links) { return links > 0; });
  return stuck == waiting.end() ? -1 : static_cast<int>(stuck - waiting.begin());
}

std::vector<std::string> check(const Project& project, const Plan& plan) { return Checker(project, plan).run(); }

}  // namespace gantry

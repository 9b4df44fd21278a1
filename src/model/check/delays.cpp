#include "model/check/delays.hpp"

#include <algorithm>
#include <numeric>

#include "model/check/check.hpp"
#include "model/time/timeline.hpp"

namespace gantry {
namespace {

class DelayFinder {
 public:
  DelayFinder(const Project& project, const Plan& plan)
      : project_(project),
        plan_(plan),
        network_(network_of(project)),
        rows_(rows_by_activity(project, plan)),
        timeline_(make_timeline(project, plan.start_date)),
        use_(project.data().resources.size()) {}

  Delays run() {
    const auto count = static_cast<int>(rows_.size());
    std::vector<int> waiters(use_.size());
    for (int activity = 0; activity < count; ++activity) {
      for (const int resource : awaited_by(activity)) ++waiters[resource];
    }
    std::vector<int> order(use_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(), [&](int resource) { return waiters[resource]; });
    Delays delays{{}, std::vector<bool>(count)};
    for (const int resource : order) {
      if (waiters[resource] > 0) delays.binding_resources.push_back(project_.data().resources[resource].id);
    }
    int last = -1;
    for (const int activity : network_.topological_order) {
      if (drives(activity) && (last < 0 || rows_[activity]->finish >= rows_[last]->finish)) last = activity;
    }
    for (; last >= 0 && !delays.critical[last]; last = driver_of(last)) delays.critical[last] = true;
    return delays;
  }

 private:
  /// The moment from which links and dates let an activity start, and the predecessor that sets it, or -1.
  struct Readiness {
    Minutes moment;
    int predecessor;
  };

  [[nodiscard]] bool drives(int activity) const {
    return project_.data().activities[activity].kind != ActivityKind::level_of_effort;
  }
  [[nodiscard]] Interval times(int activity) const {
    return {timeline_.moment(rows_[activity]->start), timeline_.moment(rows_[activity]->finish)};
  }
  [[nodiscard]] int demand(int activity, int resource) const {
    return network_.demands[activity][rows_[activity]->mode - 1][resource];
  }

  [[nodiscard]] Readiness readiness(int activity) const {
    const Task& task = timeline_.tasks[activity];
    const Effort& effort = task.modes[rows_[activity]->mode - 1];
    Minutes worked = timeline_.least_worked(effort, task.fixed_start.value_or(task.release), false);
    if (task.finish_release) worked = std::max(worked, timeline_.least_worked(effort, *task.finish_release, true));
    int predecessor = -1;
    for (const Bound& bound : task.bounds) {
      const Minutes needed =
          timeline_.least_worked(effort, timeline_.moment_of(bound, times(bound.predecessor)), bound.to_finish);
      if (needed < worked) continue;
      worked = needed;
      predecessor = bound.predecessor;
    }
    return {timeline_.place(effort, worked).from, predecessor};
  }

  /// The resources that had no room for it at some time between its readiness and its start.
  std::vector<int> awaited_by(int activity) {
    std::vector<int> awaited;
    const Minutes ready = readiness(activity).moment;
    if (!drives(activity) || times(activity).from <= ready) return awaited;
    for (int resource = 0; resource < std::ssize(use_); ++resource) {
      const Resource& own = project_.data().resources[resource];
      if (!own.renewable || demand(activity, resource) == 0) continue;
      if (use_[resource].empty()) use_[resource] = use_over_time(project_, plan_, resource);
      int least = own.capacity;
      for (const CapacityChange& change : own.changes) {
        const Minutes from = *parse_iso_moment(change.from);
        if (from < times(activity).from) least = from <= ready ? change.capacity : std::min(least, change.capacity);
      }
      bool is_short = demand(activity, resource) > least;
      auto step =
          std::ranges::upper_bound(use_[resource], timeline_.days(ready), {}, &std::pair<double, std::int64_t>::first);
      for (step -= step == use_[resource].begin() ? 0 : 1;
           !is_short && step != use_[resource].end() && step->first < rows_[activity]->start; ++step) {
        is_short = step->second + demand(activity, resource) > least;
      }
      if (is_short) awaited.push_back(resource);
    }
    return awaited;
  }

  int driver_of(int activity) {
    const std::vector<int> awaited = awaited_by(activity);
    const Readiness ready = readiness(activity);
    int driver = -1;
    for (int other = 0; !awaited.empty() && other < std::ssize(rows_); ++other) {
      const Interval span = times(other);
      if (!drives(other) || span.to > times(activity).from || span.to <= ready.moment || span.from == span.to) continue;
      const bool frees = std::ranges::any_of(awaited, [&](int resource) { return demand(other, resource) > 0; });
      if (frees && (driver < 0 || span.to > times(driver).to)) driver = other;
    }
    return driver < 0 ? ready.predecessor : driver;
  }

  const Project& project_;
  const Plan& plan_;
  const Network& network_;
  std::vector<const PlannedActivity*> rows_;
  Timeline timeline_;
  std::vector<std::vector<std::pair<double, std::int64_t>>> use_;  ///< [resource] Filled when first needed.
};

}  // namespace

Delays find_delays(const Project& project, const Plan& plan) { return DelayFinder(project, plan).run(); }

}  // namespace gantry

#include "solve/plans/waits.hpp"

#include <algorithm>

#include "model/check/check.hpp"

namespace gantry {
namespace {

/// Each activity waits for at most this many, so that a wide project does not get waits by the million.
constexpr std::ptrdiff_t kMostWaitsEach = 32;

/// Only those that compete for a resource gain anything by waiting.
bool competes(const Project& project, const ProjectTables& tables, const PlannedActivity& row) {
  const int index = network_of(project).activity_index.at(row.id);
  const Activity& activity = project.data().activities[index];
  const std::vector<int>& demands = network_of(project).demands[index][row.mode - 1];

  const bool needs_a_scarce_one =
      std::ranges::any_of(tables.input_renewable, [&](int resource) { return demands[resource] > 0; });
  return needs_a_scarce_one && !is_pinned(activity) && holds_resources(activity, activity.modes[row.mode - 1]);
}

}  // namespace

Plan policy_with_waits(const Project& project, const ProjectTables& tables, const Plan& schedule, double slack) {
  const Network& network = network_of(project);
  Plan policy = schedule;
  policy.policy = "priority";
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, schedule);
  // A successor may be planned to start first. It takes its predecessor's time here, so that no wait closes a cycle.
  std::vector<double> times(rows.size());
  for (const int activity : network.topological_order) {
    times[activity] = rows[activity]->start;
    for (const int predecessor : network.predecessors[activity])
      times[activity] = std::max(times[activity], times[predecessor]);
  }
  std::vector<int> order = network.topological_order;
  std::ranges::stable_sort(order, {}, [&](int activity) { return times[activity]; });
  std::vector<int> rivals;
  std::vector<std::ptrdiff_t> awaited;  ///< [rival] How many of the rivals before it must have started.
  for (const int activity : order) {
    policy.order.push_back(rows[activity]->id);
    if (!competes(project, tables, *rows[activity])) continue;
    const std::ptrdiff_t end =
        std::ranges::upper_bound(rivals, times[activity] - slack, {}, [&](int other) { return times[other]; }) -
        rivals.begin();
    // Those that the last of them waits for need no wait of their own.
    for (std::ptrdiff_t rival = end == 0 ? 0 : std::max(awaited[end - 1], end - kMostWaitsEach); rival < end; ++rival) {
      if (!std::ranges::binary_search(network.predecessors[activity], rivals[rival]))
        policy.waits.emplace_back(rows[rivals[rival]]->id, rows[activity]->id);
    }
    rivals.push_back(activity);
    awaited.push_back(end);
  }
  return policy;
}

std::vector<double> slacks_to_try(const Plan& schedule) {
  double total = 0;
  int count = 0;
  for (const PlannedActivity& row : schedule.activities) {
    total += row.finish - row.start;
    count += row.finish > row.start ? 1 : 0;
  }
  std::vector<double> slacks;
  for (const double durations : {0.01, 0.35, 0.7, 1.2, 2.0, 3.5})
    slacks.push_back(durations * std::max(total, 1e-3) / std::max(1, count));
  return slacks;
}

}  // namespace gantry

#include "model/tables/reservations.hpp"

#include <algorithm>
#include <map>

namespace gantry {
namespace {

/// From the greatest capacity, at the axis's 0 and in order of time.
std::vector<kernels::CapacityChange> changes_along(const Project& project, const ProjectTables& tables,
                                                   const TimeAxis& axis) {
  std::vector<kernels::CapacityChange> changes;
  for (int resource = 0; resource < tables.view.renewables; ++resource) {
    const int input = tables.input_renewable[resource];
    int capacity = project.data().resources[input].capacity;
    for (const CapacityStep& step : tables.timeline->capacities) {
      if (step.resource != input) continue;
      changes.push_back({axis.tick_of(step.from), resource, axis.direction * (step.capacity - capacity)});
      capacity = step.capacity;
    }
    const int first = axis.direction > 0 ? project.data().resources[input].capacity : capacity;
    if (first != tables.view.capacity[resource])
      changes.push_back({0, resource, first - tables.view.capacity[resource]});
  }
  std::ranges::stable_sort(changes, {}, &kernels::CapacityChange::time);
  return changes;
}

}  // namespace

std::vector<std::uint32_t> reserved_profile(const Project& project, const ProjectTables& tables,
                                            const CriticalPath& path, const TimeAxis& axis) {
  const kernels::ProjectView& view = tables.view;
  std::map<int, std::vector<std::pair<int, int>>> takings;
  for (const auto& [time, resource, amount] : changes_along(project, tables, axis))
    takings[time].emplace_back(resource, -amount);
  for (std::size_t activity = 0; activity < path.early.size(); ++activity) {
    if (!tables.timeline->tasks[activity].fixed_start) continue;
    const int one = axis.tick_of(path.early[activity].from);
    const int other = axis.tick_of(path.early[activity].to);
    for (int resource = 0; resource < view.renewables && one != other; ++resource) {
      const int demand = network_of(project).demands[activity][0][tables.input_renewable[resource]];
      if (demand == 0) continue;
      takings[std::min(one, other)].emplace_back(resource, demand);
      takings[std::max(one, other)].emplace_back(resource, -demand);
    }
  }
  if (takings.empty()) return {};
  takings.try_emplace(0);
  takings.erase(takings.lower_bound(kStranded), takings.end());

  const std::size_t count = takings.size() + 1;
  std::vector<std::uint32_t> planes(count * (view.words + 1));
  std::vector<std::int64_t> taken(view.renewables);
  std::size_t segment = 0;
  for (const auto& [time, amounts] : takings) {
    for (const auto& [resource, amount] : amounts) taken[resource] += amount;
    planes[segment] = time;
    for (int resource = 0; resource < view.renewables; ++resource) {
      const auto [word, shift] = view.fields[resource];
      const auto use = static_cast<std::uint32_t>(std::min<std::int64_t>(taken[resource], view.capacity[resource]));
      planes[(word + 1) * count + segment] |= use << shift;
    }
    ++segment;
  }
  planes[segment] = kStranded;
  return planes;
}

std::vector<kernels::CapacityChange> capacity_changes(const Project& project, const ProjectTables& tables,
                                                      const TimeAxis& axis) {
  const kernels::ProjectView& view = tables.view;
  std::vector<kernels::CapacityChange> changes = changes_along(project, tables, axis);
  if (changes.empty()) return changes;
  const int a_year_later = std::min(kernels::kLastTick, changes.back().time + 365 * view.day);
  std::vector<std::int64_t> last(view.capacity.begin(), view.capacity.end());
  for (const kernels::CapacityChange& change : changes) last[change.resource] += change.amount;
  for (int resource = 0; resource < view.renewables; ++resource) {
    int most = 0;
    for (int mode = 0; mode < view.duration.size; ++mode) {
      most = std::max(most, view.demand.row(mode, view.renewables)[resource]);
    }
    if (most > last[resource]) changes.push_back({a_year_later, resource, static_cast<int>(most - last[resource])});
  }
  return changes;
}

}  // namespace gantry

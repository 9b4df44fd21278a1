#include "model/bounds/relaxation.hpp"

#include <algorithm>
#include <numeric>

#include "model/project/ancestry.hpp"
#include "model/tables/tables.hpp"

namespace gantry {
namespace {

std::vector<int> least_demands(const kernels::ProjectView& project) {
  std::vector<int> demands(static_cast<std::size_t>(project.activities) * project.renewables, INT32_MAX);
  for (int activity = 0; activity < project.activities; ++activity) {
    for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
      for (int resource = 0; resource < project.renewables; ++resource) {
        int& least = demands[activity * project.renewables + resource];
        least = std::min(least, project.demand.row(mode, project.renewables)[resource]);
      }
    }
  }
  return demands;
}

double load_of(const RelaxedResource& resource, const std::vector<int>& duration) {
  double work = 0;
  for (const auto& [activity, demand] : resource.users) work += static_cast<double>(demand) * duration[activity];
  return work / static_cast<double>(resource.capacity);
}

/// Fekete and Schepers's dual feasible functions round demands so that whatever fitted still does. This returns the
/// rounding that loads the resource most.
RelaxedResource tightest_rounding(const RelaxedResource& resource, const std::vector<int>& duration) {
  constexpr std::int64_t kRoundings = 8;
  const std::int64_t capacity = resource.capacity;
  RelaxedResource best{1};
  const auto consider = [&](std::int64_t new_capacity, const auto& round) {
    RelaxedResource rounded{new_capacity};
    for (const auto& [activity, demand] : resource.users) {
      if (round(demand) > 0) rounded.users.emplace_back(activity, round(demand));
    }
    if (load_of(rounded, duration) > load_of(best, duration)) best = std::move(rounded);
  };
  for (std::int64_t step = 1; step <= kRoundings; ++step) {
    consider(step * (step + 1), [&](std::int64_t demand) {
      return demand * (step + 1) / capacity * (demand * (step + 1) % capacity == 0 ? step : step + 1);
    });
    const std::int64_t small = (step + 1) * std::max<std::int64_t>(1, capacity / (2 * kRoundings));
    if (2 * small <= capacity)
      consider(capacity, [&](std::int64_t demand) {
        if (demand > capacity - small) return capacity;
        return demand < small ? 0 : demand;
      });
  }
  return best;
}

/// Of the activities that must come before one, those that start late enough must all fit in between.
void raise_by_work(const Relaxation& project, const Ancestry& ancestry, bool mirrored, std::vector<int>& head) {
  const int count = project.activities();
  std::vector<std::vector<std::int64_t>> work;
  for (const RelaxedResource& resource : project.resources) {
    work.emplace_back(count);
    for (const auto& [activity, demand] : resource.users) work.back()[activity] = demand * project.duration[activity];
  }
  std::vector<int> by_falling_head;
  std::vector<int> earlier;
  for (int step = 0; step < count; ++step) {
    const int activity = mirrored ? count - 1 - step : step;
    earlier.clear();
    for (const int other : by_falling_head) {
      if (!ancestry.precedes(std::min(other, activity), std::max(other, activity))) continue;
      earlier.push_back(other);
      head[activity] = std::max(head[activity], head[other] + project.duration[other]);
    }
    for (std::size_t resource = 0; resource < work.size(); ++resource) {
      const std::int64_t capacity = project.resources[resource].capacity;
      std::int64_t sum = 0;
      for (const int other : earlier) {
        sum += work[resource][other];
        if (sum > (head[activity] - head[other]) * capacity)
          head[activity] = head[other] + static_cast<int>((sum + capacity - 1) / capacity);
      }
    }
    by_falling_head.insert(std::ranges::upper_bound(by_falling_head, head[activity], std::greater<>(),
                                                    [&](int other) { return head[other]; }),
                           activity);
  }
}

}  // namespace

Relaxation relax(const kernels::ProjectView& project) {
  const int count = project.activities;
  const std::vector<int> demands = least_demands(project);
  const auto demand = [&](int activity, int resource) {
    return std::int64_t{demands[activity * project.renewables + resource]};
  };
  Relaxation relaxed{
      .real_resources = project.renewables, .head = std::vector<int>(count), .tail = std::vector<int>(count)};
  Ancestry ancestry(count);
  for (int activity = 0; activity < count; ++activity) {
    relaxed.duration.push_back(shortest_duration(project, activity));
    for (const int predecessor : project.before.of(activity)) {
      relaxed.links.emplace_back(predecessor, activity);
      ancestry.link(predecessor, activity);
    }
    for (int other = 0; other < activity; ++other) {
      bool clash = false;
      for (int resource = 0; resource < project.renewables; ++resource)
        clash |= demand(activity, resource) + demand(other, resource) > project.capacity[resource];
      if (clash && !ancestry.precedes(other, activity)) relaxed.clashes.emplace_back(other, activity);
    }
  }
  for (int resource = 0; resource < project.renewables; ++resource) {
    RelaxedResource& own = relaxed.resources.emplace_back(RelaxedResource{project.capacity[resource]});
    for (int activity = 0; activity < count; ++activity) {
      if (demand(activity, resource) > 0) own.users.emplace_back(activity, demand(activity, resource));
    }
  }
  for (int resource = 0; resource < project.renewables; ++resource) {
    constexpr double kWorthKeeping = 0.9;
    RelaxedResource rounded = tightest_rounding(relaxed.resources[resource], relaxed.duration);
    if (load_of(rounded, relaxed.duration) > kWorthKeeping * load_of(relaxed.resources[resource], relaxed.duration))
      relaxed.resources.push_back(std::move(rounded));
  }
  raise_by_work(relaxed, ancestry, false, relaxed.head);
  raise_by_work(relaxed, ancestry, true, relaxed.tail);
  return relaxed;
}

}  // namespace gantry

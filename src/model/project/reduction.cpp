#include "model/project/reduction.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/project/network.hpp"

namespace gantry {
namespace {

class Reducer {
 public:
  explicit Reducer(const Project& project)
      : data_(project.data()),
        demands_(network_of(project).demands),
        kept_(executable_modes(project)),
        timed_(network_of(project).timed()) {}

  Reduction run() {
    for (bool changed = true; changed && kept_.infeasibility.empty();) {
      changed = false;
      for (const int resource : kept_.budgets) changed = drop_unaffordable_modes(resource) || changed;
      std::erase_if(kept_.budgets,
                    [&](int resource) { return most_use(resource) <= data_.resources[resource].capacity; });
      // Under a link to its finish, a longer mode starts sooner, and so may be the better one.
      for (std::size_t activity = 0; !timed_ && activity < kept_.modes.size(); ++activity) {
        changed = drop_inefficient_modes(activity) || changed;
      }
    }
    return kept_;
  }

 private:
  [[nodiscard]] std::pair<int, int> demand_range(std::size_t activity, int resource) const {
    const auto demand = [&](int mode) { return demands_[activity][mode][resource]; };
    const auto [least, most] = std::ranges::minmax(kept_.modes[activity], {}, demand);
    return {demand(least), demand(most)};
  }

  [[nodiscard]] std::int64_t most_use(int resource) const {
    std::int64_t sum = 0;
    for (std::size_t activity = 0; activity < demands_.size(); ++activity)
      sum += demand_range(activity, resource).second;
    return sum;
  }

  bool drop_unaffordable_modes(int resource) {
    const Resource& budget = data_.resources[resource];
    std::int64_t least = 0;
    for (std::size_t activity = 0; activity < demands_.size(); ++activity)
      least += demand_range(activity, resource).first;
    if (least > budget.capacity) {
      kept_.infeasibility =
          fmt::format("the modes that can be used need at least {} of resource '{}', whose budget is {}", least,
                      budget.id, budget.capacity);
      return false;
    }
    std::size_t dropped = 0;
    for (std::size_t activity = 0; activity < demands_.size(); ++activity) {
      const std::int64_t allowed = budget.capacity - least + demand_range(activity, resource).first;
      dropped +=
          std::erase_if(kept_.modes[activity], [&](int mode) { return demands_[activity][mode][resource] > allowed; });
    }
    return dropped > 0;
  }

  [[nodiscard]] bool no_worse(std::size_t activity, int mode, int other) const {
    const Mode& first = data_.activities[activity].modes[mode];
    const Mode& second = data_.activities[activity].modes[other];
    const auto needs_more = [&](std::size_t resource) {
      return demands_[activity][mode][resource] > demands_[activity][other][resource];
    };
    for (std::size_t resource = 0; resource < data_.resources.size(); ++resource) {
      if (data_.resources[resource].renewable && first.duration > 0 && needs_more(resource)) return false;
    }
    return first.duration <= second.duration && first.fixed_cost <= second.fixed_cost &&
           first.daily_cost <= second.daily_cost && std::ranges::none_of(kept_.budgets, needs_more);
  }

  /// From the back, so that of two identical modes the first stays.
  bool drop_inefficient_modes(std::size_t activity) {
    std::vector<int>& modes = kept_.modes[activity];
    const std::size_t before = modes.size();
    for (auto index = std::ssize(modes) - 1; index >= 0; --index) {
      const auto beats = [&](int other) { return other != modes[index] && no_worse(activity, other, modes[index]); };
      if (std::ranges::any_of(modes, beats)) modes.erase(modes.begin() + index);
    }
    return modes.size() < before;
  }

  const ProjectData& data_;
  const std::vector<std::vector<std::vector<int>>>& demands_;
  Reduction kept_;
  bool timed_;
};

/// Why a mode cannot run; empty when it can.
std::string shortage(const ProjectData& data, const std::vector<int>& demands) {
  for (std::size_t index = 0; index < demands.size(); ++index) {
    const Resource& resource = data.resources[index];
    if (!resource.renewable || demands[index] == 0 || demands[index] <= greatest_capacity(resource)) continue;
    return fmt::format("{} of resource '{}', whose capacity is {}{}", demands[index], resource.id,
                       resource.changes.empty() ? "" : "never above ", greatest_capacity(resource));
  }
  return {};
}

}  // namespace

Reduction executable_modes(const Project& project) {
  const ProjectData& data = project.data();
  Reduction kept;
  for (int resource = 0; resource < std::ssize(data.resources); ++resource) {
    if (!data.resources[resource].renewable) kept.budgets.push_back(resource);
  }
  for (std::size_t index = 0; index < data.activities.size(); ++index) {
    const Activity& activity = data.activities[index];
    std::vector<int>& modes = kept.modes.emplace_back();
    std::vector<std::string> shortages;
    for (int mode = 0; mode < std::ssize(activity.modes); ++mode) {
      // Work that has begun, or whose date is fixed, has no choice left.
      if (mode > 0 && is_pinned(activity)) break;
      const bool holds = holds_resources(activity, activity.modes[mode]);
      shortages.push_back(holds ? shortage(data, network_of(project).demands[index][mode]) : "");
      if (shortages.back().empty()) modes.push_back(mode);
    }
    if (modes.empty() && kept.infeasibility.empty()) {
      kept.infeasibility = fmt::format(
          "activity '{}' needs {}; --capacity NAME=N raises a limit, and --ignore-resources plans without any",
          activity.id, fmt::join(shortages, ", or "));
    }
  }
  return kept;
}

Reduction reduce(const Project& project) { return Reducer(project).run(); }

}  // namespace gantry

#include "generate/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "gantry/errors.hpp"
#include "kernels/common/random.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

void require_range(const char* name, double value, double least, double most) {
  if (!(value >= least && value <= most)) throw InputError(fmt::format("{} must be from {} to {}", name, least, most));
}

class Generator {
 public:
  explicit Generator(const ProjectShape& shape)
      : shape_(shape), random_(shape.seed, kernels::Stream::host, 0), before_(shape.activities) {}

  ProjectData run() {
    data_.name = fmt::format("Made-up project, seed {}", shape_.seed);
    for (int index = 0; index < shape_.resources; ++index) data_.resources.push_back({fmt::format("R{}", index + 1)});
    for (int index = 0; index < shape_.nonrenewables; ++index) {
      data_.resources.push_back({fmt::format("N{}", index + 1), 0, false});
    }
    for (int index = 0; index < shape_.activities; ++index) {
      data_.activities.push_back({std::to_string(index + 1), draw_modes()});
    }
    draw_links();
    for (Resource& resource : data_.resources) {
      const std::int64_t capacity = resource.renewable ? capacity_of(resource.id) : budget_of(resource.id);
      resource.capacity = static_cast<int>(std::min<std::int64_t>(capacity, limits::kAmount));
    }
    return std::move(data_);
  }

 private:
  static int demand(const Mode& mode, const std::string& id) {
    return mode.demands.contains(id) ? mode.demands.at(id) : 0;
  }

  /// Later modes take longer and need less.
  std::vector<Mode> draw_modes() {
    const auto sorted_draws = [&](int most) {
      std::vector<int> draws(shape_.modes);
      for (int& draw : draws) draw = random_.between(1, most);
      std::ranges::sort(draws);
      return draws;
    };
    std::vector<Mode> modes;
    for (const int duration : sorted_draws(shape_.longest)) modes.push_back({duration});
    for (const Resource& resource : data_.resources) {
      if (resource.renewable && random_.uniform() >= shape_.resource_factor) continue;
      const std::vector<int> demands = sorted_draws(shape_.largest_demand);
      for (int mode = 0; mode < shape_.modes; ++mode)
        modes[mode].demands[resource.id] = demands[shape_.modes - 1 - mode];
    }
    return modes;
  }

  /// Links join neighbouring layers only, so none is implied by others.
  void draw_links() {
    const int width = std::max(1, static_cast<int>(std::sqrt(shape_.activities)));
    const int linked = shape_.activities - width;
    const auto wanted =
        std::min<std::int64_t>(std::llround(shape_.complexity * shape_.activities), std::int64_t{linked} * width);
    for (std::int64_t links = 0; links < wanted;) {
      const int activity =
          width + (links < linked && wanted >= linked ? static_cast<int>(links) : random_.below(linked));
      const int predecessor = (activity / width - 1) * width + random_.below(width);
      if (std::ranges::count(before_[activity], predecessor) > 0) continue;
      before_[activity].push_back(predecessor);
      data_.activities[activity].predecessors.push_back(data_.activities[predecessor].id);
      ++links;
    }
  }

  [[nodiscard]] std::int64_t capacity_of(const std::string& id) const {
    std::vector<std::int64_t> finish(shape_.activities);
    std::map<std::int64_t, std::int64_t> changes;
    int least = 0;
    for (int activity = 0; activity < shape_.activities; ++activity) {
      const Mode& fastest = data_.activities[activity].modes.front();
      std::int64_t start = 0;
      for (const int predecessor : before_[activity]) start = std::max(start, finish[predecessor]);
      finish[activity] = start + fastest.duration;
      changes[start] += demand(fastest, id);
      changes[finish[activity]] -= demand(fastest, id);
      least = std::max(least, demand(data_.activities[activity].modes.back(), id));
    }
    std::int64_t use = 0;
    std::int64_t peak = 0;
    for (const auto& [time, change] : changes) peak = std::max(peak, use += change);
    return least + std::llround(shape_.resource_strength * static_cast<double>(peak - least));
  }

  [[nodiscard]] std::int64_t budget_of(const std::string& id) const {
    std::int64_t least = 0;
    std::int64_t most = 0;
    for (const Activity& activity : data_.activities) {
      least += demand(activity.modes.back(), id);
      most += demand(activity.modes.front(), id);
    }
    return least + std::llround(shape_.budget_strength * static_cast<double>(most - least));
  }

  const ProjectShape& shape_;
  kernels::Random random_;
  ProjectData data_;
  std::vector<std::vector<int>> before_;
};

}  // namespace

Project generate_project(const ProjectShape& shape) {
  require_range("--activities", shape.activities, 1, limits::kActivities);
  require_range("--resources", shape.resources, 0, limits::kResources);
  require_range("--nonrenewables", shape.nonrenewables, 0, limits::kResources - shape.resources);
  require_range("--modes", shape.modes, 1, limits::kModes);
  require_range("--nc", shape.complexity, 0, 100);
  require_range("--rf", shape.resource_factor, 0, 1);
  require_range("--rs", shape.resource_strength, 0, 1);
  require_range("--budget-strength", shape.budget_strength, 0, 1);
  require_range("--max-duration", shape.longest, 1, std::floor(1.0 * limits::kHorizon / shape.activities));
  require_range("--max-demand", shape.largest_demand, 1, std::floor(1.0 * limits::kAmount / shape.activities));
  require_range("activities times modes times resources",
                1.0 * shape.activities * shape.modes * (shape.resources + shape.nonrenewables), 0,
                limits::kDemandCells);
  require_range("--typed-links", shape.typed_links, 0, 1);
  require_range("--calendars", shape.calendars, shape.working_hours ? 1 : 0, limits::kCalendars);
  require_range("--constrained", shape.constrained, 0, 1);
  ProjectData data = Generator(shape).run();
  add_random_timing(shape, data);
  return Project(std::move(data));
}

}  // namespace gantry

#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"

namespace gantry::kernels {

/// One activity of a pass lets its earliest start go by. Lists put predecessors first, so nothing else would let a
/// successor that may start first also take a resource first.
struct Hold {
  int activity = -1;
  int work = 0;  ///< The working time that it waits, at least.
};

/// The wait is one to four quarters of some duration of the project, which suits any unit of time.
GANTRY_SHARED Hold draw_hold(const ProjectView& project, const Recipe& recipe, int job) {
  constexpr int kParts = 4;
  const Table<int> overtaken = project.timing.overtaken;
  if (recipe.hold_chance == 0 || overtaken.empty()) return {};
  Random random = decoding_random(recipe, job);
  if (!random.chance(recipe.hold_chance)) return {};
  const int activity = overtaken[random.below(overtaken.size)];
  const int duration = project.duration[random.below(project.duration.size)];
  return {activity, larger(1, static_cast<int>(std::int64_t{duration} * random.between(1, kParts) / kParts))};
}

}  // namespace gantry::kernels

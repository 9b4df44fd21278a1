#pragma once

#include <vector>

#include "gantry/project.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/store.hpp"
#include "model/reduction.hpp"

namespace gantry {

using Choices = std::vector<std::uint8_t>;

/// A project as the kernels read it, with the way back to the input's numbers.
struct ProjectTables {
  kernels::ProjectView view;
  std::vector<int> input_activity;  ///< [activity]
  std::vector<int> input_mode;      ///< [mode]
  std::vector<int> input_budget;    ///< [nonrenewable]
  int time_unit = 1;                ///< The input's periods in one of the tables'.
  kernels::Store store;
};

/// With `coarsen`, time counts in the greatest common divisor of the durations. `kept` must be feasible.
ProjectTables make_tables(const Project& project, const Reduction& kept, bool coarsen);

/// The longest path before each activity, or when `mirrored` after it, given a duration for each.
template <class Duration>
auto longest_paths(const kernels::ProjectView& project, const Duration& duration, bool mirrored = false) {
  std::vector<decltype(duration(0))> path(project.activities);
  for (int step = 0; step < project.activities; ++step) {
    const int activity = mirrored ? project.activities - 1 - step : step;
    for (const int other : (mirrored ? project.after : project.before).of(activity)) {
      path[activity] = kernels::larger(path[activity], path[other] + duration(other));
    }
  }
  return path;
}

int shortest_duration(const kernels::ProjectView& project, int activity);

/// Whether a choice of modes keeps every budget.
bool within_budgets(const kernels::ProjectView& project, const Choices& choices);

}  // namespace gantry

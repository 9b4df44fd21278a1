#pragma once

#include <string>
#include <vector>

#include "gantry/project.hpp"

namespace gantry {

/// The part of a project that a search needs to consider, in the input's numbers.
struct Reduction {
  std::vector<std::vector<int>> modes;  ///< [activity]
  std::vector<int> budgets;             ///< Non-renewable resources.
  std::string infeasibility;            ///< Not empty when it is proved that there is no plan.
};

/// Drops only the modes that exceed a renewable capacity.
Reduction executable_modes(const Project& project);

/// Sprecher, Hartmann and Drexl's reduction, to a fixed point: drops non-executable modes, budgets that cannot bind,
/// and modes that another beats in every respect, costs included.
Reduction reduce(const Project& project);

}  // namespace gantry

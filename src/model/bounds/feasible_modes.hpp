#pragma once

#include <optional>

#include "model/tables/tables.hpp"

namespace gantry {

struct ModeFeasibility {
  std::optional<Choices> choices;  ///< Modes that keep every budget, if any were found.
  bool proved_impossible = false;
  std::vector<int> binding;  ///< Without choices: the budgets that stand in the way.
};

/// Looks for modes within all budgets: first by pricing the budgets, then by dynamic programming over the
/// non-dominated amounts used. That is exact unless the states outgrow a limit.
ModeFeasibility find_feasible_modes(const kernels::ProjectView& project);

/// Why no modes were found, naming the budgets.
std::string explain(const ModeFeasibility& modes, const Project& project, const ProjectTables& tables);

}  // namespace gantry

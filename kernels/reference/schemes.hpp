#pragma once

#include <vector>

#include "kernels/common/scenario.hpp"

// Plain scalar code on unpacked demands. It defines the results that the other back ends must match.

namespace gantry::kernels::reference {

/// The serial SGS with mode improvement.
Score serial_sgs(const ProjectView& project, const ModeRule& rule, Random random, Slot slot);

struct Times {
  std::vector<int> start, finish;
};

/// Zhou et al., Algorithm 2: no activity starts before the one ahead of it in the list.
Times run_order_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot);

/// At the start and at every finish, starts the first activity that is ready and fits, until none is left.
Times run_priority_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot);

}  // namespace gantry::kernels::reference

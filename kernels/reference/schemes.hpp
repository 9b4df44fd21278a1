#pragma once

#include <span>
#include <vector>

#include "kernels/common/simulate/timed_scenario.hpp"

// Plain scalar code on unpacked demands. It defines the results that the other back ends must match.

namespace gantry::kernels::reference {

/// The serial SGS with mode improvement.
Score serial_sgs(const ProjectView& project, const ModeRule& rule, Random random, Slot slot);

/// The serial SGS of a timed project.
Score timed_sgs(const ProjectView& project, const Recipe& recipe, int job, Slot slot);

struct Times {
  std::vector<int> start, finish;
};

/// Zhou et al., Algorithm 2: no activity starts before the one ahead of it in the list.
Times run_order_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot);

/// At the start and at every finish, starts the first activity that is ready and fits, until none is left.
Times run_priority_policy(const ProjectView& project, const WeatherView& weather, const Scenario& scenario, Slot slot);

/// Either class of policy on a timed project. Returns the time of each event.
std::vector<int> run_timed_policy(const ProjectView& project, const TimedScenario& scenario, Slot slot,
                                  const Trial& trial);

}  // namespace gantry::kernels::reference

#pragma once

#include <span>
#include <vector>

#include "kernels/common/simulate/timed_scenario.hpp"
#include "kernels/common/sweep/flow_links.hpp"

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

struct TimedTimes {
  std::vector<int> events;
  std::vector<int> taken;  ///< [activity] When it was taken up, which weather can put before its start.
};

/// The same two classes on a timed project.
TimedTimes run_timed_policy(const TimedScenario& scenario, Slot slot, bool priority);

/// Everything starts as early as its own links and its resource links allow.
TimedTimes run_flow_policy(const TimedScenario& scenario, const FlowLinks& links);

}  // namespace gantry::kernels::reference

#pragma once

#include "analysis/simulator.hpp"

namespace gantry {

/// One thing to change about a loaded plan, as patches of its simulator's terms.
struct Cause {
  std::string kind, name;  ///< As in `Effect`.
  std::vector<kernels::Patch> patches;
  std::vector<int> activities{};  ///< Those that it touches, in the tables' numbers.
  double days_at_stake = 0;       ///< For each of them, roughly: a number of days, and a share of its own.
  double share_at_stake = 0;
};

/// Each risk, driver, group of estimates and weather class, taken away. The simulator's tables must be timed.
std::vector<Cause> causes_of(const Simulator& simulator);

/// One more unit of each resource that can bind.
std::vector<Cause> extra_units(const Simulator& simulator);

}  // namespace gantry

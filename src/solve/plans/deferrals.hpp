#pragma once

#include "analysis/simulator.hpp"

namespace gantry {

/// The scenarios that it simulates.
inline constexpr int kDeferralScenarios = 64;

/// Copies of a policy that put costly work off, by less and less of the time that it could wait. Empty when no cost is
/// worth putting off.
std::vector<Plan> policies_with_deferrals(Simulator& simulator, const Plan& policy);

}  // namespace gantry

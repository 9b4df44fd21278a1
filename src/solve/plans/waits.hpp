#pragma once

#include "analysis/simulator.hpp"

namespace gantry {

/// A `priority` policy that keeps close to a schedule: it lists the activities by their planned starts, and each waits
/// for those that were planned to start at least `slack` days before it. With no slack that is nearly an `order`
/// policy, and with much a plain `priority` one.
Plan policy_with_waits(const Project& project, const ProjectTables& tables, const Plan& schedule, double slack);

/// The slacks worth trying for a schedule, from the least.
std::vector<double> slacks_to_try(const Plan& schedule);

}  // namespace gantry

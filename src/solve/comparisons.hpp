#pragma once

#include "analysis/assessor.hpp"

namespace gantry {

/// The makespan of the latest-start rule on a schedule's own modes; nothing when no resource binds.
std::optional<double> baseline_of_schedule(const Project& project, const ProjectTables& tables, const Plan& schedule);

/// Gives an assessed policy its `baseline` and its `makespan_without_resources`, from the same scenarios. `assessed`
/// has the policy loaded. Past the deadline, it leaves them out.
void compare_policy(const Simulator& assessed, const Request& request, Deadline deadline, Result& result);

}  // namespace gantry

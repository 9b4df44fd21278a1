#pragma once

#include "gantry/result.hpp"
#include "request/timeframe.hpp"

// From what a search found, in the tables' numbers, to a plan in the input's.

namespace gantry {

Plan plan_of(const Project& project, const ProjectTables& tables, const Timeframe& timeframe,
             const BestSchedule& schedule);
/// Its rows get their times from an `Assessor`.
Plan plan_of(const Project& project, const ProjectTables& tables, const Timeframe& timeframe, const BestPolicy& policy,
             const std::string& policy_class);

/// Why a schedule is no plan after all; empty when it is one.
std::string stranded_work(const Project& project, const ProjectTables& tables, const BestSchedule& schedule);

}  // namespace gantry

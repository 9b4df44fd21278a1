#pragma once

#include "gantry/result.hpp"
#include "search/search.hpp"

namespace gantry {

using IdPairs = std::vector<std::pair<std::string, std::string>>;

/// The `flow` policy of a schedule, without its start. The tables must be timed, and made for simulations.
Plan flow_policy_of(const Project& project, const ProjectTables& tables, const BestSchedule& schedule);

/// A plan as a planner's tool can hold it: the planner's own durations, and links that keep the order of work.
struct LinkedSchedule {
  IdPairs resource_links;
  Plan dates;                 ///< A schedule on those durations.
  std::vector<bool> is_held;  ///< [activity] Whether it starts later than its links and its own constraints say.
};

/// The result must have a plan.
LinkedSchedule linked_schedule(const Project& project, const Result& result);

}  // namespace gantry

#pragma once

#include "gantry/solve.hpp"
#include "text/dates.hpp"

namespace gantry {

/// The plan's row for each of the input's activities. The plan must pass `check`.
std::vector<const PlannedActivity*> rows_by_activity(const Project& project, const Plan& plan);

/// The plan's rows in its policy's order, or for a plain schedule by start time, predecessors first.
std::vector<const PlannedActivity*> rows_in_order_of_work(const Project& project, const Plan& plan);

/// The first and last dates on which a row works, in a plan that starts on `start`. A milestone has one date.
std::pair<Date, Date> dates_of(const Activity& activity, const PlannedActivity& row, Date start);

/// How much of a non-renewable resource the plan's modes use.
std::int64_t total_use(const Project& project, const Plan& plan, int resource);

/// The moments at which the use of a renewable resource changes, and the use from each on.
std::vector<std::pair<double, std::int64_t>> use_over_time(const Project& project, const Plan& plan, int resource);

/// An activity that a cycle of these links keeps from ever starting; -1 when there is none.
int first_in_a_cycle(const std::vector<std::vector<int>>& successors);

}  // namespace gantry

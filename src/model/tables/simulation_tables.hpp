#pragma once

#include "model/tables/calendar_tables.hpp"
#include "model/tables/tables.hpp"

namespace gantry {

/// The calendars that a simulation needs beyond those of the activities and their bounds, by their numbers in the
/// network. One may stand twice.
std::vector<int> side_calendars(const Project& project, const Timeline& timeline);

/// Adds what only simulations read to timed tables that have their activities, links and calendars.
void add_simulation_tables(const Project& project, const TimeAxis& axis, const PlanRules& rules, ProjectTables& tables);

/// Why resource links alone cannot keep the capacities; empty when they can.
std::string flow_obstacle(const Project& project);

}  // namespace gantry

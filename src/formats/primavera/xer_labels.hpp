#pragma once

#include "formats/primavera/xer_tables.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// The place of each planned activity in `ProjectData`, by its task_id.
using XerActivities = std::unordered_map<std::string_view, std::size_t>;

/// Adds the branches of the WBS that hold activities, with ids such as "PLANT.2.1", and puts each activity in its own.
void read_xer_wbs(const XerTables& tables, const XerActivities& activities, ProjectData& data);

void read_xer_codes(const XerTables& tables, const XerActivities& activities, ProjectData& data);

}  // namespace gantry

#pragma once

#include "formats/primavera/xer_calendars.hpp"
#include "formats/primavera/xer_labels.hpp"

namespace gantry {

/// What the assignments of an activity that follows its resources' calendars make of it.
struct DrivingAssignment {
  std::string_view calendar;
  double hours = 0;
  bool has_other_calendars = false;
};

/// The longest assignment of each activity, by its task_id.
std::unordered_map<std::string_view, DrivingAssignment> find_driving_assignments(const XerTables& tables);

/// Adds resources with their limits, demands, and the costs that remain to be paid.
void read_xer_resources(const XerTables& tables, const XerActivities& activities, ProjectData& data, Tally& tally);

}  // namespace gantry

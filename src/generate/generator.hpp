#pragma once

#include <cstdint>

#include "gantry/project.hpp"

namespace gantry {

/// The shape of a random project, in the measures of Kolisch, Sprecher and Drexl.
struct ProjectShape {
  int activities = 120;
  int resources = 4;
  int nonrenewables = 0;
  int modes = 1;
  double complexity = 1.8;         ///< NC: links for each activity.
  double resource_factor = 0.5;    ///< RF: the share of resources that a mode needs.
  double resource_strength = 0.3;  ///< RS: capacity, from the least that is feasible (0) to the most of any use (1).
  double budget_strength = 0.5;    ///< The same for non-renewable resources.
  int longest = 10;
  int largest_demand = 10;
  std::uint64_t seed = 1;
  double typed_links = 0;  ///< The share of links that get a random type and lag.
  int calendars = 0;
  bool working_hours = false;  ///< Whether calendars have shifts, and durations parts of a day.
  double constrained = 0;      ///< The share of activities with a date constraint.
};

/// Adds the links, calendars and constraints that a shape asks for.
void add_random_timing(const ProjectShape& shape, ProjectData& data);

/// Always has a feasible plan. Throws `InputError` for a shape out of range.
Project generate_project(const ProjectShape& shape);

}  // namespace gantry

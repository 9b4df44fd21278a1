#pragma once

#include <vector>

#include "gantry/result.hpp"
#include "model/project/network.hpp"

namespace gantry {

/// A line of a plan that is laid out by its WBS: a heading or an activity.
struct WbsLine {
  int depth;
  int node;                    ///< -1 for an activity.
  int activity;                ///< -1 for a heading.
  const PlannedActivity* row;  ///< Null for a heading.
  double start, finish;        ///< A heading spans its activities.
};

/// Headings keep the project's order, and the activities of each its order of work. Empty headings are left out.
std::vector<WbsLine> lines_by_wbs(const Project& project, const Plan& plan);

}  // namespace gantry

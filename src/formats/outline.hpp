#pragma once

#include <vector>

#include "formats/tally.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// A row of a task list in which a row with deeper ones below it is their summary.
struct OutlineRow {
  Activity activity;
  int level = 1;
  bool active = true;
};

/// Adds the tasks to `data` in their order, and the summaries as its WBS. A summary hands its links, dates, weather
/// class and estimate to its tasks. An inactive task is left out, and what follows it then follows what it followed.
/// Returns each row's place among the activities, or -1. Throws `InputError` when that makes too many links.
std::vector<int> add_outline(std::vector<OutlineRow> rows, ProjectData& data, Tally& tally);

}  // namespace gantry

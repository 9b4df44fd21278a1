#pragma once

#include "gantry/result.hpp"
#include "model/time/timeline.hpp"

namespace gantry {

/// A link that ties one end of a level of effort to another activity.
struct SpanLink {
  int other;
  bool from_finish;  ///< The other's end.
  bool sets_finish;
  Minutes lag;
  int calendar;
};

/// [activity] For a level of effort, the links that set its ends: its predecessors', and where those leave an end open,
/// its successors'.
std::vector<std::vector<SpanLink>> span_links(const ProjectData& data, const Timeline& timeline);

/// Gives a plan's rows, which must be in the input's order, their times from those of the work that is left: with
/// actual dates where there are any, levels of effort stretched over their activities, and lateness.
void set_times(const Project& project, const Timeline& timeline, std::vector<Interval> times, Plan& plan);

/// What a planner should know of a schedule: dates that it misses, and links that a fixed date overrules.
std::vector<std::string> notes_on_dates(const Project& project, const Timeline& timeline, const Plan& plan);

}  // namespace gantry

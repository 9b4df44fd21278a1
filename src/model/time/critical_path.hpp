#pragma once

#include "model/project/reduction.hpp"
#include "model/time/timeline.hpp"

namespace gantry {

/// The dates that links, calendars and constraints give when resources are no limit.
struct CriticalPath {
  std::vector<int> modes;  ///< [activity] The one that finishes first.
  std::vector<Interval> early, late;
  std::vector<int> driver;  ///< [activity] The predecessor that sets its early dates, or -1.
  Minutes finish;

  /// From an activity that nothing drives to one that finishes last.
  [[nodiscard]] std::vector<int> chain() const;
};

CriticalPath find_critical_path(const Timeline& timeline, const Reduction& kept);

/// The early dates, with each activity that asks for it moved as late as delays no successor.
std::vector<Interval> with_late_activities(const Project& project, const Timeline& timeline, const CriticalPath& path);

/// The earliest that an effort can run, given the times of its predecessors.
Interval earliest_times(const Timeline& timeline, const Task& task, const Effort& effort,
                        const std::vector<Interval>& times);

/// What no plan can beat.
struct TimedBound {
  Minutes finish;
  Minutes lateness;  ///< Summed over the finish-by dates.
};

/// By the links in any modes, and by the work that each resource must do.
TimedBound timed_bound(const Project& project, const Timeline& timeline, const Reduction& kept);

}  // namespace gantry

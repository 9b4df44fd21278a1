#include <algorithm>

#include "kernels/common/decode/profiles.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {
namespace {

/// A rough makespan: the longest path, or the time that the work fills an average resource.
double likely_periods(const ProjectView& project) {
  double path = 0;
  double work = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    const int mode = project.first_mode[activity];
    path = std::max<double>(path, project.head[activity] + project.duration[mode]);
    work += project.work[mode];
  }
  return std::max(path, work * project.longest / kFullWork);
}

/// Beyond this size, the profiles of a whole vector of schedules no longer stay in the cache.
bool suits_periods(const ProjectView& project) {
  constexpr int kMostActivities = 2000;
  return project.words == 1 && project.longest <= kLockstepLongest && project.activities <= kMostActivities;
}

/// Some lane nearly always looks far back, so the cost of each activity grows with their number. These are the sizes at
/// which the interleaved kernel was measured to catch up, with either of its profiles.
bool suits_segments(const ProjectView& project) {
  constexpr int kMostAgainstPeriods = 320;
  constexpr int kMostWordsAgainstSegments = 1500;
  if (project.activities <= kMostAgainstPeriods) return true;
  return !PeriodProfile<ScalarLanes>::suits(project) && project.activities * project.words <= kMostWordsAgainstSegments;
}

std::vector<ModeRow> mode_rows(const ProjectView& project) {
  const auto narrow = [](int value) { return static_cast<std::uint16_t>(value); };
  std::vector<ModeRow> rows;
  for (int activity = 0; activity < project.activities; ++activity) {
    const Table<int> padded = project.padded_before.of(activity);
    for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
      rows.push_back({.demand = project.packed[mode],
                      .probe = project.packed[mode] + project.bias[0],
                      .before = {narrow(padded[0]), narrow(padded[1]), narrow(padded[2])},
                      .duration = static_cast<std::uint8_t>(project.duration[mode]),
                      .has_more_links = project.before.of(activity).size > 3});
    }
  }
  return rows;
}

}  // namespace

std::optional<LockstepTables> lockstep_tables(const ProjectView& project) {
  if (project.timed() || (!suits_periods(project) && !suits_segments(project))) return std::nullopt;
  const std::vector<std::uint32_t> blank(std::max(project.activities, kShortTable));
  LockstepTables tables{blank, blank, blank};
  // Where both suit, the profile with fewer cells is the faster; a period costs a little less than a segment.
  constexpr double kPeriodsForASegment = 1.5;
  const bool has_few_periods = likely_periods(project) < kPeriodsForASegment * project.activities;
  tables.by_period = suits_periods(project) && (has_few_periods || !suits_segments(project));
  if (tables.by_period) tables.rows = mode_rows(project);
  for (int activity = 0; activity < project.activities; ++activity) {
    const Table<int> padded = project.padded_before.of(activity);
    const int mode = project.first_mode[activity];
    tables.first_links[activity] = padded[0] | padded[1] << 16;
    tables.last_links[activity] = padded[2] | (project.before.of(activity).size > 3 ? kMoreLinks : 0);
    tables.modes[activity] = project.multi_mode ? mode : project.duration[mode];
  }
  tables.mode_stride = std::max(project.duration.size, kShortTable);
  for (int word = 0; word < project.words; ++word) {
    for (int mode = 0; mode < tables.mode_stride; ++mode)
      tables.demands.push_back(mode < project.duration.size ? project.packed.row(mode, project.words)[word] : 0);
  }
  return tables;
}

}  // namespace gantry::kernels::cpu

#pragma once

#include "kernels/common/decode/serial_sgs.hpp"
#include "kernels/common/decode/workspace.hpp"
#include "kernels/common/weather_view.hpp"

// Schemes whose next step depends on the whole partial schedule. Every back end runs them one individual a thread.

namespace gantry::kernels {

/// Oliveira et al., Table 1: of the activities in conflict with the one that could finish first, schedule the one
/// ranked highest. Reads a ranking from the list, leaves the order of scheduling in it, and returns the makespan.
GANTRY_SHARED int decode_by_conflict_set(const ProjectView& project, const Workspace& work, Slot slot) {
  const auto mode_of = [&](int activity) { return project.first_mode[activity] + slot.choice[activity]; };
  int* const rank = work.key;
  int* const start = work.spare;
  const auto finish_of = [&](int activity) { return start[activity] + project.duration[mode_of(activity)]; };
  for (int position = 0; position < project.activities; ++position) rank[slot.list[position]] = position;

  SegmentProfile<ScalarLanes> profile(project, work.profile);
  EligibleSet eligible(project, work);
  int makespan = 0;
  int known = 0;
  for (int position = 0; position < project.activities; ++position) {
    for (; known < eligible.size(); ++known) {
      const int ready = ready_time(project, slot.finish, eligible[known]);
      start[eligible[known]] = profile.earliest(project, mode_of(eligible[known]), ready).start;
    }
    int chosen = 0;
    for (int index = 1; index < known; ++index) {
      if (finish_of(eligible[index]) < finish_of(eligible[chosen])) chosen = index;
    }
    const int first_done = eligible[chosen];
    for (int index = 0; index < known; ++index) {
      const int rival = eligible[index];
      if (start[rival] < finish_of(first_done) && rank[rival] < rank[eligible[chosen]] &&
          project.share_a_resource(mode_of(rival), mode_of(first_done))) {
        chosen = index;
      }
    }
    const int activity = slot.list[position] = eligible.take(project, chosen);
    const int finish = slot.finish[activity] = finish_of(activity);
    const Placement place = profile.earliest(project, mode_of(activity), start[activity]);
    profile.book(project, mode_of(activity), place.start, finish, place.cell);
    makespan = larger(makespan, finish);
    --known;
    for (int index = 0; index < known; ++index) {
      const int other = eligible[index];
      if (start[other] < finish && place.start < finish_of(other)) {
        start[other] = profile.earliest(project, mode_of(other), start[other]).start;
      }
    }
  }
  return makespan;
}

/// Zhou et al., Algorithm 5: the serial SGS on expected durations. Leaves the list sorted by start time, and returns
/// the makespan in ticks.
GANTRY_SHARED int decode_by_season(const ProjectView& project, const WeatherView& weather, int start_day,
                                   const Workspace& work, Slot slot) {
  SegmentProfile<ScalarLanes> profile(project, work.profile);
  int* const starts = work.key;
  int makespan = 0;
  for (int position = 0; position < project.activities; ++position) {
    const int activity = slot.list[position];
    const int mode = project.first_mode[activity] + slot.choice[activity];
    const auto finish_from = [&](int start) {
      const int row = weather.row[mode];
      if (row < 0) return start + (project.duration[mode] << weather.tick_bits);
      return start + weather.expected.row(row, kYear)[(start_day + (start >> weather.tick_bits)) % kYear];
    };
    const Placement place =
        profile.find_room(project, mode, ready_time(project, slot.finish, activity), 1, finish_from);
    slot.finish[activity] = finish_from(place.start);
    profile.book(project, mode, place.start, slot.finish[activity], place.cell);
    makespan = larger(makespan, slot.finish[activity]);
    int hole = position;
    for (; hole > 0 && starts[hole - 1] > place.start; --hole) {
      starts[hole] = starts[hole - 1];
      slot.list[hole] = slot.list[hole - 1];
    }
    starts[hole] = place.start;
    slot.list[hole] = activity;
  }
  return makespan;
}

}  // namespace gantry::kernels

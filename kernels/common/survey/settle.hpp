#pragma once

#include "kernels/common/simulate/timed_scenario.hpp"

namespace gantry::kernels {

/// Moves an activity as late as delays no successor, no goal of its own, and not the finish.
GANTRY_SHARED void move_late(const TimedScenario& scenario, int index, const TileLayout& layout, ScenarioTimes times,
                             int end) {
  const TimingView& timing = scenario.project().timing;
  const int activity = timing.late.activities[index];
  int latest_start = kLastTick;
  int latest_finish = smaller(end, larger(0, timing.activities[activity].due));
  for (const TimedLink& link : timing.late.links_at(index)) {
    int moment = times[link.event];
    if (link.event % 2 == 1) {
      // A finish may be bound anywhere in the time off that follows it.
      const Clock successor = scenario.clock_of(link.event / 2);
      moment = successor.start_at(successor.worked(moment));
    }
    const Clock clock = scenario.clock(link.calendar);
    if (link.lag != 0) moment = clock.start_at(clock.worked(moment) - link.lag);
    int& latest = link.role == LinkRole::start ? latest_start : latest_finish;
    latest = smaller(latest, moment);
  }

  const Clock own = scenario.clock_of(activity);
  const int worked = smaller(scenario.worked_to_finish_at(activity, latest_finish, 0), own.worked(latest_start));
  int moment = own.start_at(worked);
  const int mode = scenario.mode_of(activity);
  if (scenario.project().duration[mode] == 0 && timing.modes[mode].calendar != timing.modes[mode].own_calendar) {
    const Clock calendar = scenario.clock(timing.modes[mode].own_calendar);
    moment = calendar.finish_at(calendar.worked(moment));
  }
  const Run run = scenario.run(activity, moment, 0);
  // Weather that cannot be followed backward may not let it end in time. It then stays early.
  const bool fits = run.end <= end && own.worked(run.end) <= own.worked(latest_finish) &&
                    own.worked(run.start) <= own.worked(latest_start);
  if (!fits || run.start <= times[2 * activity]) return;
  times[2 * activity] = run.start;
  times[2 * activity + 1] = run.end;
  if (layout.has_taken()) times[layout.taken + activity] = moment;
}

/// Stretches a level of effort over the activities that it is linked to.
GANTRY_SHARED void stretch_level_of_effort(const TimedScenario& scenario, int index, const TileLayout& layout,
                                           ScenarioTimes times, int end) {
  const TimingView& timing = scenario.project().timing;
  const int activity = timing.spanning.activities[index];
  int start = kNever;
  int finish = 0;
  for (const TimedLink& link : timing.spanning.links_at(index)) {
    const int moment = scenario.bound_of(link, times[link.event]);
    start = link.role == LinkRole::start ? smaller(start, moment) : start;
    finish = link.role == LinkRole::finish ? larger(finish, moment) : finish;
  }
  const Clock clock = scenario.clock(timing.modes[scenario.mode_of(activity)].own_calendar);
  const int release = times[2 * activity];
  const int from = smaller(clock.start_at(clock.worked(start == kNever ? release : larger(start, release))), end);
  times[2 * activity] = from;
  times[2 * activity + 1] = larger(from, smaller(clock.finish_at(clock.worked(finish)), end));
  if (layout.has_taken()) times[layout.taken + activity] = from;
}

/// Gives their dates to the activities that follow from all others, and that move no other.
GANTRY_SHARED void settle(const TimedScenario& scenario, const TileLayout& layout, ScenarioTimes times, int end) {
  const TimingView& timing = scenario.project().timing;
  for (int index = 0; index < timing.late.activities.size; ++index) move_late(scenario, index, layout, times, end);
  for (int index = 0; index < timing.spanning.activities.size; ++index)
    stretch_level_of_effort(scenario, index, layout, times, end);
}

/// Whether any fixed date lies before what its links would allow.
GANTRY_SHARED bool overrides_a_link(const TimedScenario& scenario, ScenarioTimes times) {
  const LinkedActivities& fixed = scenario.project().timing.overriding;
  for (int index = 0; index < fixed.activities.size; ++index) {
    const int activity = fixed.activities[index];
    const Clock clock = scenario.clock(scenario.project().timing.modes[scenario.mode_of(activity)].own_calendar);
    for (const TimedLink& link : fixed.links_at(index)) {
      const int own = times[2 * activity + (link.role == LinkRole::finish ? 1 : 0)];
      if (clock.worked(scenario.bound_of(link, times[link.event])) > clock.worked(own)) return true;
    }
  }
  return false;
}

}  // namespace gantry::kernels

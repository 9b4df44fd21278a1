#pragma once

#include "kernels/common/scenario.hpp"

namespace gantry::kernels {

/// When an activity's own work runs.
struct Run {
  int start, end;
};

/// The rules by which a timed project meets one scenario, whichever policy starts its activities.
class TimedScenario {
 public:
  GANTRY_SHARED TimedScenario(const ProjectView& project, const WeatherView& weather, const Trial& trial,
                              std::uint32_t index, int start_day, const std::uint8_t* choice)
      : project_(project),
        timing_(project.timing),
        weather_(weather),
        first_day_(project.first_day < 0 ? start_day : project.first_day),
        begin_((start_day - first_day_ + kYear) % kYear * project.day),
        scenario_(trial, index, first_day_),
        choice_(choice) {}

  /// When the policy starts the project.
  [[nodiscard]] GANTRY_SHARED int begin() const { return begin_; }
  [[nodiscard]] GANTRY_SHARED int mode_of(int activity) const {
    return project_.first_mode[activity] + choice_[activity];
  }
  [[nodiscard]] GANTRY_SHARED Clock clock_of(int activity) const {
    return timing_.clock(timing_.modes[mode_of(activity)].calendar);
  }

  /// The first working moment at which the activity's links and dates let it start. It needs the events that those
  /// links wait for, and for a lead the end of the predecessor's own work.
  [[nodiscard]] GANTRY_SHARED int ready_time(int activity, const int* events, const int* ends) const {
    const TimedActivity& own = timing_.activities[activity];
    if (own.fixed_start >= 0) return own.fixed_start;
    const Clock clock = clock_of(activity);
    int ready = larger(own.release, begin_);
    if (own.finish_release > 0) ready = larger(ready, start_to_finish_at(activity, own.finish_release));
    for (const TimedLink& link : timing_.links_of(activity)) {
      if (link.role == LinkRole::start) {
        ready = larger(ready, timing_.clock(link.calendar).after(events[link.event], link.lag));
      } else if (link.role != LinkRole::finish) {
        ready = larger(ready, lead_bound(activity, link, events[link.event & ~1], ends[link.event >> 1]));
      }
    }
    return clock.start_at(clock.worked(ready));
  }

  /// The work of an activity that is started at a working moment.
  [[nodiscard]] GANTRY_SHARED Run run(int activity, int now) const {
    const int mode = mode_of(activity);
    const int work = drawn_work(activity, mode, now);
    if (work == 0) return {now, now};
    const TimedMode& own = timing_.modes[mode];
    const Clock clock = timing_.clock(project_.duration[mode] == 0 ? own.own_calendar : own.calendar);
    return {now, larger(now, progress(mode, clock, clock.worked(now), work))};
  }

  /// An activity whose own work has ended still does not finish before the links to its finish allow.
  [[nodiscard]] GANTRY_SHARED int finish_time(int activity, int end, const int* events) const {
    int bound = timing_.activities[activity].fixed_start < 0 ? timing_.activities[activity].finish_release : 0;
    for (const TimedLink& link : timing_.links_of(activity)) {
      if (link.role == LinkRole::finish)
        bound = larger(bound, timing_.clock(link.calendar).after(events[link.event], link.lag));
    }
    if (bound <= end) return end;
    const Clock clock = clock_of(activity);
    return larger(end, clock.finish_at(clock.worked(bound)));
  }

 private:
  /// When the activity must start to finish no earlier than `finish`, if it goes as planned.
  [[nodiscard]] GANTRY_SHARED int start_to_finish_at(int activity, int finish) const {
    const Clock clock = clock_of(activity);
    return clock.start_at(clock.worked(finish) - project_.duration[mode_of(activity)]);
  }

  /// A link that would have the successor start before the event that it counts from. It lets it start when the
  /// predecessor has come as far as was planned for that moment, or has ended, if that is sooner.
  [[nodiscard]] GANTRY_SHARED int lead_bound(int activity, const TimedLink& link, int start, int end) const {
    const auto bound_from = [&](int event) {
      const int bound = timing_.clock(link.calendar).after(event, link.lag);
      return link.role == LinkRole::lead_to_start ? bound : start_to_finish_at(activity, bound);
    };
    if (link.event % 2 == 0) return larger(start, bound_from(start));
    const int mode = mode_of(link.event >> 1);
    const Clock clock = clock_of(link.event >> 1);
    const int worked = clock.worked(start);
    const int planned_end = larger(start, clock.finish_at(worked + project_.duration[mode]));
    const int planned = bound_from(planned_end);
    if (planned >= planned_end) return larger(end, bound_from(end));
    const int done = clock.worked(planned) - worked;
    if (done <= 0) return smaller(end, larger(start, planned));
    return smaller(end, larger(planned, progress(mode, clock, worked, done)));
  }

  /// The working time that an activity needs. Weather that is not replayed day by day stretches it.
  [[nodiscard]] GANTRY_SHARED int drawn_work(int activity, int mode, int now) const {
    std::int64_t work = project_.duration[mode];
    const int row = weather_.row[mode];
    if (work > 0 && row >= 0 && weather_.model != DurationModel::replay) {
      const std::int64_t days = ceil_div(larger(1, project_.duration[mode]), timing_.modes[mode].day);
      const int season = (first_day_ + now / project_.day) % kYear;
      const int stretched = scenario_.sampled_duration(weather_, row * kYear + season, scenario_.draw(activity));
      work =
          larger<std::int64_t>(1, (work * stretched + (days << weather_.tick_bits) / 2) / (days << weather_.tick_bits));
    }
    return static_cast<int>(smaller<std::int64_t>(work, kLastTick));
  }

  /// When `work` is done, after `worked` on the calendar. Only the working time of workable days counts.
  [[nodiscard]] GANTRY_SHARED int progress(int mode, const Clock& clock, int worked, int work) const {
    const int row = weather_.row[mode];
    if (row < 0 || weather_.model != DurationModel::replay) return clock.finish_at(worked + work);
    Scenario::Block block;
    for (;;) {
      const int now = clock.start_at(worked);
      if (now >= kLastTick - project_.day) return kLastTick;
      const int day = now / project_.day;
      const int available = clock.worked((day + 1) * project_.day) - worked;
      const int record_day = weather_.limits[row] + scenario_.record_day(weather_, first_day_ + day, block);
      if (weather_.worked[record_day + 1] > weather_.worked[record_day]) {
        if (work <= available) return clock.finish_at(worked + work);
        work -= available;
      }
      worked += available;
    }
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const WeatherView& weather_;
  int first_day_;
  int begin_;
  Scenario scenario_;
  const std::uint8_t* choice_;
};

/// Counts times from the policy's start, and returns the makespan.
GANTRY_SHARED int count_from(int begin, int activities, int* events) {
  int makespan = 0;
  for (int event = 0; event < 2 * activities; ++event) {
    events[event] = larger(0, events[event] - begin);
    makespan = larger(makespan, events[event]);
  }
  return makespan;
}

}  // namespace gantry::kernels

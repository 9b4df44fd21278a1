#pragma once

#include "kernels/common/simulate/scenario.hpp"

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

  /// How many draws a scenario may use. Weather has the first, then estimates, then each risk has two.
  GANTRY_SHARED static int draws_of(const ProjectView& project, const WeatherView& weather) {
    if (!weather.risks.quantiles.empty())
      return whole_counters(2 * draws_each(project) + 2 * weather.risks.shared.size);
    return weather.model == DurationModel::replay ? 0 : draws_each(project);
  }

  /// Makes all draws at once, into memory for `draws_of`. It changes no result.
  GANTRY_SHARED void draw_ahead(std::uint16_t* memory) {
    for (int first = 0, end = draws_of(project_, weather_); first < end; first += kDrawsPerCounter) {
      const philox4x32_ctr_t bits = scenario_.bits(first);
      for (int index = first, word = 0; word < kDrawsPerCounter / 2; ++word) {
        memory[index++] = static_cast<std::uint16_t>(bits.v[word]);
        memory[index++] = static_cast<std::uint16_t>(bits.v[word] >> kDrawBits);
      }
    }
    draws_ = memory;
  }

  /// Lets work pass through a block of daily weather in one short loop. It changes no result.
  GANTRY_SHARED void step_by_blocks() { by_blocks_ = weather_.stopped_hours.empty() && weather_.years == 0; }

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
    const int fixed_start = timing_.activities[activity].fixed_start;
    if (fixed_start >= 0) return fixed_start;
    const Clock clock = clock_of(activity);
    return clock.start_at(clock.worked(start_bound(activity, events, ends)));
  }

  /// The same on no calendar, for an activity whose start is not fixed.
  [[nodiscard]] GANTRY_SHARED int start_bound(int activity, const int* events, const int* ends) const {
    const TimedActivity& own = timing_.activities[activity];
    int ready = larger(own.release, begin_);
    if (own.finish_release > 0) ready = larger(ready, start_to_finish_at(activity, own.finish_release));
    for (const TimedLink& link : timing_.links_of(activity)) {
      if (link.role == LinkRole::start) {
        ready = larger(ready, bound_of(link, events[link.event]));
      } else if (link.role != LinkRole::finish) {
        ready = larger(ready, lead_bound(activity, link, events[link.event & ~1], ends[link.event >> 1]));
      }
    }
    return ready;
  }

  /// The work of an activity that is started at a working moment.
  [[nodiscard]] GANTRY_SHARED Run run(int activity, int now) const {
    const int mode = mode_of(activity);
    const int work = drawn_work(activity, mode, now);
    if (work == 0) return {now, now};
    const TimedMode& own = timing_.modes[mode];
    const Clock clock = timing_.clock(project_.duration[mode] == 0 ? own.own_calendar : own.calendar);
    const Run run =
        progress(mode, clock, clock.worked(now), work, !weather_.unbroken.empty() && weather_.unbroken[mode] != 0);
    return {larger(now, run.start), larger(now, run.end)};
  }

  /// An activity whose own work has ended still does not finish before the links to its finish allow.
  [[nodiscard]] GANTRY_SHARED int finish_time(int activity, int end, const int* events) const {
    int bound = timing_.activities[activity].fixed_start < 0 ? timing_.activities[activity].finish_release : 0;
    for (const TimedLink& link : timing_.links_of(activity)) {
      if (link.role == LinkRole::finish) bound = larger(bound, bound_of(link, events[link.event]));
    }
    if (bound <= end) return end;
    const Clock clock = clock_of(activity);
    return larger(end, clock.finish_at(clock.worked(bound)));
  }

  /// The working time that an activity needs. Weather that is not replayed day by day stretches it.
  [[nodiscard]] GANTRY_SHARED int drawn_work(int activity, int mode, int now) const {
    std::int64_t work = uncertain_work(activity, mode);
    const int row = weather_.row[mode];
    if (work > 0 && row >= 0 && weather_.model != DurationModel::replay) {
      const std::int64_t days = ceil_div(larger(1, project_.duration[mode]), timing_.modes[mode].day);
      const int season = (first_day_ + now / project_.day) % kYear;
      const int stretched = scenario_.sampled_duration(weather_, row * kYear + season, draw(activity));
      work =
          larger<std::int64_t>(1, (work * stretched + (days << weather_.tick_bits) / 2) / (days << weather_.tick_bits));
    }
    return static_cast<int>(smaller<std::int64_t>(work, kLastTick));
  }

 private:
  GANTRY_SHARED static int whole_counters(int draws) { return ceil_div(draws, kDrawsPerCounter) * kDrawsPerCounter; }
  GANTRY_SHARED static int draws_each(const ProjectView& project) { return whole_counters(project.activities); }
  [[nodiscard]] GANTRY_SHARED int draw(int index) const {
    return draws_ != nullptr ? draws_[index] : scenario_.draw(index);
  }

  [[nodiscard]] GANTRY_SHARED int bound_of(const TimedLink& link, int event) const {
    return timing_.clock(link.calendar).after(event, link.lag);
  }

  /// When the activity must start to finish no earlier than `finish`, if it goes as planned.
  [[nodiscard]] GANTRY_SHARED int start_to_finish_at(int activity, int finish) const {
    const Clock clock = clock_of(activity);
    return clock.start_at(clock.worked(finish) - project_.duration[mode_of(activity)]);
  }

  /// A link that would have the successor start before the event that it counts from. It lets it start when the
  /// predecessor has come as far as was planned for that moment, or has ended, if that is sooner.
  [[nodiscard]] GANTRY_SHARED int lead_bound(int activity, const TimedLink& link, int start, int end) const {
    const auto bound_from = [&](int event) {
      const int bound = bound_of(link, event);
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
    return smaller(end, larger(planned, progress(mode, clock, worked, done, false).end));
  }

  /// The planned work, times its own factor and its drivers', plus its risks' delays.
  [[nodiscard]] GANTRY_SHARED int uncertain_work(int activity, int mode) const {
    const RiskView& risks = weather_.risks;
    const int planned = project_.duration[mode];
    if (risks.quantiles.empty() || weather_.model == DurationModel::expected) return planned;
    // Without weather, a duration has the same draw as in a plain project.
    const int stride = draws_each(project_);
    double factor = 1;
    double delay = 0;
    if (!risks.factors.empty() && risks.factors[mode].shape >= 0) {
      factor = risks.value(risks.factors[mode], draw(activity + (weather_.model == DurationModel::drawn ? 0 : stride)));
    }
    for (const int index : risks.shared.empty() ? Table<int>{} : risks.shared_of.of(activity)) {
      const SharedRisk& risk = risks.shared[index];
      const int first_draw = 2 * stride + 2 * index;
      if (static_cast<std::uint32_t>(draw(first_draw)) >= risk.chance) continue;
      const double size = risks.value(risk.size, draw(first_draw + 1));
      factor = smaller<double>(factor * (risk.scales ? size : 1), kLastTick);
      delay += risk.scales ? 0 : size;
    }
    const double work = smaller<double>(rint(planned * factor + delay * timing_.modes[mode].day), kLastTick);
    return larger(planned > 0 ? 1 : 0, static_cast<int>(work));
  }

  /// The hours of a day in which some of the calendar's work lies, of that between two amounts of it.
  [[nodiscard]] GANTRY_SHARED std::uint32_t hours_worked(const Clock& clock, int day, int from, int to) const {
    std::uint32_t hours = 0;
    while (from < to) {
      const int hour = (clock.start_at(from) - day * project_.day) * kHours / project_.day;
      hours |= 1U << hour;
      from = clock.worked(day * project_.day + ceil_div((hour + 1) * project_.day, kHours));
    }
    return hours;
  }

  /// Whether the weather of a day of the record lets that work be done.
  [[nodiscard]] GANTRY_SHARED bool is_workable(int record_day, const Clock& clock, int day, int from, int to) const {
    if (weather_.stopped_hours.empty()) return weather_.worked[record_day + 1] > weather_.worked[record_day];
    const std::uint32_t stopped = weather_.stopped_hours[record_day];
    if (stopped == 0) return true;
    const std::uint32_t hours = hours_worked(clock, day, from, to) & weather_.counted_hours;
    return count_bits(hours & stopped) << kDrawBits <= count_bits(hours) * weather_.stoppable_share;
  }

  /// Moves `worked` and `left` on over some days, up to that on which the work ends, and returns whether there is one.
  /// Both tables count up to the start of each day: working time, and workable days.
  GANTRY_SHARED static bool ends_within(const int* work_by, const int* workable_by, int days, int& worked, int& left) {
    for (int day = 1; day <= days; ++day) {
      const int done = (work_by[day] - worked) & (workable_by[day - 1] - workable_by[day]);
      if (left <= done) return true;
      left -= done;
      worked = work_by[day];
    }
    return false;
  }

  /// When `work` runs, from `worked` on the calendar. Only the working time of workable days counts, and work that
  /// cannot pause begins again after each stop.
  [[nodiscard]] GANTRY_SHARED Run progress(int mode, const Clock& clock, int worked, int work, bool unbroken) const {
    const int row = weather_.row[mode];
    if (row < 0 || weather_.model != DurationModel::replay) return {0, clock.finish_at(worked + work)};
    const bool by_hours = !weather_.stopped_hours.empty() && (unbroken || work < timing_.modes[mode].day);
    const int last_day_to_wait = clock.start_at(worked) / project_.day + kLongestWaitForAWindow;
    Scenario::Block block;
    for (int start = 0, left = work;;) {
      const int now = clock.start_at(worked);
      if (now >= kLastTick - project_.day) return {start, kLastTick};
      const int day = now / project_.day;
      const int record_day = weather_.limits[row] + scenario_.record_day(weather_, first_day_ + day, block);
      if (by_blocks_ && !unbroken && day + kBlockDays < clock.by_day().size) {
        const int days = block.first_day + kBlockDays - first_day_ - day;
        if (ends_within(&clock.by_day()[day], &weather_.worked[record_day], days, worked, left))
          return {start, clock.finish_at(worked + left)};
        continue;
      }
      const int day_end = clock.worked((day + 1) * project_.day);
      if (is_workable(record_day, clock, day, worked, smaller(day_end, worked + left))) {
        if (left <= day_end - worked) return {start, clock.finish_at(worked + left)};
        left -= day_end - worked;
        worked = day_end;
        continue;
      }
      const int next_hour = (now - day * project_.day) * kHours / project_.day + 1;
      worked = by_hours ? clock.worked(day * project_.day + ceil_div(next_hour * project_.day, kHours)) : day_end;
      if (!unbroken || day >= last_day_to_wait) continue;
      left = work;
      start = clock.start_at(worked);
    }
  }

  static constexpr int kHours = 24;
  /// Past this many days, work that has found no window goes on with pauses, so that every scenario ends.
  static constexpr int kLongestWaitForAWindow = 3650;

  const ProjectView& project_;
  const TimingView& timing_;
  const WeatherView& weather_;
  int first_day_;
  int begin_;
  Scenario scenario_;
  const std::uint8_t* choice_;
  const std::uint16_t* draws_ = nullptr;
  bool by_blocks_ = false;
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

#pragma once

#include "kernels/common/simulate/draws.hpp"
#include "kernels/common/simulate/workable_time.hpp"

namespace gantry::kernels {

/// The earliest that an activity's links and dates let it start, and let it finish. A finish of 0 is no bound.
struct Bounds {
  int start, finish;
};

/// The rules by which a timed project meets one scenario, whichever policy starts its activities. With no wait for a
/// resource they give the critical-path dates of the scenario's own durations and workable days.
class TimedScenario {
 public:
  /// `terms` are the weather's own, or a variant of them.
  GANTRY_SHARED TimedScenario(const ProjectView& project, const WeatherView& weather, const Terms& terms,
                              const Trial& trial, std::uint32_t index, int start_day, const std::uint8_t* choice)
      : project_(project),
        timing_(project.timing),
        weather_(weather),
        terms_(terms),
        first_day_(first_day_of(project, start_day)),
        begin_(begin_of(project, start_day)),
        scenario_(trial, index, first_day_),
        choice_(choice) {}

  /// The day of the year at time 0, and when a policy that starts on `start_day` begins.
  GANTRY_SHARED static int first_day_of(const ProjectView& project, int start_day) {
    return project.first_day < 0 ? start_day : project.first_day;
  }
  GANTRY_SHARED static int begin_of(const ProjectView& project, int start_day) {
    return (start_day - first_day_of(project, start_day) + kYear) % kYear * project.day;
  }

  /// Gives it the Philox words of its draws, made in advance for a whole tile. It changes no result.
  GANTRY_SHARED void use_words(Interleaved<const int, kTile> words) { words_ = words; }

  /// Lets work pass through a block of daily weather in one short loop. It changes no result.
  GANTRY_SHARED void step_by_blocks() { by_blocks_ = true; }

  [[nodiscard]] GANTRY_SHARED const ProjectView& project() const { return project_; }
  [[nodiscard]] GANTRY_SHARED const WeatherView& weather() const { return weather_; }
  [[nodiscard]] GANTRY_SHARED const Terms& terms() const { return terms_; }
  /// When the policy starts the project.
  [[nodiscard]] GANTRY_SHARED int begin() const { return begin_; }
  [[nodiscard]] GANTRY_SHARED int mode_of(int activity) const {
    return project_.multi_mode ? project_.first_mode[activity] + choice_[activity] : activity;
  }
  [[nodiscard]] GANTRY_SHARED Clock clock(int calendar) const { return timing_.clock(terms_.calendars[calendar]); }
  [[nodiscard]] GANTRY_SHARED Clock clock_of(int activity) const {
    return clock(timing_.modes[mode_of(activity)].calendar);
  }

  [[nodiscard]] GANTRY_SHARED philox4x32_ctr_t bits(int number) const { return scenario_.bits(number); }
  [[nodiscard]] GANTRY_SHARED int draw(int number) const {
    if (words_.data == nullptr) return scenario_.draw(number);
    return static_cast<int>(static_cast<std::uint32_t>(words_[number / 2]) >> (number % 2 * kDrawBits) & 0xFFFFU);
  }

  /// The moment that a link sets, given the time of its event.
  [[nodiscard]] GANTRY_SHARED int bound_of(const TimedLink& link, int event) const {
    return link.lag == 0 ? event : clock(link.calendar).after(event, link.lag);
  }

  /// It needs the events of all the activity's predecessors.
  template <class Events>
  [[nodiscard]] GANTRY_SHARED Bounds bounds(int activity, const Events& events) const {
    const TimedActivity& own = timing_.activities[activity];
    Bounds bounds{larger(own.release, begin_), own.finish_release};
    for (const TimedLink& link : timing_.links_of(activity)) {
      const int bound = bound_of(link, events[link.event]);
      bounds.start = larger(bounds.start, link.role == LinkRole::start ? bound : 0);
      bounds.finish = larger(bounds.finish, link.role == LinkRole::start ? 0 : bound);
    }
    return bounds;
  }

  /// The first working moment at which an activity can be taken up, and keep both bounds.
  [[nodiscard]] GANTRY_SHARED int ready_time(int activity, Bounds bounds) const {
    const Clock own = clock_of(activity);
    int worked = own.worked(bounds.start);
    if (bounds.finish > 0) worked = larger(worked, worked_to_finish_at(activity, bounds.finish, worked));
    return own.start_at(worked);
  }

  /// The working time after which an activity must be taken up, to finish at a moment. `earliest` is when it could be.
  [[nodiscard]] GANTRY_SHARED int worked_to_finish_at(int activity, int finish, int earliest) const {
    const int mode = mode_of(activity);
    const Clock own = clock_of(activity);
    const int end = own.worked(finish);
    // A risk delays a milestone from the moment that all its links allow.
    if (project_.duration[mode] == 0) return end;
    const Work work = work_of(activity, mode);
    if (is_stretched(mode))
      return end - stretched(activity, mode, work.amount, own.start_at(larger(earliest, end - work.amount)));
    if (!is_replayed(mode) || is_unbroken(mode)) return end - work.amount - work.wait;
    return workable_time(mode, own, work.amount).backward(end, work.amount);
  }

  /// Whether `run` needs the bound on the finish: these rules cannot be followed backward exactly.
  [[nodiscard]] GANTRY_SHARED bool holds_finish(int mode) const {
    if (is_stretched(mode)) return true;
    return is_replayed(mode) && !weather_.stopped_hours.empty() && !weather_.by_hours && !is_unbroken(mode);
  }

  /// The work of an activity that is taken up at a working moment. It starts when the weather first lets it.
  [[nodiscard]] GANTRY_SHARED Run run(int activity, int now, int finish_bound) const {
    const int mode = mode_of(activity);
    const Work work = work_of(activity, mode);
    if (project_.duration[mode] == 0) return delayed_milestone(mode, now, work.amount);
    const Clock own = clock_of(activity);
    const int worked = own.worked(now);
    Run run{now, 0};
    if (is_replayed(mode)) {
      run = workable_time(mode, own, work.amount).forward(worked + work.wait, work.amount, by_blocks_);
    } else {
      run.end =
          own.finish_at(worked + (is_stretched(mode) ? stretched(activity, mode, work.amount, now) : work.amount));
    }
    if (finish_bound > run.end && holds_finish(mode))
      run.end = larger(run.end, own.finish_at(own.worked(finish_bound)));
    return {larger(now, run.start), larger(now, run.end)};
  }

  /// The ticks by which the goals are missed, in all.
  template <class Events>
  [[nodiscard]] GANTRY_SHARED std::int64_t lateness(const Events& events) const {
    std::int64_t sum = 0;
    for (const Goal& goal : timing_.goals) sum += larger(0, events[goal.event] - goal.due);
    return sum;
  }

 private:
  struct Work {
    int amount;
    int wait;  ///< Working time that passes first, whatever the weather.
  };

  /// -1 when weather does not touch the mode.
  [[nodiscard]] GANTRY_SHARED int class_of(int mode) const {
    if (weather_.model == DurationModel::drawn) return -1;
    const int row = weather_.row[mode];
    return row < 0 ? -1 : terms_.classes[weather_.weather_class[row]];
  }
  [[nodiscard]] GANTRY_SHARED bool is_replayed(int mode) const {
    return weather_.model == DurationModel::replay && class_of(mode) >= 0;
  }
  /// Weather that is not replayed day by day makes the work longer.
  [[nodiscard]] GANTRY_SHARED bool is_stretched(int mode) const {
    return weather_.model != DurationModel::replay && class_of(mode) >= 0;
  }
  [[nodiscard]] GANTRY_SHARED bool is_unbroken(int mode) const {
    return !weather_.unbroken.empty() && weather_.unbroken[mode] != 0;
  }

  /// The planned work, times its own factor and its drivers', plus its risks' delays. A delay comes before work that
  /// cannot pause, so that it does not lengthen the window that the work needs.
  [[nodiscard]] GANTRY_SHARED Work work_of(int activity, int mode) const {
    const ModeTerms& own = terms_.modes[mode];
    const DrawnWork drawn =
        draw_work(project_, weather_, terms_, activity, own, [&](int number) { return draw(number); });
    const int day = timing_.modes[mode].day;
    const int all = drawn.ticks(own.planned, drawn.delay, day);
    if (drawn.delay <= 0 || !is_unbroken(mode) || !is_replayed(mode)) return {all, 0};
    const int amount = drawn.ticks(own.planned, 0, day);
    return {amount, all - amount};
  }

  [[nodiscard]] GANTRY_SHARED int stretched(int activity, int mode, int work, int now) const {
    const std::int64_t standard = std::int64_t{timing_.modes[mode].days} << weather_.tick_bits;
    const int season = (first_day_ + now / project_.day) % kYear;
    const std::int64_t drawn =
        Scenario::sampled_duration(weather_, weather_.row[mode] * kYear + season, draw(activity));
    const std::int64_t longer = (work * drawn + standard / 2) / standard;
    return static_cast<int>(smaller(larger<std::int64_t>(1, longer), static_cast<std::int64_t>(kMostWork)));
  }

  /// A milestone has one date. A start milestone, which keeps to its calendar, falls when work next begins.
  [[nodiscard]] GANTRY_SHARED Run delayed_milestone(int mode, int now, int delay) const {
    if (delay == 0) return {now, now};
    const TimedMode& own = timing_.modes[mode];
    const Clock calendar = clock(own.own_calendar);
    const int worked = calendar.worked(now) + delay;
    const int moment = own.calendar == own.own_calendar ? calendar.start_at(worked) : calendar.finish_at(worked);
    return {moment, moment};
  }

  [[nodiscard]] GANTRY_SHARED WorkableTime workable_time(int mode, const Clock& own, int work) const {
    using Rule = WorkableTime::Rule;
    Rule rule = work < timing_.modes[mode].day ? Rule::short_task : Rule::whole_days;
    if (weather_.by_hours) rule = Rule::by_hours;
    if (is_unbroken(mode)) rule = Rule::unbroken;
    return {weather_, scenario_, first_day_, project_.day, own, class_of(mode), rule};
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const WeatherView& weather_;
  const Terms& terms_;
  int first_day_;
  int begin_;
  Scenario scenario_;
  const std::uint8_t* choice_;
  Interleaved<const int, kTile> words_;
  bool by_blocks_ = false;
};

/// What a simulation of a timed project gives beside the times. The makespan counts from the policy's start.
struct TimedSample {
  int makespan;
  std::int64_t lateness;
};

}  // namespace gantry::kernels

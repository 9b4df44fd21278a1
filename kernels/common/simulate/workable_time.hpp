#pragma once

#include "kernels/common/simulate/scenario.hpp"

namespace gantry::kernels {

/// When an activity's work runs.
struct Run {
  int start, end;
};

/// The time in which one weather class can work on one calendar, in one scenario of a record. It walks over the days,
/// and counts in the calendar's working time.
class WorkableTime {
 public:
  /// How a stretch of work meets an hourly record.
  enum class Rule : std::uint8_t {
    whole_days,  ///< A day is lost when its work would meet stopped hours.
    short_task,  ///< The same, but it may start later in the day.
    unbroken,    ///< It cannot pause, and begins again after each stop.
    by_hours,    ///< It loses only the stopped hours.
  };

  GANTRY_SHARED WorkableTime(const WeatherView& weather, const Scenario& scenario, int first_day, int day_ticks,
                             Clock clock, int weather_class, Rule rule)
      : weather_(weather),
        scenario_(scenario),
        clock_(clock),
        first_day_(first_day),
        day_(day_ticks),
        first_cell_(weather_class * (weather.record_days + 1)),
        rule_(rule) {}

  /// When `work` runs, if it may begin after `worked`. `by_blocks` only makes it faster.
  [[nodiscard]] GANTRY_SHARED Run forward(int worked, int work, bool by_blocks) {
    by_blocks = by_blocks && rule_ != Rule::unbroken && !is_hourly() && weather_.years == 0;
    const int last_day_to_wait = rule_ == Rule::unbroken ? clock_.start_at(worked) / day_ + kLongestWaitForAWindow : 0;
    int start = -1;
    int left = work;
    for (bool ends = false; !ends;) {
      const int now = clock_.start_at(worked);
      if (now >= kLastTick - day_) return {start < 0 ? kLastTick : start, kLastTick};
      const int day = now / day_;
      const int cell = cell_of(day);
      if (by_blocks && day + kBlockDays < clock_.by_day().size && (start >= 0 || is_workable_day(cell))) {
        start = start < 0 ? now : start;
        ends = ends_in_block(day, cell, worked, left);
        continue;
      }
      const bool splits = rule_ == Rule::by_hours && weather_.stopped_hours[cell] != 0;
      const int end = clock_.worked(splits ? hour_start(day, hour_of(now) + 1) : (day + 1) * day_);
      if (is_workable(cell, day, worked, smaller(end, worked + left))) {
        start = start < 0 ? now : start;
        ends = left <= end - worked;
        if (ends) continue;
        left -= end - worked;
        worked = end;
        continue;
      }
      const bool tries_next_hour = is_hourly() && rule_ != Rule::whole_days;
      worked = tries_next_hour ? clock_.worked(hour_start(day, hour_of(now) + 1)) : end;
      if (day >= last_day_to_wait) continue;
      left = work;
      start = -1;
    }
    return {start, clock_.finish_at(worked + left)};
  }

  /// The latest that work which can pause may begin, to end after `worked`; 0 if there is too little time.
  [[nodiscard]] GANTRY_SHARED int backward(int worked, int work) {
    while (work > 0 && worked > 0) {
      const int last = clock_.start_at(worked - 1);
      const int day = last / day_;
      const int cell = cell_of(day);
      const bool splits = rule_ == Rule::by_hours && weather_.stopped_hours[cell] != 0;
      const int begin = smaller(worked - 1, clock_.worked(splits ? hour_start(day, hour_of(last)) : day * day_));
      const int from = larger(begin, worked - work);
      const bool counts = is_workable(cell, day, from, worked);
      work -= counts ? worked - from : 0;
      worked = counts ? from : begin;
    }
    return worked;
  }

 private:
  static constexpr int kHours = 24;
  /// Past this many days, work that has found no window goes on with pauses, so that every scenario ends.
  static constexpr int kLongestWaitForAWindow = 3650;

  [[nodiscard]] GANTRY_SHARED bool is_hourly() const { return !weather_.stopped_hours.empty(); }
  [[nodiscard]] GANTRY_SHARED int hour_of(int time) const { return time % day_ * kHours / day_; }
  [[nodiscard]] GANTRY_SHARED int hour_start(int day, int hour) const {
    return day * day_ + ceil_div(hour * day_, kHours);
  }

  /// Where the record's tables have the day that stands in for one of the project's.
  GANTRY_SHARED int cell_of(int day) { return first_cell_ + scenario_.record_day(weather_, first_day_ + day, block_); }

  [[nodiscard]] GANTRY_SHARED bool is_workable_day(int cell) const {
    return weather_.worked[cell + 1] > weather_.worked[cell];
  }

  /// Whether the weather of a day lets the work between two amounts of working time be done.
  [[nodiscard]] GANTRY_SHARED bool is_workable(int cell, int day, int from, int to) const {
    if (!is_hourly()) return is_workable_day(cell);
    const std::uint32_t stopped = weather_.stopped_hours[cell];
    if (stopped == 0) return true;
    std::uint32_t hours = 0;
    while (from < to) {
      const int hour = hour_of(clock_.start_at(from));
      hours |= 1U << hour;
      from = clock_.worked(hour_start(day, hour + 1));
    }
    hours &= weather_.counted_hours;
    if (rule_ == Rule::by_hours) return (hours & stopped) == 0;
    return count_bits(hours & stopped) << kDrawBits <= count_bits(hours) * weather_.stoppable_share;
  }

  /// Moves `worked` and `left` on over the block's days, up to that on which the work ends, and returns whether there
  /// is one. Both tables count up to the start of each day: working time, and workable days.
  GANTRY_SHARED bool ends_in_block(int first, int cell, int& worked, int& left) const {
    const int* const work_by = &clock_.by_day()[first];
    const int* const workable_by = &weather_.worked[cell];
    const int days = block_.first_day + kBlockDays - first_day_ - first;
    for (int day = 1; day <= days; ++day) {
      const int done = (work_by[day] - worked) & (workable_by[day - 1] - workable_by[day]);
      if (left <= done) return true;
      left -= done;
      worked = work_by[day];
    }
    return false;
  }

  const WeatherView& weather_;
  const Scenario& scenario_;
  Clock clock_;
  int first_day_, day_, first_cell_;
  Rule rule_;
  Scenario::Block block_;
};

}  // namespace gantry::kernels

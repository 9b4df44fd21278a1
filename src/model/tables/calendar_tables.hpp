#pragma once

#include "kernels/common/store.hpp"
#include "kernels/common/timing_view.hpp"
#include "model/time/work_calendar.hpp"

namespace gantry {

/// Moments as ticks from a midnight, forward or backward.
struct TimeAxis {
  Minutes zero;
  Minutes tick;
  int direction;  ///< 1 or -1.

  /// It may be negative.
  [[nodiscard]] int signed_tick(Minutes moment) const;
  [[nodiscard]] int tick_of(Minutes moment) const { return std::max(0, signed_tick(moment)); }
  [[nodiscard]] int length(Minutes minutes) const;
};

/// Fills the calendars of a view, in the order given. Their tables cover `days`, and any later exception when time runs
/// forward. Throws `InputError`, with the cause alone, when they would be too large.
void add_calendars(const std::vector<const WorkCalendar*>& calendars, const TimeAxis& axis, int days,
                   kernels::TimingView& view, kernels::Store& store);

/// Gives a view's calendars a cell for each of `ticks`.
void add_period_clocks(int ticks, kernels::TimingView& view, kernels::Store& store);

/// A bound on how little time some work can take on one of a view's calendars, whenever it starts.
class ShortestSpans {
 public:
  ShortestSpans(const kernels::TimingView& view, int calendar);

  [[nodiscard]] int of(int work) const;

 private:
  /// Well short of `kLastTick`, where finishes are cut off.
  static constexpr int kLongest = 1 << 27;

  int week_;
  int most_in_a_day_ = 1, most_in_a_week_ = 1;
};

/// The most time that `work` takes from any moment on any of a view's calendars; nothing if that is above `most`.
std::optional<int> longest_stretch(const kernels::TimingView& view, int work, int most);

}  // namespace gantry

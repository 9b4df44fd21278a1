#pragma once

#include "kernels/common/simulate/timed_scenario.hpp"

namespace gantry::kernels {

/// What has been taken and given back so far, in order of time. It answers whether there was room in the past, for an
/// activity whose links reach back before the moment at which they became known.
template <int kStride>
class UsageLog {
 public:
  GANTRY_SHARED static int rows(const ProjectView& project) {
    return project.timing.reaches_back ? 2 * project.activities + project.timing.capacity_changes.size : 0;
  }

  GANTRY_SHARED UsageLog(const TimedScenario& scenario, Interleaved<std::int64_t, kStride> memory)
      : scenario_(scenario), entries_(memory) {}

  GANTRY_SHARED void note_taken(int time, int activity) { insert(time, activity * kKinds + kTaken); }
  GANTRY_SHARED void note_given_back(int time, int activity) { insert(time, activity * kKinds + kGivenBack); }
  GANTRY_SHARED void note_change(int time, int change) { insert(time, change * kKinds + kChanged); }

  /// Whether a need fitted at every moment from `from` until before `to` that has passed. `free` is what is free now.
  [[nodiscard]] GANTRY_SHARED bool had_room(Need need, std::int64_t free, int from, int to) const {
    for (int row = size_ - 1;; --row) {
      const int since = row < 0 ? INT32_MIN : time_at(row);
      const bool is_settled = row + 1 == size_ || since < time_at(row + 1);
      if (is_settled && since < to && free < need.amount) return false;
      if (since <= from) return true;
      free -= gain_at(row, need.resource);
    }
  }

 private:
  enum Kind : int { kTaken, kGivenBack, kChanged, kKinds };

  [[nodiscard]] GANTRY_SHARED int time_at(int row) const { return static_cast<int>(entries_[row] >> 32); }

  GANTRY_SHARED void insert(int time, int code) {
    if (!scenario_.project().timing.reaches_back) return;
    int row = size_++;
    for (; time < latest_ && row > 0 && time_at(row - 1) > time; --row) entries_[row] = entries_[row - 1];
    entries_[row] = std::int64_t{time} << 32 | code;
    latest_ = larger(latest_, time);
  }

  /// How much more of a resource an entry made free.
  [[nodiscard]] GANTRY_SHARED int gain_at(int row, int resource) const {
    const TimingView& timing = scenario_.project().timing;
    const auto code = static_cast<int>(entries_[row] & INT32_MAX);
    if (code % kKinds == kChanged) {
      const CapacityChange& change = timing.capacity_changes[code / kKinds];
      return change.resource == resource ? change.amount : 0;
    }
    for (const Need& need : timing.needs_of(scenario_.mode_of(code / kKinds))) {
      if (need.resource == resource) return code % kKinds == kTaken ? -need.amount : need.amount;
    }
    return 0;
  }

  const TimedScenario& scenario_;
  Interleaved<std::int64_t, kStride> entries_;
  int size_ = 0;
  int latest_ = 0;
};

}  // namespace gantry::kernels

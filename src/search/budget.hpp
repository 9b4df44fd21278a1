#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

namespace gantry {

/// In starts of a small project. Profiles grow with the project, and with them the cost of each start.
double schedule_cost(double activities);

/// Counts schedules and time. A schedule is one start time for each activity that is not a dummy.
class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  /// At least one limit must be given. The time limit counts from `began`.
  Budget(std::optional<std::int64_t> schedules, std::optional<double> seconds, int starts_per_schedule,
         Clock::time_point began);

  /// How many more jobs fit, if each computes up to this many start times beyond its whole schedules.
  [[nodiscard]] std::int64_t affordable(std::int64_t schedules_each, int extra_starts_each = 0) const;
  void charge(std::int64_t schedules, std::int64_t extra_starts = 0);

  [[nodiscard]] bool out_of_time() const { return seconds_ && seconds() >= *seconds_; }
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
  [[nodiscard]] std::int64_t spent() const { return (starts_ + starts_per_schedule_ - 1) / starts_per_schedule_; }

  /// The schedules to plan for. A time limit converts at a fixed rate, never a measured one.
  [[nodiscard]] std::int64_t planned() const { return planned_; }
  /// From 0 to 1. It reads the clock only when time is the tighter limit, so that other runs repeat exactly.
  [[nodiscard]] double share_done() const;

 private:
  std::int64_t schedules_;
  std::optional<double> seconds_;
  int starts_per_schedule_;
  Clock::time_point began_;
  std::int64_t planned_;
  std::int64_t starts_ = 0;
};

}  // namespace gantry

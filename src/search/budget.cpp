#include "search/budget.hpp"

#include <algorithm>

#include "model/project/limits.hpp"

namespace gantry {
namespace {

/// About what two cores manage.
constexpr double kNominalStartsPerSecond = 1e8;

}  // namespace

double schedule_cost(double activities) {
  constexpr double kActivitiesToDoubleAStart = 1000;
  return activities * (1 + activities / kActivitiesToDoubleAStart);
}

Budget::Budget(std::optional<std::int64_t> schedules, std::optional<double> seconds, int starts_per_schedule,
               Clock::time_point began)
    : schedules_(schedules.value_or(limits::kSchedules)),
      seconds_(seconds),
      starts_per_schedule_(starts_per_schedule),
      began_(began),
      planned_(schedules_) {
  if (!seconds) return;
  const double cost = schedule_cost(starts_per_schedule);
  planned_ = static_cast<std::int64_t>(
      std::clamp(*seconds * kNominalStartsPerSecond / cost, 1.0, static_cast<double>(schedules_)));
}

std::int64_t Budget::affordable(std::int64_t schedules_each, int extra_starts_each) const {
  return (schedules_ * starts_per_schedule_ - starts_) / (schedules_each * starts_per_schedule_ + extra_starts_each);
}

void Budget::charge(std::int64_t schedules, std::int64_t extra_starts) {
  starts_ += schedules * starts_per_schedule_ + extra_starts;
}

double Budget::share_done() const {
  const double share = static_cast<double>(starts_) / starts_per_schedule_ / static_cast<double>(schedules_);
  return std::min(1.0, seconds_ && planned_ < schedules_ ? std::max(share, seconds() / *seconds_) : share);
}

}  // namespace gantry

#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

#include "gantry/result.hpp"
#include "request/request.hpp"

namespace gantry {

/// The simulations and the time that a decision may take, and what it has taken.
class DecisionBudget {
 public:
  /// The request must outlive it. `usual` is the number of simulations when the options give none.
  DecisionBudget(const Request& request, std::int64_t usual)
      : request_(request),
        planned_(request.options.schedules.value_or(usual)),
        is_counted_(request.options.schedules || !request.options.time_limit) {}

  [[nodiscard]] std::int64_t planned() const { return planned_; }
  [[nodiscard]] std::int64_t spent() const { return spent_; }
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }

  /// The simulations that may still be run before this share of the whole is used up.
  [[nodiscard]] std::int64_t left_until(double share) const {
    const std::optional<double> limit = request_.options.time_limit;
    if (request_.is_interrupted() || (limit && seconds() >= share * *limit)) return 0;
    if (!is_counted_) return planned_;
    return std::max<std::int64_t>(0, static_cast<std::int64_t>(share * static_cast<double>(planned_)) - spent_);
  }

  void charge(std::int64_t simulations, const Work& more) {
    spent_ += simulations;
    work_.batches += more.batches;
    work_.seconds += more.seconds;
    work_.host_seconds += more.host_seconds;
    if (!request_.options.on_progress) return;
    const double of_count = is_counted_ ? static_cast<double>(spent_) / static_cast<double>(planned_) : 0;
    const double of_time = seconds() / request_.options.time_limit.value_or(HUGE_VAL);
    request_.options.on_progress({spent_, seconds(), std::min(1.0, std::max(of_count, of_time))});
  }
  [[nodiscard]] const Work& work() const { return work_; }

 private:
  using Clock = std::chrono::steady_clock;

  const Request& request_;
  std::int64_t planned_;
  bool is_counted_;  ///< False when time alone limits it.
  Clock::time_point began_ = Clock::now();
  std::int64_t spent_ = 0;
  Work work_;
};

}  // namespace gantry

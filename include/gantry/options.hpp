#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "gantry/weather.hpp"

namespace gantry {

struct Progress {
  std::int64_t schedules = 0;
  double seconds = 0;
  double share_done = 0;         ///< Of the budget, from 0 to 1.
  std::optional<double> best{};  ///< The objective's best value so far.
  std::string stage = "search";  ///< Or "estimate", or "analysis"; `share_done` is then that stage's.
};

/// How to solve or evaluate. Names and values are those of the command line.
struct Options {
  std::string algorithm = "auto";
  std::map<std::string, double> parameters{};  ///< The algorithm's own; see `gantry algorithms`.

  /// Whichever ends first. With neither, the budget follows from the project's size.
  std::optional<std::int64_t> schedules{};
  std::optional<double> time_limit{};

  std::uint64_t seed = 1;
  std::string backend = "auto";
  int threads = 0;  ///< 0: every core.
  int device = 0;

  Weather weather{};
  std::string policy{};  ///< "order", "priority", "waits" or "flow"; empty lets the algorithm choose.
  std::string objective = "makespan";
  int scenarios = 10'000;  ///< Fresh ones, for the final estimate; outside the budget.

  /// A date (2027-03-01) or a day of the year (60). Dates give the result a calendar.
  std::string earliest_start{}, latest_start{};
  std::string deadline{};  ///< A date, or a number of days from the start.
  /// A date. Gives a calendar to a start window without dates: work starts on the next such day from here on.
  std::string calendar_from{};

  std::function<void(const Progress&)> on_progress{};
  const std::atomic<bool>* interrupt = nullptr;  ///< Set it to end the search with the best result so far.

  bool ignore_resources = false;  ///< Plan on links, calendars and constraints alone.
  /// "u1", "u2", "exp", "b1" or "b2" makes every duration random that has no estimate. "fixed" leaves out the project's
  /// estimates, risks and drivers.
  std::string durations{};
  bool analyse = false;        ///< Find what drives the date, as is always done for a project with estimates or risks.
  bool fit_scenarios = false;  ///< Take fewer than `scenarios` if the time limit would not hold them all.
  bool by_hours = false;       ///< With an hourly record, work that can pause loses only its bad hours.
  std::optional<double> cost_target{};  ///< Report the chance of costing no more, and with a deadline of meeting both.
  double confidence = 80;  ///< The percentile at which causes are ranked, and at which `decide` judges the finish.
  std::optional<double> spend{};  ///< `decide`: find the earliest finish for at most this.
  /// `decide`: what each day past the deadline costs; find the least expected total.
  std::optional<double> late_cost{};
};

}  // namespace gantry

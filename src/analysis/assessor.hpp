#pragma once

#include "analysis/simulator.hpp"
#include "request/timeframe.hpp"

namespace gantry {

/// When the user is to have the answer; nothing when there is no hurry.
using Deadline = std::optional<Budget::Clock::time_point>;

/// Tells the user how far a stage after the search has come. Returns whether to go on with it.
bool report_stage(const Request& request, const char* stage, double share_done, Deadline deadline);

/// How many of `Simulator::steps` to send between two looks at the clock.
double steps_at_once(Backend backend, Deadline deadline);

/// Judges policies on scenarios that no search sees. Every plan meets the same ones.
class Assessor {
 public:
  /// The project is as it is planned.
  Assessor(const Project& project, const Request& request, Backend backend);

  /// Gives a valid policy its times, ranges and risk. `samples` receives what they rest on. At the deadline it makes do
  /// with the scenarios that it has. Throws `InputError` when `history` has no year that holds the project.
  AssessedPlan assess(Plan plan, Samples* samples = nullptr, Deadline deadline = {});

  /// The odds of the finish alone, for the plan that is loaded. They are those that `assess` gives, and come far
  /// sooner.
  Risk assess_finish(const Plan& plan, Samples& samples);

  /// With the last plan loaded.
  Simulator& simulator() { return simulator_; }

 private:
  [[nodiscard]] int scenario_count() const;
  [[nodiscard]] std::vector<RecordedYear> recorded_years(const Plan& plan) const;

  const Request& request_;
  Simulator simulator_;
};

}  // namespace gantry

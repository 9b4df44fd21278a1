#pragma once

#include "gantry/result.hpp"
#include "solve/timeframe.hpp"

namespace gantry {

/// A plan's value in each fresh scenario.
struct Samples {
  std::vector<double> makespans, npvs;
};

Estimate estimate_mean(const std::vector<double>& samples);

/// The least sample that this share of them does not exceed. Reorders them.
double quantile_of(std::span<double> samples, double share);

/// Simulates policies on scenarios that no search sees. Every plan meets the same ones.
class Assessor {
 public:
  /// It serves plans of any start, and is ready for one on `start_date`.
  Assessor(const Project& project, const Options& options, std::string backend, const std::string& start_date);

  /// Gives a valid policy its times, ranges and risk. `samples` receives what they rest on.
  AssessedPlan assess(Plan plan, Samples* samples = nullptr);

  /// The mean makespan of a policy if it started on each of these days of the year, from 0.
  std::vector<double> means_by_start_day(const Plan& plan, std::span<const int> days, int scenarios);

  [[nodiscard]] const WeatherTables& weather() const { return weather_; }
  [[nodiscard]] const ProjectTables& tables() const { return tables_; }

 private:
  void prepare(const std::string& start_date);
  /// The day of the year, from 0, on which the tables have the plan start.
  [[nodiscard]] int start_day_of(const Plan& plan) const;
  kernels::Trial load(const Plan& plan, int scenarios);
  Samples sample(kernels::Trial trial, int start_day);
  void add_times(kernels::Trial trial, const Samples& samples, Plan& plan);
  void add_dates(Plan& plan) const;
  [[nodiscard]] std::size_t typical_scenario(const std::vector<PlannedActivity>& rows, Samples samples) const;
  [[nodiscard]] Risk summarise(Samples samples, const Plan& plan) const;

  Project project_;
  const Options& options_;
  std::string backend_, start_date_;
  ProjectTables tables_;
  WeatherTables weather_;
  std::unique_ptr<kernels::Evaluator> evaluator_;
  kernels::Outcome outcome_;
};

}  // namespace gantry

#pragma once

#include <memory>
#include <span>

#include "kernels/evaluator.hpp"
#include "request/setup.hpp"

namespace gantry {

/// A plan's value in each scenario.
struct Samples {
  std::vector<double> makespans, npvs;
};

Estimate estimate_mean(const std::vector<double>& samples);
/// The least sample that this share of them does not exceed. Reorders them.
double quantile_of(std::span<double> samples, double share);
/// Where that quantile lies among sorted samples, from 0.
std::ptrdiff_t quantile_rank(std::size_t count, double share);

/// Runs valid policies of a project on one back end. All of them meet the same scenarios of a stream.
class Simulator {
 public:
  /// The project is as it is planned. The options must outlive it.
  Simulator(Project project, const Request& request, Backend backend, Uncertainty uncertainty);

  /// Makes this the policy that runs, and new tables if its start or its waits need them.
  void load(const Plan& plan);

  /// Adds scenarios from `first` on. Under `history` they are the `years`.
  void sample(int first, int count, Samples& samples, kernels::Stream stream = kernels::Stream::fresh_scenarios);
  /// The first fresh scenarios again, with every activity's times.
  const kernels::Outcome& times(int count);
  /// The mean makespan if it started on each of these days of the year, from 0.
  std::vector<double> means_by_start_day(std::span<const int> days, int scenarios);

  /// Under `history`: the recorded years that hold the whole of the policy's run.
  [[nodiscard]] const std::vector<RecordedYear>& years() const { return years_; }
  [[nodiscard]] bool follows_history() const { return weather_.view.years > 0; }
  [[nodiscard]] const Project& project() const { return project_; }
  [[nodiscard]] const ProjectTables& tables() const { return tables_; }
  [[nodiscard]] const WeatherTables& weather() const { return weather_; }
  [[nodiscard]] const kernels::Individual& policy() const { return policy_; }

 private:
  void find_years();
  void run(kernels::Trial trial, int first);

  Project project_;
  const Request& request_;
  Backend backend_;
  Uncertainty uncertainty_;
  std::string start_date_;
  Waits waits_;
  ProjectTables tables_;
  WeatherTables weather_;
  std::unique_ptr<kernels::Evaluator> evaluator_;
  kernels::Individual policy_;
  kernels::Trial trial_;
  int start_day_ = 0;
  std::vector<RecordedYear> years_;
  std::vector<kernels::Policy> runs_;  ///< One for each of the years.
  kernels::Outcome outcome_;
};

}  // namespace gantry

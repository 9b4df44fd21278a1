#pragma once

#include "analysis/statistics.hpp"
#include "kernels/evaluator.hpp"
#include "request/setup.hpp"

namespace gantry {

/// A plan's value in each scenario.
struct Samples {
  std::vector<double> makespans, npvs;
  double lateness = 0;  ///< The days by which goals were missed, in all of them.
};

/// Variants of a timed project's terms, numbered from 0.
class VariantList {
 public:
  void add(std::span<const kernels::Patch> patches) {
    patches_.insert(patches_.end(), patches.begin(), patches.end());
    first_patch_.push_back(static_cast<int>(patches_.size()));
  }

  [[nodiscard]] int size() const { return static_cast<int>(first_patch_.size()) - 1; }
  [[nodiscard]] kernels::Variants view() const {
    return {kernels::table_of(first_patch_), kernels::table_of(patches_)};
  }

 private:
  std::vector<int> first_patch_{0};
  std::vector<kernels::Patch> patches_;
};

/// Runs valid policies of a project on one back end. All of them meet the same scenarios of a stream.
class Simulator {
 public:
  /// Only timed tables have terms, and so variants.
  enum class Tables : std::uint8_t { fastest, timed };

  /// The project is as it is planned. The request must outlive it.
  Simulator(Project project, const Request& request, Backend backend, Uncertainty uncertainty,
            Tables kind = Tables::fastest);

  /// One for the same project, which takes over these tables if they are timed.
  [[nodiscard]] Simulator sibling(Backend backend, Uncertainty uncertainty, Tables kind) const;

  /// Makes this the policy that runs, and new tables if its start or its own links need them.
  void load(const Plan& plan);

  /// Adds scenarios from `first` on.
  void sample(int first, int count, Samples& samples, kernels::Stream stream = kernels::Stream::fresh_scenarios);

  /// Fills in the survey's policy and trial, but for its variant, its stream and its scenarios, and runs it.
  kernels::Findings survey(kernels::Survey survey);

  /// Runs each variant. Of `how` it uses the stream, the scenarios and their ranking. The outcome lasts until the next
  /// call.
  const kernels::Outcome& compare(const VariantList& variants, const kernels::Trial& how,
                                  std::uint32_t first_scenario = 0);

  /// The mean makespan if it started on each of these days of the year, from 0.
  std::vector<double> means_by_start_day(std::span<const int> days, int scenarios);

  /// In the project's currency. Where money is the same in every scenario, no kernel finds it.
  [[nodiscard]] std::vector<double> npvs_of(std::span<const std::int64_t> values, std::size_t scenarios) const;
  [[nodiscard]] std::vector<double> costs_of(std::span<const std::int64_t> values, std::size_t scenarios) const;

  /// Under `history`: the recorded years that hold the whole of the policy's run. Scenarios take them in turn.
  [[nodiscard]] const std::vector<RecordedYear>& years() const { return years_; }
  [[nodiscard]] bool follows_history() const { return weather_.view.years > 0; }
  /// Whether anything but the weather is random.
  [[nodiscard]] bool draws_durations() const { return !weather_.view.risks.quantiles.empty(); }
  /// A rough cost of one scenario, in activities of a sweep.
  [[nodiscard]] double steps() const;

  [[nodiscard]] const Project& project() const { return project_; }
  [[nodiscard]] const ProjectTables& tables() const { return tables_; }
  [[nodiscard]] const WeatherTables& weather() const { return weather_; }
  [[nodiscard]] const Uncertainty& uncertainty() const { return uncertainty_; }
  [[nodiscard]] const kernels::Individual& policy() const { return policy_; }
  [[nodiscard]] bool has_policy() const { return evaluator_ != nullptr; }
  [[nodiscard]] bool keeps_order() const { return !trial_.priority; }
  [[nodiscard]] Backend backend() const { return backend_; }

 private:
  void read_policy(const Plan& plan);
  void start_evaluator();
  void keep_whole_years();
  [[nodiscard]] std::vector<double> money_of(std::span<const std::int64_t> values, std::size_t scenarios,
                                             double constant) const;

  Project project_;
  const Request& request_;
  Backend backend_;
  Uncertainty uncertainty_;
  Tables kind_;
  bool money_varies_;
  std::string start_date_;
  PlanRules rules_;
  ProjectTables tables_;
  WeatherTables weather_;
  std::unique_ptr<kernels::Evaluator> evaluator_;
  kernels::Individual policy_;
  kernels::Trial trial_;
  int start_day_ = 0;
  std::vector<RecordedYear> years_;
  kernels::Outcome outcome_;
};

}  // namespace gantry

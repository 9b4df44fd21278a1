#pragma once

#include "kernels/evaluator.hpp"

namespace gantry::kernels {

/// Copies between the host's individuals and slots that lie in host memory.
void store_individual(const Individual& individual, Slot slot);
Individual load_individual(Slot slot, const ProjectView& project);

/// The weather as a trial sees it.
WeatherView weather_for(const Trial& trial, WeatherView weather);

/// The terms of a policy, which are made in `memory` if it has a variant.
Terms terms_of(const Policy& policy, const Terms& terms, const Variants& variants, std::vector<std::uint32_t>& memory);

/// The scenarios of a trial on the host, and where their results go. A sample is one policy in one scenario.
struct SimulationBatch {
  const ProjectView& project;
  const WeatherView& weather;
  const Trial& trial;
  PoolView pool;
  std::span<const Policy> policies;
  SampleView samples;  ///< Its `times` are only for a survey, which has one policy.
  Variants variants{};
  TileLayout layout{};
  SurveyView survey{};
  std::int64_t* lateness = nullptr;  ///< [sample] Null without goals.
  std::int64_t* costs = nullptr;     ///< [sample] Null outside a survey of money.

  /// Records a timed sample, after reviewing its times if the layout keeps any.
  void record(std::ptrdiff_t sample, const TimedScenario& scenario, TimedSample result, ScenarioTimes times) const;
};

/// What `reference` and `cpu` share: a pool in host memory, and all that follows a simulation.
class HostEvaluator : public Evaluator {
 public:
  HostEvaluator(const ProjectView& project, const WeatherView& weather) : project_(project), weather_(weather) {}

  void reserve(int slots) override;
  void run(const Batch& batch) override;
  Findings survey(const Survey& survey) override;

  /// Puts an individual in a slot as it was read, with its times.
  void restore(int slot, const Individual& individual);

 protected:
  using Range = std::function<void(std::int64_t first, std::int64_t end)>;

  virtual void turn(std::span<const int> slots) = 0;
  virtual void run_jobs(const Decoding& decoding) = 0;
  virtual void run_scenarios(const SimulationBatch& batch) = 0;
  /// Calls `run` with ranges that cover the tasks, on any threads.
  virtual void share_out(std::int64_t tasks, std::int64_t /*steps_each*/, const Range& run) { run(0, tasks); }

  [[nodiscard]] std::size_t pool_cells() const { return lists_.size(); }

  ProjectView project_;
  WeatherView weather_;
  PoolView pool_;

 private:
  void run_trial(const Simulation& simulation);
  void rank_scenarios(const Trial& trial, Outcome& outcome);
  void count_block(const SimulationBatch& batch, const Tally& tally, int bit_words, bool is_first);

  std::vector<int> lists_, finishes_;
  std::vector<std::uint8_t> choices_;
  std::vector<std::int64_t> lateness_;
};

}  // namespace gantry::kernels

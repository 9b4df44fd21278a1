#pragma once

#include "kernels/common/simulate/scenario.hpp"
#include "kernels/evaluator.hpp"

namespace gantry::kernels {

/// Copies between the host's individuals and slots that lie in host memory.
void store_individual(const Individual& individual, Slot slot);
Individual load_individual(Slot slot, const ProjectView& project);

/// The weather as a trial sees it.
WeatherView weather_for(const Trial& trial, WeatherView weather);

/// Sizes the outcome's samples for a trial, and returns where they lie.
SampleView size_samples(const Trial& trial, std::size_t policies, int activities, Outcome& outcome);

/// What `reference` and `cpu` share: a pool in host memory.
class HostEvaluator : public Evaluator {
 public:
  HostEvaluator(const ProjectView& project, const WeatherView& weather) : project_(project), weather_(weather) {}

  void reserve(int slots) override;
  void run(const Batch& batch) override;

 protected:
  virtual void turn(std::span<const int> slots) = 0;
  virtual void run_jobs(const Decoding& decoding) = 0;
  virtual void run_scenarios(const WeatherView& weather, const Trial& trial, std::span<const Policy> policies,
                             const SampleView& samples) = 0;

  [[nodiscard]] std::size_t pool_cells() const { return lists_.size(); }

  ProjectView project_;
  WeatherView weather_;
  PoolView pool_;

 private:
  std::vector<int> lists_, finishes_;
  std::vector<std::uint8_t> choices_;
};

}  // namespace gantry::kernels

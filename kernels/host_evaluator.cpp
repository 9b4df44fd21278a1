#include "kernels/host_evaluator.hpp"

#include <algorithm>
#include <numeric>

namespace gantry::kernels {
namespace {

template <class T>
void sum_rows(const std::vector<T>& samples, std::size_t rows, std::vector<std::int64_t>& sums) {
  const std::size_t width = rows == 0 ? 0 : samples.size() / rows;
  sums.resize(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    sums[row] = std::accumulate(samples.data() + row * width, samples.data() + (row + 1) * width, std::int64_t{0});
  }
}

}  // namespace

void store_individual(const Individual& individual, Slot slot) {
  std::ranges::copy(individual.list, slot.list);
  std::ranges::copy(individual.choice, slot.choice);
}

Individual load_individual(Slot slot, const ProjectView& project) {
  return {{slot.list, slot.list + project.activities},
          {slot.choice, slot.choice + project.activities},
          {slot.finish, slot.finish + project.result_cells()}};
}

WeatherView weather_for(const Trial& trial, WeatherView weather) {
  if (trial.expected) weather.model = DurationModel::expected;
  return weather;
}

SampleView size_samples(const Trial& trial, std::size_t policies, int activities, Outcome& outcome) {
  const std::size_t count = policies * trial.scenarios;
  const auto sized = [](auto& values, std::size_t size) {
    values.resize(size);
    return size == 0 ? nullptr : values.data();
  };
  const std::size_t times = trial.keep_times ? count * activities : 0;
  return {sized(outcome.makespans, count), sized(outcome.npvs, trial.npv ? count : 0), sized(outcome.starts, times),
          sized(outcome.finishes, times)};
}

void HostEvaluator::reserve(int slots) {
  const int stride = PoolView::stride_for(project_.result_cells());
  const std::size_t size = static_cast<std::size_t>(slots) * stride;
  lists_.assign(size, 0);
  choices_.assign(size + sizeof(int), 0);   // Vectors gather each choice as a whole word.
  finishes_.assign(size + kShortTable, 0);  // They shuffle from whole tables.
  pool_ = {lists_.data(), choices_.data(), finishes_.data(), stride};
}

void HostEvaluator::run(const Batch& batch) {
  if (!batch.turned.empty()) turn(batch.turned);
  for (std::size_t index = 0; index < batch.reading.slots.size(); ++index) {
    batch.reading.individuals[index] = load_individual(pool_[batch.reading.slots[index]], project_);
  }
  for (std::size_t index = 0; index < batch.writing.slots.size(); ++index) {
    store_individual(batch.writing.individuals[index], pool_[batch.writing.slots[index]]);
  }
  if (!batch.decoding.jobs.empty()) run_jobs(batch.decoding);
  const auto& [trial, policies, outcome] = batch.simulation;
  if (outcome == nullptr) return;
  const SampleView samples = size_samples(trial, policies.size(), project_.activities, *outcome);
  run_scenarios(weather_for(trial, weather_), trial, policies, samples);
  sum_rows(outcome->makespans, policies.size(), outcome->makespan_sums);
  sum_rows(outcome->npvs, policies.size(), outcome->npv_sums);
}

}  // namespace gantry::kernels

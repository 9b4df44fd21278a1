#pragma once

#include <span>
#include <vector>

#include "kernels/evaluator.hpp"

namespace gantry {

/// Probabilities of events, each moved towards how often it occurs among the elite.
class FrequencyModel {
 public:
  FrequencyModel(std::size_t events, double initial) : probabilities_(events, initial) {}

  /// `events_of(individual, count)` calls `count(event)` for each event in an individual.
  template <class EventsOf>
  void learn(std::span<const kernels::Individual> elite, double rate, const EventsOf& events_of) {
    for (double& probability : probabilities_) probability *= 1 - rate;
    const double step = rate / static_cast<double>(elite.size());
    for (const kernels::Individual& individual : elite) {
      events_of(individual, [&](std::size_t event) { probabilities_[event] += step; });
    }
  }

  /// Events are [position][activity].
  void learn_positions(std::span<const kernels::Individual> elite, double rate);
  /// Events are modes.
  void learn_modes(const kernels::ProjectView& project, std::span<const kernels::Individual> elite, double rate);

  std::vector<double>& probabilities() { return probabilities_; }

  /// As the kernels take them, with `floor` added to each. They last until the next call.
  kernels::Table<int> weights(double floor = 0, double scale = 1 << 28);

 private:
  std::vector<double> probabilities_;
  std::vector<int> weights_;
};

/// Each activity's modes equally likely.
FrequencyModel uniform_modes(const kernels::ProjectView& project);

}  // namespace gantry

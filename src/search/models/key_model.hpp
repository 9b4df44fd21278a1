#pragma once

#include <vector>

#include "kernels/evaluator.hpp"

namespace gantry {

/// A normally distributed priority key for each activity; the least goes first. Keys are of the order of 1.
class KeyModel {
 public:
  explicit KeyModel(int activities) : means(activities), deviations(activities, 1) {}

  /// Moves the means towards the activities' average places in the lists, from 0 to 1.
  void learn_ranks(std::span<const kernels::Individual> elite, double rate);

  /// As `Sampler::keys` takes it. It lasts until the next call.
  kernels::Table<int> table();

  std::vector<double> means, deviations;

 private:
  std::vector<int> table_;
};

}  // namespace gantry

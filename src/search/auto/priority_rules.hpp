#pragma once

#include "model/tables/tables.hpp"

namespace gantry {

/// A family of priority rules: the latest start time, plus a weighted sum of other traits of an activity.
class PriorityRules {
 public:
  PriorityRules(const kernels::ProjectView& project, const Choices& choices);

  [[nodiscard]] std::size_t traits() const { return traits_.size(); }

  /// Each activity's key, with mean 0 and deviation 1. All weights 0 give the latest-start rule.
  [[nodiscard]] std::vector<double> keys(const std::vector<double>& weights) const;

 private:
  std::vector<double> latest_start_;
  std::vector<std::vector<double>> traits_;
};

/// Shifts and scales values to mean 0 and deviation 1; equal values all become 0.
std::vector<double> standardised(std::vector<double> values);

}  // namespace gantry

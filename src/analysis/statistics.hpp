#pragma once

#include <span>
#include <vector>

#include "gantry/result.hpp"

namespace gantry {

Estimate estimate_mean(const std::vector<double>& samples);

/// The least sample that this share of them does not exceed. Reorders them.
double quantile_of(std::span<double> samples, double share);

/// The same for samples in rising order.
double sorted_quantile(std::span<const double> sorted, double share);

/// The 1st to the 99th.
std::vector<double> percentiles_of(std::span<const double> sorted);

/// The share of samples that are no greater.
double share_within(std::span<const double> sorted, double most);

/// Bars whose width is a whole multiple of `unit`; with 0, of a round number.
Histogram histogram_of(std::span<const double> sorted, double unit);

}  // namespace gantry

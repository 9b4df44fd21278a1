#include "analysis/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/common/batch.hpp"

namespace gantry {

Estimate estimate_mean(const std::vector<double>& samples) {
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {mean, count < 2 ? 0 : std::sqrt(squares / (count - 1) / count)};
}

double quantile_of(std::span<double> samples, double share) {
  const auto place = samples.begin() + kernels::quantile_rank(std::ssize(samples), share);
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

double sorted_quantile(std::span<const double> sorted, double share) {
  return sorted[kernels::quantile_rank(std::ssize(sorted), share)];
}

std::vector<double> percentiles_of(std::span<const double> sorted) {
  std::vector<double> percentiles;
  for (int percent = 1; percent < 100; ++percent) percentiles.push_back(sorted_quantile(sorted, percent / 100.0));
  return percentiles;
}

double share_within(std::span<const double> sorted, double most) {
  return static_cast<double>(std::ranges::upper_bound(sorted, most) - sorted.begin()) /
         static_cast<double>(sorted.size());
}

Histogram histogram_of(std::span<const double> sorted, double unit) {
  constexpr double kBars = 40;
  constexpr int kWeek = 7;
  const double least_width = (sorted.back() - sorted.front()) / kBars;
  // Days off leave gaps, and bars of a few days would hold more or fewer of them by chance.
  if (unit == 1 && least_width > 2) unit = kWeek;
  if (unit == 0) unit = least_width > 0 ? std::pow(10, std::floor(std::log10(least_width))) : 1;
  Histogram histogram{0, std::max(1.0, std::ceil(least_width / unit)) * unit};
  histogram.first = (std::ceil(sorted.front() / histogram.width) - 1) * histogram.width;
  for (const double value : sorted) {
    const auto bar =
        static_cast<std::size_t>(std::max(0.0, std::ceil((value - histogram.first) / histogram.width) - 1));
    histogram.counts.resize(std::max(histogram.counts.size(), bar + 1));
    ++histogram.counts[bar];
  }
  return histogram;
}

}  // namespace gantry

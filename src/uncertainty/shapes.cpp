#include "uncertainty/shapes.hpp"

#include <boost/math/special_functions/erf.hpp>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>

#include "uncertainty/beta_quantiles.hpp"

namespace gantry {
namespace {

using kernels::kShapeLevels;
using kernels::Spread;

/// The place of a likely value in its range, and the deviation of a logarithm, are rounded to this many steps, so that
/// many estimates share a shape.
constexpr double kPeakSteps = 240, kDeviationSteps = 1000;
/// The share that lies beyond each end of a range of percentiles, and that many deviations of a normal variable.
constexpr double kTail = 0.1, kTailDeviations = 1.2815515655446004;

/// Beta quantiles take milliseconds, and every table of a run asks for the same few.
std::vector<float> cached_beta_quantiles(double alpha, double beta) {
  static std::mutex mutex;
  // Never destroyed, since a thread may still be solving as the program ends.
  static auto& cache = *new std::map<std::pair<double, double>, std::vector<float>>;
  const std::scoped_lock lock(mutex);
  std::vector<float>& quantiles = cache[{alpha, beta}];
  if (quantiles.empty()) append_beta_quantiles(alpha, beta, kShapeLevels, quantiles);
  return quantiles;
}

double normal_quantile(double share) {
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return std::numbers::sqrt2 * boost::math::erf_inv(2 * share - 1, Policy());
}

Spread spread_between(double least, double most, int shape) {
  return {static_cast<float>(least), static_cast<float>(most - least), shape};
}

/// The triangle that leaves a tenth beyond each end of a range. Each pass brings its ends closer.
ThreePoint full_triangle(const ThreePoint& range) {
  constexpr int kPasses = 60;
  ThreePoint full = range;
  for (int pass = 0; pass < kPasses; ++pass) {
    const double width = full.max - full.min;
    full.min = range.min - std::sqrt(kTail * width * std::max(range.likely - full.min, kTail * width));
    full.max = range.max + std::sqrt(kTail * width * std::max(full.max - range.likely, kTail * width));
  }
  return full;
}

}  // namespace

Shapes::Shapes(bool for_correlation) {
  if (for_correlation) place_of({Family::normal, 0, 0});
}

double Shapes::quantile_of(const Shape& shape, int level) const {
  const auto [family, parameter, unused] = shape;
  const double share = (level + 0.5) / kShapeLevels;
  if (family == Family::triangular)
    return share < parameter ? std::sqrt(share * parameter) : 1 - std::sqrt((1 - share) * (1 - parameter));
  if (family == Family::normal) return normal_quantile(share);
  if (family == Family::lognormal) return std::exp(parameter * normal_quantile(share));
  // The last step stands for the mean of the whole tail, which keeps the mean at 1.
  if (family == Family::exponential)
    return level + 1 == kShapeLevels ? 1 + std::log(kShapeLevels) : -std::log(1 - share);
  const double normal = (2.0 * level / kShapeLevels - 1) * kernels::kNormalReach;
  const double place =
      std::clamp(std::erfc(-normal / std::numbers::sqrt2) / 2 * kShapeLevels - 0.5, 0.0, kShapeLevels - 1.0);
  const int below = std::min(static_cast<int>(place), kShapeLevels - 2);
  const float* const uniform = &quantiles_[static_cast<std::size_t>(parameter)];
  return std::lerp(uniform[below], uniform[below + 1], place - below);
}

int Shapes::place_of(const Shape& shape) {
  const auto [entry, is_new] = places_.emplace(shape, quantiles_.size());
  if (!is_new) return entry->second;
  if (const auto [family, alpha, beta] = shape; family == Family::beta) {
    std::ranges::copy(cached_beta_quantiles(alpha, beta), std::back_inserter(quantiles_));
  } else {
    for (int level = 0; level < kShapeLevels; ++level)
      quantiles_.push_back(static_cast<float>(quantile_of(shape, level)));
  }
  return entry->second;
}

Spread Shapes::beta(double least, double most, double alpha, double beta) {
  return spread_between(least, most, place_of({Family::beta, alpha, beta}));
}

Spread Shapes::exponential() { return spread_between(0, 1, place_of({Family::exponential, 0, 0})); }

Spread Shapes::by_normal(Spread spread) {
  return {spread.least, spread.width, place_of({Family::by_normal, spread.shape, 0})};
}

Spread Shapes::spread_of(const ThreePoint& range) {
  if (range.min == range.max || range.distribution == Distribution::uniform) return beta(range.min, range.max, 1, 1);
  if (range.distribution == Distribution::normal) {
    const double mean = (range.min + range.max) / 2;
    return spread_between(mean, mean + (range.max - mean) / kTailDeviations, place_of({Family::normal, 0, 0}));
  }
  if (range.distribution == Distribution::lognormal) {
    const double deviation =
        std::round(std::log(range.max / range.min) / 2 / kTailDeviations * kDeviationSteps) / kDeviationSteps;
    return spread_between(0, std::sqrt(range.min * range.max), place_of({Family::lognormal, deviation, 0}));
  }
  const ThreePoint full = range.distribution == Distribution::trigen ? full_triangle(range) : range;
  const double peak =
      std::round(std::clamp((full.likely - full.min) / (full.max - full.min), 0.0, 1.0) * kPeakSteps) / kPeakSteps;
  if (range.distribution == Distribution::pert) return beta(full.min, full.max, 1 + 4 * peak, 5 - 4 * peak);
  return spread_between(full.min, full.max, place_of({Family::triangular, peak, 0}));
}

}  // namespace gantry

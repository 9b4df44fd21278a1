#include "uncertainty/level.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gantry {
namespace {

/// The variance of a year's change of level over that of its noise, and its weight before the record is seen.
constexpr std::array<std::pair<double, double>, 6> kWanderings{
    {{0, 1}, {0.01, 1}, {0.04, 1}, {0.16, 0.8}, {0.64, 0.4}, {2.5, 0.2}}};
constexpr double kYearsAhead = 3;
/// In units of the noise: what the years of a record leave unseen, however many they are.
constexpr double kUnseenVariance = 0.08;
/// The assumed noise weighs as much as this many years.
constexpr double kAssumedYears = 2;

/// Kalman's filter and Rauch, Tung and Striebel's smoother, with variances in units of the noise. The probability is
/// left as the logarithm of the likelihood.
LevelFit fit_level(const std::vector<double>& series, double wandering, double least_variance) {
  const auto years = static_cast<double>(series.size());
  std::vector<double> levels{series.front()};
  std::vector<double> variances{1};
  double squares = kAssumedYears * least_variance + 1e-12;
  double log_spreads = 0;
  for (std::size_t year = 1; year < series.size(); ++year) {
    const double before = variances.back() + wandering;
    const double surprise = series[year] - levels.back();
    squares += surprise * surprise / (before + 1);
    log_spreads += std::log(before + 1);
    variances.push_back(before / (before + 1));
    levels.push_back(levels.back() + variances.back() * surprise);
  }
  for (std::size_t year = series.size() - 1; year-- > 0;)
    levels[year] += variances[year] / (variances[year] + wandering) * (levels[year + 1] - levels[year]);
  const double freedom = years - 1 + kAssumedYears;
  const double noise = squares / std::max(kAssumedYears, freedom - 2);
  return {-(log_spreads + freedom * std::log(squares)) / 2, std::move(levels),
          std::sqrt(noise * (variances.back() + kYearsAhead * wandering + kUnseenVariance + 1 / years))};
}

}  // namespace

std::vector<LevelFit> fit_levels(const std::vector<double>& series, double least_variance) {
  // Fewer years than this cannot tell a change of level from noise.
  constexpr std::size_t kYearsForWandering = 6;
  std::vector<LevelFit> fits;
  for (const auto& [wandering, weight] : kWanderings) {
    if (wandering > 0 && series.size() < kYearsForWandering) break;
    fits.emplace_back(fit_level(series, wandering, least_variance)).probability += std::log(weight);
  }
  const double best = std::ranges::max(fits, {}, &LevelFit::probability).probability;
  double total = 0;
  for (LevelFit& fit : fits) {
    fit.probability = std::exp(fit.probability - best);
    total += fit.probability;
  }
  for (LevelFit& fit : fits) fit.probability /= total;
  return fits;
}

}  // namespace gantry

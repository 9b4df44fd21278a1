#include "uncertainty/risk_tables.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "model/project/risks.hpp"
#include "uncertainty/beta_quantiles.hpp"

namespace gantry {
namespace {

using kernels::Spread;

constexpr int kLevels = 1 << kernels::kDurationBits;
/// The place of a likely value in its range is rounded to this many steps, so that many estimates share a shape.
constexpr double kPeakSteps = 240;
constexpr Spread kCertainFactor{1, 0, -1};

/// Beta quantiles take milliseconds, and every table of a run asks for the same few.
const std::vector<float>& cached_beta_quantiles(double alpha, double beta) {
  static std::mutex mutex;
  static std::map<std::pair<double, double>, std::vector<float>> cache;
  const std::scoped_lock lock(mutex);
  std::vector<float>& quantiles = cache[{alpha, beta}];
  if (quantiles.empty()) append_beta_quantiles(alpha, beta, kLevels, quantiles);
  return quantiles;
}

double triangular_quantile(double peak, double share) {
  return share < peak ? std::sqrt(share * peak) : 1 - std::sqrt((1 - share) * (1 - peak));
}

/// The last step stands for the mean of the whole tail, which keeps the mean at 1.
double exponential_quantile(int level) {
  return level + 1 == kLevels ? 1 + std::log(kLevels) : -std::log(1 - (level + 0.5) / kLevels);
}

Spread spread_between(double least, double most, int shape) {
  return {static_cast<float>(least), static_cast<float>(most - least), shape};
}

}  // namespace

int RiskTabulator::place_of(const Shape& shape) {
  const auto [entry, is_new] = places_.emplace(shape, quantiles_.size());
  const auto [family, first, second] = shape;
  if (is_new && family == Family::beta) {
    std::ranges::copy(cached_beta_quantiles(first, second), std::back_inserter(quantiles_));
  } else if (is_new) {
    for (int level = 0; level < kLevels; ++level) {
      quantiles_.push_back(static_cast<float>(family == Family::triangular
                                                  ? triangular_quantile(first, (level + 0.5) / kLevels)
                                                  : exponential_quantile(level)));
    }
  }
  return entry->second;
}

Spread RiskTabulator::spread_of(const ThreePoint& range) {
  if (range.min == range.max || range.distribution == Distribution::uniform)
    return spread_between(range.min, range.max, place_of({Family::beta, 1, 1}));
  const double peak =
      std::round(std::clamp((range.likely - range.min) / (range.max - range.min), 0.0, 1.0) * kPeakSteps) / kPeakSteps;
  const Shape shape = range.distribution == Distribution::pert ? Shape{Family::beta, 1 + 4 * peak, 5 - 4 * peak}
                                                               : Shape{Family::triangular, peak, 0};
  return spread_between(range.min, range.max, place_of(shape));
}

Spread RiskTabulator::benchmark_factor(double days) {
  // Below a day, the formulas would give negative durations or shapes, so that of one day stands in.
  days = std::max(1.0, days);
  switch (durations_) {
    case RandomDurations::u1:
      return spread_of({1 - 1 / std::sqrt(days), 1, 1 + 1 / std::sqrt(days), Distribution::uniform});
    case RandomDurations::u2: return spread_of({0, 1, 2, Distribution::uniform});
    case RandomDurations::exp: return spread_between(0, 1, place_of({Family::exponential, 0, 0}));
    case RandomDurations::b1:
      return spread_between(0.5, 2,
                            place_of({Family::beta, std::round(days) / 2 - 1.0 / 3, std::round(days) - 2.0 / 3}));
    case RandomDurations::b2: return spread_between(0.5, 2, place_of({Family::beta, 1.0 / 6, 1.0 / 3}));
    case RandomDurations::none: break;
  }
  return kCertainFactor;
}

Spread RiskTabulator::factor_of(int activity, int mode) {
  const kernels::ProjectView& view = tables_.view;
  const Activity& input = project_.data().activities[tables_.input_activity[activity]];
  if (view.duration[mode] == 0) return kCertainFactor;
  if (input.estimate) return spread_of(estimate_factors(project_.data(), network_of(project_), input));
  return benchmark_factor(1.0 * view.duration[mode] / (view.timed() ? view.timing.modes[mode].day : 1));
}

double RiskTabulator::spread() {
  const kernels::ProjectView& project = tables_.view;
  double total = 0;
  double deviations = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    const int mode = project.first_mode[activity];
    const Spread factor = factor_of(activity, mode);
    total += project.duration[mode];
    if (factor.shape < 0) continue;
    // Two thirds of a distribution lie within about one deviation of its middle.
    const double reach = (quantiles_[factor.shape + kLevels * 5 / 6] - quantiles_[factor.shape + kLevels / 6]) / 2;
    deviations += 1.0 * project.duration[mode] * factor.width * reach;
  }
  return deviations / std::max(1.0, total);
}

kernels::RiskView RiskTabulator::make_view(kernels::Store& store) {
  const ProjectData& data = project_.data();
  const kernels::ProjectView& project = tables_.view;
  std::vector<Spread> factors;
  std::vector<int> number(project.activities);
  for (int activity = 0; activity < project.activities; ++activity) {
    number[tables_.input_activity[activity]] = activity;
    for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode)
      factors.push_back(factor_of(activity, mode));
  }
  std::vector<kernels::SharedRisk> shared;
  std::vector<std::vector<int>> shared_of(project.activities);
  const auto add = [&](double chance, const ThreePoint& size, bool scales, const std::vector<std::string>& ids) {
    const auto index = static_cast<int>(shared.size());
    shared.push_back(
        {static_cast<std::uint32_t>(std::lround(chance * (1 << kernels::kDrawBits))), spread_of(size), scales});
    for (const std::string& id : ids) {
      const int input = network_of(project_).activity_index.at(id);
      const bool has_work_left =
          data.activities[input].actuals.finish.empty() && data.activities[input].kind != ActivityKind::level_of_effort;
      std::vector<int>& own = shared_of[number[input]];
      if (has_work_left && (own.empty() || own.back() != index)) own.push_back(index);
    }
  };
  for (const RiskEvent& risk : data.risks) add(risk.chance, risk.delay, false, risk.activities);
  for (const RiskDriver& driver : data.drivers) {
    const ThreePoint& percent = driver.percent;
    add(driver.chance, {percent.min / 100, percent.likely / 100, percent.max / 100, percent.distribution}, true,
        driver.activities);
  }
  if (quantiles_.empty()) return {};
  return {store.keep(std::move(factors)), store.keep(std::move(shared)), compress(shared_of, store),
          store.keep(quantiles_)};
}

}  // namespace gantry

#include "search/auto/mode_mix.hpp"

#include <algorithm>
#include <cmath>

namespace gantry {
namespace {

constexpr int kMostRounds = 40;
/// Earlier gradients fade by this factor in each round.
constexpr double kMemory = 0.85;
/// Costs within this share of the mean time for each activity leave modes mixed.
constexpr double kTemperature = 0.05;
/// Paths within this share of a typical duration of the longest are nearly as critical.
constexpr double kPathSoftness = 0.15;
constexpr double kNorm = 8;

class Relaxation {
 public:
  explicit Relaxation(Search& search)
      : search_(search),
        project_(search.project()),
        energy_(project_.duration.size),
        shares_(project_.duration.size),
        scarcity_(project_.duration.size),
        criticality_(project_.activities),
        budget_prices_(project_.nonrenewables) {}

  std::vector<double> solve() {
    const auto rounds = static_cast<int>(std::clamp<std::int64_t>(search_.budget().planned() / 100, 0, kMostRounds));

    fit_budgets();
    for (int round = 0; round < rounds; ++round) {
      search_.charge_passes(2);
      measure();
      for (int activity = 0; activity < project_.activities; ++activity) {
        for (int mode = first(activity); mode < first(activity + 1); ++mode) {
          const double cost = criticality_[activity] * project_.duration[mode] + scarcity_[mode];
          energy_[mode] = kMemory * energy_[mode] + (1 - kMemory) * cost / temperature();
        }
      }
      fit_budgets();
    }
    return shares_;
  }

 private:
  [[nodiscard]] int first(int activity) const { return project_.first_mode[activity]; }
  [[nodiscard]] double temperature() const { return kTemperature * length_ / project_.activities + 1e-9; }
  [[nodiscard]] double use(int mode, int resource) const {
    return project_.consumption.row(mode, project_.nonrenewables)[resource];
  }

  [[nodiscard]] double budget_cost(int mode) const {
    double cost = 0;
    for (int resource = 0; resource < project_.nonrenewables; ++resource)
      cost += budget_prices_[resource] * use(mode, resource);
    return cost;
  }

  void mix() {
    for (int activity = 0; activity < project_.activities; ++activity) {
      const std::span shares = std::span(shares_).subspan(first(activity), project_.choices(activity));
      for (int mode = first(activity); mode < first(activity + 1); ++mode)
        shares_[mode] = energy_[mode] + budget_cost(mode);
      const double least = std::ranges::min(shares);
      double sum = 0;
      for (double& share : shares) {
        share = std::exp(least - share);
        sum += share;
      }
      for (double& share : shares) share /= sum;
    }
  }

  /// Damped Newton steps on each budget's price, towards the mix that just spends it.
  void fit_budgets() {
    constexpr int kSteps = 3;
    mix();
    for (int step = 0; step < kSteps * std::min(project_.nonrenewables, 4); ++step) {
      const int resource = next_budget_++ % project_.nonrenewables;
      double over = -project_.budget[resource];
      double variance = 0;
      double largest = 1;
      for (int activity = 0; activity < project_.activities; ++activity) {
        double mean = 0;
        for (int mode = first(activity); mode < first(activity + 1); ++mode) {
          mean += shares_[mode] * use(mode, resource);
          variance += shares_[mode] * use(mode, resource) * use(mode, resource);
          largest = std::max(largest, use(mode, resource));
        }
        over += mean;
        variance -= mean * mean;
      }
      const double change = std::clamp(over / std::max(variance, 1e-9), -4 / largest, 4 / largest);
      budget_prices_[resource] = std::max(0.0, budget_prices_[resource] + change);
      mix();
    }
  }

  /// Sets each activity's criticality to its share of the near-longest paths, and returns their length.
  double weigh_paths() {
    std::vector<double> duration(project_.activities);
    for (int activity = 0; activity < project_.activities; ++activity) {
      for (int mode = first(activity); mode < first(activity + 1); ++mode)
        duration[activity] += shares_[mode] * project_.duration[mode];
    }
    const double softness = kPathSoftness * project_.horizon / project_.activities + 1e-9;
    std::vector<double> finish(project_.activities);
    double length = 0;
    const auto soft_max = [&](double a, double b) {
      return std::max(a, b) + softness * std::log1p(std::exp(-std::abs(a - b) / softness));
    };
    for (int activity = 0; activity < project_.activities; ++activity) {
      double start = project_.before.of(activity).empty() ? 0 : -1e300;
      for (const int predecessor : project_.before.of(activity)) start = soft_max(start, finish[predecessor]);
      finish[activity] = start + duration[activity];
      if (project_.after.of(activity).empty())
        length = length == 0 ? finish[activity] : soft_max(length, finish[activity]);
    }
    for (int activity = project_.activities - 1; activity >= 0; --activity) {
      criticality_[activity] =
          project_.after.of(activity).empty() ? std::exp((finish[activity] - length) / softness) : 0;
      for (const int successor : project_.after.of(activity)) {
        criticality_[activity] +=
            criticality_[successor] * std::exp((finish[activity] - finish[successor] + duration[successor]) / softness);
      }
    }
    return length;
  }

  /// The gradient of a p-norm of the path length and the resources' loads.
  void measure() {
    const auto load = [&](int mode, int resource) {
      return 1.0 * project_.duration[mode] * project_.demand.row(mode, project_.renewables)[resource] /
             project_.capacity[resource];
    };
    std::vector<double> weights(project_.renewables);
    for (int resource = 0; resource < project_.renewables; ++resource) {
      for (int mode = 0; mode < project_.duration.size; ++mode)
        weights[resource] += shares_[mode] * load(mode, resource);
    }
    weights.push_back(weigh_paths());
    length_ = std::max(1e-9, std::ranges::max(weights));
    double sum = 1e-12;
    for (double& weight : weights) {
      weight = std::pow(weight / length_, kNorm);
      sum += weight;
    }
    for (double& criticality : criticality_) criticality *= weights.back() / sum;
    for (int mode = 0; mode < project_.duration.size; ++mode) {
      scarcity_[mode] = 0;
      for (int resource = 0; resource < project_.renewables; ++resource)
        scarcity_[mode] += weights[resource] / sum * load(mode, resource);
    }
  }

  Search& search_;
  const kernels::ProjectView& project_;
  std::vector<double> energy_, shares_, scarcity_;  ///< [mode]
  std::vector<double> criticality_;
  std::vector<double> budget_prices_;
  int next_budget_ = 0;
  double length_ = 1;
};

}  // namespace

std::vector<double> mix_modes(Search& search) { return Relaxation(search).solve(); }

}  // namespace gantry

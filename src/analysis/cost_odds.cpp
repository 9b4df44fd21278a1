#include "analysis/cost_odds.hpp"

#include <algorithm>
#include <queue>

#include "analysis/statistics.hpp"
#include "kernels/common/batch.hpp"

namespace gantry {
namespace {

constexpr std::size_t kScatterPoints = 1000;
constexpr std::size_t kFrontierPoints = 40;

/// Going through the scenarios by their finish, the cheapest that are enough set the cost for each date.
std::vector<std::pair<double, double>> frontier_of(std::vector<std::pair<double, double>> scenarios,
                                                   double confidence) {
  std::ranges::sort(scenarios);
  const std::size_t enough = kernels::quantile_rank(std::ssize(scenarios), confidence) + 1;
  std::priority_queue<double> cheapest;
  std::vector<std::pair<double, double>> corners;
  for (const auto& [days, cost] : scenarios) {
    cheapest.push(cost);
    if (cheapest.size() > enough) cheapest.pop();
    if (cheapest.size() < enough || (!corners.empty() && corners.back().second == cheapest.top())) continue;
    if (!corners.empty() && corners.back().first == days) corners.pop_back();
    corners.emplace_back(days, cheapest.top());
  }
  if (corners.size() <= kFrontierPoints) return corners;
  std::vector<std::pair<double, double>> shown(kFrontierPoints);
  for (std::size_t point = 0; point < kFrontierPoints; ++point)
    shown[point] = corners[point * (corners.size() - 1) / (kFrontierPoints - 1)];
  return shown;
}

}  // namespace

CostOdds cost_odds(const std::vector<double>& days, const std::vector<double>& costs, std::optional<double> target,
                   double confidence) {
  std::vector<double> sorted = costs;
  if (!std::ranges::is_sorted(sorted)) std::ranges::sort(sorted);
  CostOdds odds{estimate_mean(costs), sorted_quantile(sorted, 0.5), sorted_quantile(sorted, 0.8),
                sorted_quantile(sorted, 0.9)};
  if (target) odds.target_chance = share_within(sorted, *target);
  // A cost that is certain has nothing to draw.
  if (sorted.front() == sorted.back()) return odds;
  odds.percentiles = percentiles_of(sorted);
  odds.histogram = histogram_of(sorted, 0);
  std::vector<std::pair<double, double>> scenarios(days.size());
  for (std::size_t index = 0; index < days.size(); ++index) scenarios[index] = {days[index], costs[index]};
  odds.scatter.assign(scenarios.begin(),
                      scenarios.begin() + static_cast<std::ptrdiff_t>(std::min(kScatterPoints, scenarios.size())));
  odds.frontier = frontier_of(std::move(scenarios), confidence);
  return odds;
}

double joint_chance(const std::vector<double>& days, const std::vector<double>& costs, double most_days,
                    double most_cost) {
  double met = 0;
  for (std::size_t index = 0; index < days.size(); ++index)
    met += days[index] <= most_days && costs[index] <= most_cost ? 1 : 0;
  return met / static_cast<double>(days.size());
}

}  // namespace gantry

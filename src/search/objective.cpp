#include "search/objective.hpp"

#include <algorithm>
#include <numeric>

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

/// The mean of the order statistics around a quantile, which is far steadier than the one at it.
double smoothed_quantile(std::vector<int> samples, double quantile) {
  std::ranges::sort(samples);
  const double reach = std::min(quantile, 1 - quantile) / 2;
  const auto at = [&](double share) {
    return samples.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(samples.size()));
  };
  const auto end = at(quantile + reach) + 1;
  return std::reduce(at(quantile - reach), end, 0.0) / static_cast<double>(end - at(quantile - reach));
}

}  // namespace

Objective Objective::parse(const std::string& name) {
  if (name == "makespan") return {};
  if (name == "npv") return {0, 1};
  const double percent = name.starts_with('p') ? parse_number(name.substr(1)).value_or(0) : 0;
  if (percent <= 0 || percent >= 100) {
    throw InputError("--objective: " + quote(name) + " is not makespan, npv, pareto or a quantile such as p80");
  }
  return {1, 0, percent / 100};
}

std::vector<double> Objective::losses(const WeatherTables& weather, const kernels::Outcome& outcome,
                                      int scenarios) const {
  std::vector<double> values;
  for (std::ptrdiff_t policy = 0; policy < std::ssize(outcome.makespan_sums); ++policy) {
    double ticks = static_cast<double>(outcome.makespan_sums[policy]) / scenarios;
    if (quantile > 0) {
      const auto first = outcome.makespans.begin() + policy * scenarios;
      ticks = smoothed_quantile({first, first + scenarios}, quantile);
    }
    const double lateness = static_cast<double>(outcome.lateness_sums[policy]) / scenarios;
    values.push_back(loss(weather, ticks, static_cast<double>(outcome.npv_sums[policy]) / scenarios) +
                     lateness_weight(weather) * weather.days(lateness));
  }
  return values;
}

}  // namespace gantry

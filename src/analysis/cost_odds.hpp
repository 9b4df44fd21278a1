#pragma once

#include <vector>

#include "gantry/result.hpp"

namespace gantry {

/// The odds of the total cost, from each scenario's days and cost. The frontier is for `confidence`, a share.
CostOdds cost_odds(const std::vector<double>& days, const std::vector<double>& costs, std::optional<double> target,
                   double confidence);

/// The share of scenarios that meet both.
double joint_chance(const std::vector<double>& days, const std::vector<double>& costs, double most_days,
                    double most_cost);

}  // namespace gantry

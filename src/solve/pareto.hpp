#pragma once

#include <functional>

#include "gantry/result.hpp"
#include "search/objective.hpp"

namespace gantry {

inline constexpr int kParetoSearches = 5;

/// Searches for an objective, on one of `searches_left` equal shares of the remaining budget.
using PolicyFinder = std::function<std::optional<AssessedPlan>(const Objective& objective, int searches_left)>;

/// Zhou et al.'s five weightings of makespan against NPV. Returns the plans that no other beats in both, shortest
/// first.
std::vector<AssessedPlan> find_pareto_front(const PolicyFinder& find);

}  // namespace gantry

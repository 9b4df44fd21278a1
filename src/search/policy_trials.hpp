#pragma once

#include "search/search.hpp"

// How `auto` compares policies: on scenarios that are common to one comparison and never used again, so that a search
// cannot fit its sample.

namespace gantry {

/// Scenarios for each policy in one round of a search: whole vectors, and more of them in larger budgets.
int scenarios_per_round(const Search& search);

/// The objective's estimate for each policy.
std::vector<double> losses_on_new_scenarios(Search& search, std::vector<kernels::Policy> policies, int scenarios);

/// Tries a policy on start days across the window, its own among them, in heats that drop the worst. It spends about
/// this share of the budget, overwrites slot 0, and proposes and returns the best day.
int scan_start_days(Search& search, const BestPolicy& policy, double share);

}  // namespace gantry

#pragma once

#include "search/search.hpp"

// How `auto` compares policies: on scenarios that are common to one comparison and never used again, so that a search
// cannot fit its sample.

namespace gantry {

/// Scenarios for each policy in one round of a search: whole vectors, and more of them in larger budgets.
int scenarios_per_round(const Search& search);

/// The objective's estimate for each policy.
std::vector<double> losses_on_new_scenarios(Search& search, std::vector<kernels::Policy> policies, int scenarios);

/// Tries every list on start days across the window, for about this share of the budget. Proposes and returns the
/// best pair. The pool must have a slot for each list.
BestPolicy scan_start_days(Search& search, std::span<const Individual> lists, double share);

}  // namespace gantry

#pragma once

#include "search/search.hpp"

// How `auto` compares policies: on scenarios that are common to one comparison and never used again, so that a search
// cannot fit its sample.

namespace gantry {

/// The policies in one round of a search, and the scenarios for each.
struct Round {
  int policies;
  int scenarios;
  bool wide;  ///< Whether it has grown to fill a device, and there are few rounds.
};

/// For each policy in a round that is not wide: whole vectors, and more of them in larger budgets.
int usual_scenarios(const Search& search);

/// The simulations that a round needs in a budget of millions, so that it can fill a device.
double wide_round(double budget);

/// A round of `usual` simulations, or a wide one if that is more. Scenarios come in whole vectors.
Round plan_round(const Search& search, double usual, int fewest_policies);

/// The objective's estimate for each policy, after the sampling that makes them.
std::vector<double> losses_on_new_scenarios(Search& search, std::vector<kernels::Policy> policies, int scenarios,
                                            const Sampling& sampling = {});

/// Tries a policy on start days across the window, its own among them, in heats that drop the worst. It spends about
/// this share of the budget, overwrites slot 0, and proposes and returns the best day.
int scan_start_days(Search& search, const BestPolicy& policy, double share);

}  // namespace gantry

#pragma once

#include <vector>

#include "solve/decide/decision_budget.hpp"
#include "solve/decide/goal.hpp"
#include "solve/decide/response_variants.hpp"

namespace gantry {

/// What a search of the sets of responses leaves to be judged on new scenarios.
struct SearchedSets {
  std::vector<JudgedSet> front;       ///< Cheapest first. It is empty if nothing could be afforded.
  std::vector<JudgedSet> contenders;  ///< Those that suit the goal best, and those that only just miss it.
};

/// An EDA over the sets, in two heats. The first tries many sets on few common scenarios, or all sets if it can. The
/// second goes on from the best of those on many new scenarios, mostly near the goal. It stops at `until` of the
/// budget.
SearchedSets search_sets(ResponseVariants& variants, const ResponseRules& rules, const DecisionGoal& goal,
                         std::uint64_t seed, DecisionBudget& budget, double until);

}  // namespace gantry

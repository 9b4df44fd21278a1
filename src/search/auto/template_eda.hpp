#pragma once

#include "search/search.hpp"

namespace gantry {

/// Runs `auto`'s search for schedules until this share of the budget is spent. Returns its best left-justified
/// schedule, or failing that any that keeps the budgets.
std::optional<BestSchedule> search_schedules(Search& search, double share, int least_population = 0);

/// The size that its population starts at.
double usual_population(double budget, int activities);

/// The share that a search under weather should spend on that to choose modes, which is far cheaper than simulating.
double share_for_modes(const Search& search);

}  // namespace gantry

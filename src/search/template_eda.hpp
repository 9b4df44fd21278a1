#pragma once

#include "search/search.hpp"

namespace gantry {

/// Runs `auto`'s search for schedules until this share of the budget is spent.
void search_schedules(Search& search, double share);

}  // namespace gantry

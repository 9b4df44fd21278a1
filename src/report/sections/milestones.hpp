#pragma once

#include <string>

#include "gantry/project.hpp"
#include "gantry/result.hpp"

namespace gantry {

/// A table of the contract milestones, and a chooser for the odds of any milestone or branch. Empty without either.
std::string milestones_html(const Project& project, const Plan& plan, const Risk& risk);

/// All milestones, by their planned dates.
std::vector<const MilestoneOdds*> in_date_order(const std::vector<MilestoneOdds>& milestones);

/// The start-by, finish-by or fixed date of an activity, without its time; empty if it has none.
std::string required_date(const Activity& activity);

}  // namespace gantry

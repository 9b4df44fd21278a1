#pragma once

#include "model/project/network.hpp"

namespace gantry {

/// Throws `InputError` for an estimate, risk or driver that is out of range or names an unknown activity.
void check_risks(const ProjectData& data, const Network& network);

/// Whether the project has any estimate, risk or driver.
bool has_risks(const ProjectData& data);

/// The working days that are left of an activity's first mode.
double remaining_days(const ProjectData& data, const Network& network, const Activity& activity);

/// Whether its values rise, and suit its distribution.
bool is_sound_range(const ThreePoint& range);

/// Exact, but for `trigen` and `lognormal`.
double rough_mean(const ThreePoint& range);

/// Whether any group of its estimates is correlated.
bool has_correlation(const ProjectData& data);

/// Whether a risk or an estimate can still touch an activity: it is not finished, and has dates of its own.
bool has_work_left(const Activity& activity);

/// The same project with no estimate, risk or driver.
Project without_risks(const Project& project);

/// An activity's estimate as multiples of its duration.
ThreePoint estimate_factors(const ProjectData& data, const Network& network, const Activity& activity);

}  // namespace gantry

#pragma once

#include "model/project/network.hpp"

namespace gantry {

/// Throws `InputError` for an estimate, risk or driver that is out of range or names an unknown activity.
void check_risks(const ProjectData& data, const Network& network);

/// Whether the project has any estimate, risk or driver.
bool has_risks(const ProjectData& data);

/// An activity's estimate as multiples of its duration, so that 1 is most likely.
ThreePoint estimate_factors(const ProjectData& data, const Network& network, const Activity& activity);

}  // namespace gantry

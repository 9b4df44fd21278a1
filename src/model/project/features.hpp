#pragma once

#include "model/project/network.hpp"

namespace gantry {

/// Sets `timed_feature` and `dated`.
void find_features(const ProjectData& data, Network& network);

}  // namespace gantry

#pragma once

#include "kernels/common/timing_view.hpp"
#include "model/time/critical_path.hpp"

namespace gantry {

struct BlindLink {
  Bound bound;
  kernels::LinkRole role;
};

/// A project's links as a policy can follow them, without knowing the future. Activities count as in the input.
struct BlindNetwork {
  std::vector<std::vector<BlindLink>> links;
  std::vector<Minutes> releases;
  std::vector<std::vector<int>> started_first;  ///< What must have started before an activity can.
};

/// A negative lag or a link to a finish becomes a lead from the predecessor's start. Where the critical-path dates have
/// the successor start first, it counts instead from the last activity on the way to the predecessor that is planned to
/// start early enough. Either way, a scenario that goes as planned gives those dates.
BlindNetwork make_blind(const Timeline& timeline, const CriticalPath& path);

}  // namespace gantry

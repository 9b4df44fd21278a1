#pragma once

#include "kernels/common/project_view.hpp"

namespace gantry {

int critical_path(const kernels::ProjectView& project);

/// The best of the critical path, each resource's work, and sets of activities of which no two can overlap.
int makespan_bound(const kernels::ProjectView& project);

}  // namespace gantry

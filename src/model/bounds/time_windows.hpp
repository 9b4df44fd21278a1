#pragma once

#include <cstdint>

#include "kernels/common/project_view.hpp"

namespace gantry {

/// Raises a lower bound on a plain project's makespan by refuting one length after another: each gives every activity a
/// window of time, and the resources narrow those until one is empty. It takes about `steps` simple operations at most,
/// and so repeats exactly. Modes are relaxed to their least durations and demands.
int destructive_bound(const kernels::ProjectView& project, int bound, std::int64_t steps);

}  // namespace gantry

#pragma once

#include <span>
#include <vector>

#include "kernels/evaluator.hpp"

namespace gantry {

/// For each activity, the share of the outcome's scenarios in which it lies on a chain that sets the finish. A chain
/// runs through links, through waits for resources, and in an `order` policy through the list. The outcome must hold
/// the times of one policy.
std::vector<double> find_criticality(const kernels::ProjectView& project, const kernels::Individual& policy,
                                     bool priority, const kernels::Outcome& outcome);

}  // namespace gantry

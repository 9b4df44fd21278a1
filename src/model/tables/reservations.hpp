#pragma once

#include "model/tables/calendar_tables.hpp"
#include "model/tables/tables.hpp"
#include "model/time/critical_path.hpp"

namespace gantry {

/// Capacity that is gone for good returns at this tick, so that every pass ends. A schedule that reaches it is no plan.
inline constexpr int kStranded = 1 << 29;

/// `TimingView::reserved`: the capacity that is absent at times, and what work with fixed dates takes.
std::vector<std::uint32_t> reserved_profile(const Project& project, const ProjectTables& tables,
                                            const CriticalPath& path, const TimeAxis& axis);

/// `TimingView::capacity_changes`. A resource that ends with less than some activity needs gets that much back a year
/// later, so that a scenario that runs late pays dearly but ends.
std::vector<kernels::CapacityChange> capacity_changes(const Project& project, const ProjectTables& tables,
                                                      const TimeAxis& axis);

}  // namespace gantry

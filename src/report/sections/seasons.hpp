#pragma once

#include <map>
#include <string>
#include <vector>

namespace gantry {

/// Every other month, for an axis of days of the year.
std::vector<std::pair<double, std::string>> month_ticks();

/// From each class's chance that a day of the year is workable; empty without classes.
std::string workable_chart(const std::map<std::string, std::vector<double>>& classes);

}  // namespace gantry

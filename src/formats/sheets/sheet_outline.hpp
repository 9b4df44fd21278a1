#pragma once

#include "formats/sheets/sheet_times.hpp"

namespace gantry {

/// The outline level of each of the grid's task rows: from a column of levels or of outline numbers, or else from
/// indents. In a flat sheet all are equal.
std::vector<int> outline_levels(const SheetGrid& grid, const SheetTimes& times);

}  // namespace gantry

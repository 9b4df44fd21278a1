#pragma once

#include <optional>
#include <vector>

#include "formats/sheets/sheet_columns.hpp"
#include "text/csv.hpp"

namespace gantry {

// What the cells of a task sheet show that its headings do not.

/// The role that a column's cells settle, if they do: a column of link types under any heading, or one of words under a
/// heading that suggests progress.
std::optional<ColumnRole> role_by_values(ColumnRole by_heading, int column, const std::vector<Row>& tasks);

/// Gives ranges of durations the columns that the reader expects. It splits cells such as "(2, 3, 6)" and "2 to 6", and
/// gives a range with no likely value its middle and a uniform distribution. Returns whether it changed anything.
bool spell_out_ranges(const std::vector<ColumnRole>& roles, Row& header, std::vector<Row>& tasks);

}  // namespace gantry

#pragma once

#include <span>
#include <string>
#include <vector>

#include "formats/sheets/sheet_links.hpp"
#include "formats/sheets/sheet_resources.hpp"

namespace gantry {

/// A row of a sheet, and the task that it belongs to.
struct TaskRow {
  const Row* row;
  int task;
};

/// Looks at the columns that play no part in the plan, and names them in one note. Throws `InputError` for a column
/// that looks like links, and, naming them all, for those that look like resources without a capacity.
void review_unused_columns(const SheetGrid& grid, const SheetResources& resources, const SheetLinks& links,
                           const std::vector<OutlineRow>& tasks, std::span<const TaskRow> rows,
                           std::vector<std::string>& notes);

}  // namespace gantry

#include "formats/sheets/sheet_outline.hpp"

#include <algorithm>

namespace gantry {
namespace {

/// A row lies below each open row whose number begins its own, as 2.1 does 2.1.3.
std::vector<int> levels_by_numbers(const SheetGrid& grid, int column) {
  std::vector<int> levels;
  std::vector<std::string> open;
  for (const Row& row : grid.tasks) {
    std::string number = row[column];
    if (number.ends_with(".0")) number.pop_back();
    if (!number.ends_with('.')) number += '.';
    if (number == "." && !levels.empty()) {
      levels.push_back(levels.back());
      continue;
    }
    while (!open.empty() && (number == open.back() || !number.starts_with(open.back()))) open.pop_back();
    open.push_back(number);
    levels.push_back(static_cast<int>(open.size()));
  }
  return levels;
}

std::vector<int> levels_by_indents(const SheetGrid& grid, int column) {
  std::vector<int> levels;
  // One space is more likely a slip than an indent.
  for (const Row& row : grid.tasks)
    levels.push_back(row[column].empty() ? (levels.empty() ? 0 : levels.back()) : row.indents[column] / 2);
  return levels;
}

/// Whether there are summaries, and each has no duration or, if that is allowed, one no shorter than its tasks'.
bool summaries_fit(const SheetGrid& grid, const SheetTimes& times, const std::vector<int>& levels,
                   bool may_have_duration) {
  const Duration unit = times.unit_of(grid.column(ColumnRole::duration));
  const auto days = [&](std::size_t row) {
    return times.parse_length(grid.cell(grid.tasks[row], ColumnRole::duration), unit);
  };
  bool any = false;
  for (std::size_t row = 0; row + 1 < levels.size(); ++row) {
    if (levels[row + 1] <= levels[row]) continue;
    any = true;
    if (!days(row)) continue;
    if (!may_have_duration || days(row)->amount < days(row + 1).value_or(Duration{}).amount) return false;
  }
  return any && levels.front() == std::ranges::min(levels);
}

}  // namespace

std::vector<int> outline_levels(const SheetGrid& grid, const SheetTimes& times) {
  if (const int column = grid.column(ColumnRole::outline_level); column >= 0) {
    std::vector<int> levels;
    for (const Row& row : grid.tasks) {
      const bool is_given = SheetNumbers::is_number(row[column]) || levels.empty();
      levels.push_back(is_given ? static_cast<int>(std::clamp(parse_number(row[column]).value_or(1), 0.0, 1e6))
                                : levels.back());
    }
    // "Level" alone may be a storey, and then its rows do not fit together as summaries.
    if (!is_one_of(squash_accents(grid.header[column]), "level ebene niveau nivel") ||
        summaries_fit(grid, times, levels, true))
      return levels;
    grid.tally.add("a column of levels that is no outline plays no part", grid.header[column]);
  }
  if (const int column = grid.column(ColumnRole::outline_number); column >= 0) {
    std::vector<int> levels = levels_by_numbers(grid, column);
    if (summaries_fit(grid, times, levels, true)) return levels;
  }
  for (const ColumnRole role : {ColumnRole::name, ColumnRole::id}) {
    std::vector<int> levels = levels_by_indents(grid, grid.column(role));
    const bool is_padded_number =
        role == ColumnRole::id && !grid.tasks.empty() && SheetNumbers::is_number(grid.cell(grid.tasks.back(), role));
    if (!is_padded_number && summaries_fit(grid, times, levels, true)) return levels;
  }
  std::vector<int> levels = levels_by_numbers(grid, grid.column(ColumnRole::id));
  return summaries_fit(grid, times, levels, false) ? levels : std::vector<int>(levels.size(), 1);
}

}  // namespace gantry

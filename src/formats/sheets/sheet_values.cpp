#include "formats/sheets/sheet_values.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "formats/durations.hpp"
#include "formats/sheets/sheet_grid.hpp"
#include "formats/sheets/sheet_links.hpp"
#include "formats/sheets/sheet_times.hpp"

namespace gantry {
namespace {

/// The two or three rising numbers in a cell; nothing for any other, and for "2,5", which may be one number.
std::vector<double> range_in(std::string cell) {
  if (parse_duration(cell) && cell.find(", ") == std::string::npos) return {};
  for (const std::string_view dash : {"..", "–", " to "}) {
    cell = replaced(cell, dash, "-");
  }
  const std::vector<std::string_view> parts =
      split(cell, cell.find_first_of("-/;") == std::string::npos ? "()[]{}," : "()[]{}-/;");
  // "1/2" is a fraction, and "2027-3-5" a date.
  if (parts.size() < 2 || parts.size() > 3 || (parts.size() == 2 && cell.find('/') != std::string::npos)) return {};
  std::vector<double> values;
  for (const std::string_view part : parts) {
    const std::optional<Duration> length = parse_duration(part);
    if (!length || length->unit != TimeUnit::days) return {};
    values.push_back(length->amount);
  }
  return std::ranges::is_sorted(values) ? values : std::vector<double>();
}

}  // namespace

std::optional<ColumnRole> role_by_values(ColumnRole by_heading, int column, const std::vector<Row>& tasks) {
  const auto all_filled_cells = [&](const auto& passes) {
    const auto is_blank = [&](const Row& row) { return is_blank_cell(row[column]); };
    return !std::ranges::all_of(tasks, is_blank) &&
           std::ranges::all_of(tasks, [&](const Row& row) { return is_blank(row) || passes(row[column]); });
  };
  // Two letters in another language might be anything, so only the English codes and whole words count.
  const auto is_link_type = [](std::string_view entry) {
    return parse_link_type(entry) && (entry.size() > 2 || is_one_of(lower(entry), "fs ss ff sf"));
  };
  const auto holds_link_types = [&](const std::string& cell) {
    return std::ranges::all_of(split(cell, ",;|\n"), is_link_type);
  };
  const auto is_word = [](const std::string& cell) { return !SheetNumbers::is_number(cell) && !parse_yes_or_no(cell); };
  if (by_heading == ColumnRole::other && all_filled_cells(holds_link_types)) return ColumnRole::link_type;
  if (by_heading == ColumnRole::percent_complete && all_filled_cells(is_word)) return ColumnRole::other;
  return std::nullopt;
}

bool spell_out_ranges(const std::vector<ColumnRole>& roles, Row& header, std::vector<Row>& tasks) {
  const std::size_t width = header.cells.size();
  const auto known = [&](ColumnRole role) {
    return static_cast<std::size_t>(std::ranges::find(roles, role) - roles.begin());
  };
  const auto range_of = [&](const Row& row) { return range_in(row[static_cast<int>(known(ColumnRole::duration))]); };
  const bool lacks_duration = known(ColumnRole::duration) == width;
  if (!lacks_duration && std::ranges::all_of(tasks, [&](const Row& row) { return range_of(row).empty(); }))
    return false;

  // A new column takes the unit of that which it comes from.
  const std::string source = header.cells[known(lacks_duration ? ColumnRole::least : ColumnRole::duration)];
  const std::string unit = source.substr(without_unit(source).size());
  const auto column_for = [&](ColumnRole role, const std::string& heading) {
    if (known(role) < width) return known(role);
    header.cells.push_back(heading);
    return header.cells.size() - 1;
  };
  const std::size_t duration = column_for(ColumnRole::duration, "Duration" + unit);
  const std::size_t least = column_for(ColumnRole::least, "Min");
  const std::size_t greatest = column_for(ColumnRole::greatest, "Max");
  const std::size_t distribution = column_for(ColumnRole::distribution, "Distribution");
  for (Row& row : tasks) {
    const std::vector<double> range = range_of(row);
    row.cells.resize(header.cells.size());
    row.indents.resize(header.cells.size());
    if (!range.empty()) {
      row.cells[least] = fmt::to_string(range.front());
      row.cells[greatest] = fmt::to_string(range.back());
      row.cells[duration] = range.size() == 3 ? fmt::to_string(range[1]) : "";
    }
    const auto low = parse_duration(row.cells[least]);
    const auto high = parse_duration(row.cells[greatest]);
    if (!row.cells[duration].empty() || !low || !high || low->unit != high->unit) continue;
    const Duration middle{(low->amount + high->amount) / 2, low->unit, low->elapsed};
    row.cells[duration] = middle.unit == TimeUnit::days ? fmt::to_string(middle.amount) : format_duration(middle);
    if (row.cells[distribution].empty()) row.cells[distribution] = "uniform";
  }
  return true;
}

}  // namespace gantry

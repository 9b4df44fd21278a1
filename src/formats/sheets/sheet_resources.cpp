#include "formats/sheets/sheet_resources.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/project/limits.hpp"

namespace gantry {
namespace {

/// Splits at separators outside brackets, since "Sand[1,5 t]" is one name.
std::vector<std::string_view> resource_entries(std::string_view cell) {
  std::vector<std::string_view> entries;
  const std::string_view separators = cell.find(';') == std::string_view::npos ? ",\n" : ";\n";
  bool in_brackets = false;
  for (std::size_t at = 0, first = 0; at <= cell.size(); ++at) {
    if (at < cell.size()) in_brackets = cell[at] == '[' || (in_brackets && cell[at] != ']');
    if (at < cell.size() && (in_brackets || separators.find(cell[at]) == std::string_view::npos)) continue;
    if (const std::string_view entry = trim(cell.substr(first, at - first)); !entry.empty()) entries.push_back(entry);
    first = at + 1;
  }
  return entries;
}

}  // namespace

SheetResources::SheetResources(const SheetGrid& grid, ProjectData& data) : grid_(grid) {
  std::map<RowLabel, const Row*> rows;
  for (const Row& row : grid.settings) {
    const RowLabel label = grid.label_of(row);
    if (label != RowLabel::capacity && label != RowLabel::budget && label != RowLabel::renewable) continue;
    if (!rows.emplace(label, &row).second)
      grid.text.fail(row.line, "the row " + quote(filled_cells(row).front()) + " is repeated");
  }
  for (int index = 0; index < std::ssize(grid.roles); ++index) {
    const auto resource = grid.roles[index] == ColumnRole::other ? resource_in(index, rows) : std::nullopt;
    if (!resource) continue;
    data.resources.push_back(*resource);
    columns_.push_back(index);
  }
}

std::optional<Resource> SheetResources::resource_in(int index, const std::map<RowLabel, const Row*>& rows) const {
  std::optional<Resource> resource;
  if (const auto capacity = grid_.capacity_option(grid_.header[index])) resource = {grid_.header[index], *capacity};
  for (const auto& [label, row] : rows) {
    const std::string& cell = (*row)[index];
    if (cell.empty() || label_of_row(cell) == label) continue;
    if (label != RowLabel::renewable) {
      resource = {grid_.header[index], grid_.numbers.count(cell, row->line, grid_.column_name(index), limits::kAmount),
                  label == RowLabel::capacity};
    } else if (resource) {
      resource->renewable = grid_.says_yes(*row, index);
    }
  }
  return resource;
}

std::map<std::string, int> SheetResources::demands(const Row& row) const {
  std::map<std::string, int> amounts;
  for (const int index : columns_) {
    if (row[index].empty()) continue;
    const auto mark = parse_yes_or_no(row[index]);
    amounts[grid_.header[index]] =
        mark && !SheetNumbers::is_number(row[index])
            ? static_cast<int>(*mark)
            : grid_.numbers.count(row[index], row.line, grid_.column_name(index), limits::kAmount);
  }
  return amounts;
}

void SheetResources::assign_names(const Row& row, std::size_t activity, std::size_t mode) {
  const std::string& cell = grid_.cell(row, ColumnRole::resource_names);
  if (cell == "0" || cell == "-" || is_one_of(lower(cell), "none n/a na")) return;
  if (SheetNumbers::is_number(cell)) {
    grid_.text.fail(row.line,
                    grid_.column_name(grid_.column(ColumnRole::resource_names)) +
                        " holds numbers but has no capacity; add a row 'Capacity', or pass --capacity NAME=N");
  }
  for (const std::string_view entry : resource_entries(cell)) {
    const std::size_t bracket = entry.ends_with(']') ? entry.rfind('[') : std::string_view::npos;
    const std::string name(trim(entry.substr(0, bracket)));
    const std::string_view amount =
        bracket == std::string_view::npos ? "1" : entry.substr(bracket + 1, entry.size() - bracket - 2);
    if (!SheetNumbers::is_number(amount)) {
      grid_.tally.add("materials and cost resources limit nothing", entry);
      continue;
    }
    named_.try_emplace(lower(name), Named{name})
        .first->second.assignments.push_back(
            {activity, mode, grid_.numbers.number(amount, row.line, "the units of " + quote(name))});
  }
}

void SheetResources::add_named(ProjectData& data) {
  ResourceBook book;
  for (const auto& [key, named] : named_) {
    const double capacity = std::max(1.0, std::ceil(std::ranges::max(named.assignments, {}, &Assignment::units).units));
    const int pool = book.add({named.id, "", {{"", capacity}}});
    for (const auto& [activity, mode, units] : named.assignments) book.assign(pool, activity, mode, units);
    if (!grid_.capacity_option(named.id)) {
      grid_.tally.add(
          "named resources were given one unit, or the most that one task needs; --capacity NAME=N gives more",
          named.id);
    }
  }
  book.write_to(data);
}

}  // namespace gantry

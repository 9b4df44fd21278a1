#pragma once

#include <map>
#include <optional>

#include "formats/sheets/sheet_columns.hpp"
#include "formats/sheets/sheet_numbers.hpp"
#include "formats/tally.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// The delimiter under which some row near the top passes the test.
std::optional<char> find_delimiter(const Text& text, bool (*is_header)(const Row&));
bool has_heading(const Row& row, ColumnRole role);
bool is_task_header(const Row& row);

/// A task sheet with its rows sorted into tasks and settings, and a role for each column.
class SheetGrid {
 public:
  /// Throws `InputError`.
  SheetGrid(const Text& sheet, const ProjectOverrides& given, Tally& noted);

  [[nodiscard]] int column(ColumnRole role) const { return columns_.contains(role) ? columns_.at(role).front() : -1; }
  /// Only links may stand in several columns.
  [[nodiscard]] std::vector<int> columns(ColumnRole role) const {
    return columns_.contains(role) ? columns_.at(role) : std::vector<int>();
  }
  [[nodiscard]] const std::string& cell(const Row& row, ColumnRole role) const { return row[column(role)]; }
  [[nodiscard]] std::string column_name(int index) const { return "column " + quote(header[index]); }
  /// The label stands first in the row, or where a task has its id or name.
  [[nodiscard]] RowLabel label_of(const Row& row) const;
  [[nodiscard]] std::optional<int> capacity_option(const std::string& heading) const;
  [[nodiscard]] bool is_ignored(int index) const;
  /// Throws for a cell that is neither yes nor no.
  [[nodiscard]] bool says_yes(const Row& row, int index) const;

  const Text& text;
  const ProjectOverrides& overrides;
  Tally& tally;
  char delimiter;
  SheetNumbers numbers;
  std::string title;
  Row header, units;
  std::vector<ColumnRole> roles;
  std::vector<Row> settings, tasks;

 private:
  [[nodiscard]] bool holds_units(const Row& row) const;
  void sort_rows();
  void assign_roles();
  [[nodiscard]] bool has_capacity(int index) const;
  [[nodiscard]] bool is_setting(const Row& row) const;
  [[nodiscard]] bool is_total(const Row& row) const;
  void require_whole(const Row& row) const;

  std::map<ColumnRole, std::vector<int>> columns_;
};

std::vector<std::string> filled_cells(Row row);
/// Yes or no in any of the four languages; nothing for other text.
std::optional<bool> parse_yes_or_no(std::string_view cell);

}  // namespace gantry

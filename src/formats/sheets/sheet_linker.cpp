#include "formats/sheets/sheet_linker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/durations.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

bool is_link_header(const Row& row) {
  return has_heading(row, ColumnRole::predecessors) && has_heading(row, ColumnRole::successors) && !is_task_header(row);
}

LinkType link_type_in(const Text& sheet, const Row& row, std::string_view text) {
  const auto type = parse_link_type(text);
  if (!type) sheet.fail(row.line, quote(text) + " is no type of link: FS, SS, FF or SF");
  return *type;
}

}  // namespace

Duration SheetLinker::lag_in(const Text& sheet, const Row& row, std::string_view text, const Duration& unit) const {
  const auto lag = times_.parse_length(text, unit);
  if (!lag) sheet.fail(row.line, quote(text) + " is not a lag such as 2 or '-4h'");
  return *lag;
}

/// A column of types or lags may have one entry for each link, or one for all.
void SheetLinker::apply_terms(const Row& row, std::size_t position, std::size_t count, Link& link) const {
  const auto entry = [&](ColumnRole role) {
    const std::vector<std::string_view> entries = split(grid_.cell(row, role), count == 1 ? "\n" : ",;|\n");
    if (entries.size() > 1 && entries.size() != count) {
      grid_.text.fail(row.line, fmt::format("{} has {} entries for {} links", grid_.column_name(grid_.column(role)),
                                            entries.size(), count));
    }
    const std::string_view text = entries.empty() ? "" : entries[std::min(position, entries.size() - 1)];
    return is_blank_cell(text) ? "" : text;
  };
  if (const std::string_view text = entry(ColumnRole::link_type); !text.empty())
    link.type = link_type_in(grid_.text, row, text);
  if (const std::string_view text = entry(ColumnRole::lag); !text.empty() && link.lag.amount == 0) {
    link.lag = lag_in(grid_.text, row, text, times_.unit_of(grid_.column(ColumnRole::lag)));
  }
}

void SheetLinker::read_row(const Row& row, int task) {
  for (const ColumnRole role : {ColumnRole::predecessors, ColumnRole::successors}) {
    const bool backward = role == ColumnRole::predecessors;
    for (const int column : grid_.columns(role)) {
      if (row[column].empty()) continue;
      SheetLinks::Reading reading = names_.read(row[column], times_.unit_of(grid_.column(ColumnRole::duration)));
      if (!reading.unknown.empty())
        grid_.text.fail(row.line,
                        fmt::format("unknown {} {}", backward ? "predecessor" : "successor", quote(reading.unknown)));
      for (std::size_t position = 0; position < reading.links.size(); ++position) {
        auto& [other, link] = reading.links[position];
        if (backward || grid_.column(ColumnRole::predecessors) < 0)
          apply_terms(row, position, reading.links.size(), link);
        if (backward) {
          by_predecessors_.push_back({other, task, link});
        } else {
          by_successors_.push_back({task, other, link});
        }
      }
    }
  }
}

void SheetLinker::read_sheet(const Text& sheet) {
  CsvReader reader(sheet, ',');
  Row header;
  if (find_delimiter(sheet, is_link_header) != ',') {
    return grid_.tally.add("other sheets of the workbook were not read; --sheet chooses the one with the tasks",
                           sheet.origin.substr(sheet.origin.rfind("sheet ") + 6));
  }
  while (reader.next(header) && !is_link_header(header)) continue;
  std::map<ColumnRole, int> columns{{ColumnRole::link_type, -1}, {ColumnRole::lag, -1}};
  for (int index = static_cast<int>(header.cells.size()) - 1; index >= 0; --index)
    columns[meaning_of_heading(header[index]).role] = index;
  const std::string& lag_heading = header[columns[ColumnRole::lag]];
  const Duration unit = parse_time_unit(lag_heading.substr(without_unit(lag_heading).size())).value_or(Duration{1});
  for (Row row; reader.next(row);) {
    const auto task = [&](ColumnRole role) {
      const int index = names_.find(row[columns[role]]);
      if (index < 0) sheet.fail(row.line, "unknown task " + quote(row[columns[role]]));
      return index;
    };
    Link link;
    if (const std::string& type = row[columns[ColumnRole::link_type]]; !type.empty())
      link.type = link_type_in(sheet, row, type);
    if (const std::string& lag = row[columns[ColumnRole::lag]]; !lag.empty()) link.lag = lag_in(sheet, row, lag, unit);
    by_sheets_.push_back({task(ColumnRole::predecessors), task(ColumnRole::successors), link});
  }
}

bool SheetLinker::finish() {
  std::set<std::pair<int, int>> linked;
  for (std::vector<Found>* source : {&by_sheets_, &by_predecessors_, &by_successors_}) {
    std::erase_if(*source, [&](const Found& found) { return linked.contains({found.before, found.after}); });
    for (auto& [before, after, link] : *source) {
      linked.emplace(before, after);
      link.id = tasks_[before].activity.id;
      add_link(tasks_[after].activity, std::move(link));
    }
  }
  return !linked.empty();
}

}  // namespace gantry

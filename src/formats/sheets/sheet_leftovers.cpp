#include "formats/sheets/sheet_leftovers.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gantry {
namespace {

/// What the filled cells of a column hold.
struct Contents {
  const Row* first = nullptr;
  int filled = 0, numbers = 0, marks = 0;
  int links = 0;          ///< Cells that name another task.
  int summary_links = 0;  ///< Of those, the ones that name a summary, as a column of parents does.
};

Contents contents_of(int column, const SheetLinks& links, const std::vector<OutlineRow>& tasks,
                     std::span<const TaskRow> rows) {
  Contents contents;
  for (const auto& [row, task] : rows) {
    const std::string& value = (*row)[column];
    if (is_blank_cell(value) || is_one_of(squash(value), "0 0d 0days")) continue;
    if (contents.filled++ == 0) contents.first = row;
    contents.numbers += SheetNumbers::is_number(value) ? 1 : 0;
    contents.marks += lower(value) == "x" || value == "✓" || value == "✔" ? 1 : 0;
    const SheetLinks::Reading reading = links.read(value, {1});
    if (reading.links.empty() || reading.links.front().first == task) continue;
    ++contents.links;
    const auto other = static_cast<std::size_t>(reading.links.front().first);
    contents.summary_links += other + 1 < tasks.size() && tasks[other + 1].level > tasks[other].level ? 1 : 0;
  }
  return contents;
}

/// Such as "R1" or "Resource 2".
bool is_headed_as_a_resource(const std::string& heading) {
  const std::string word = squash_accents(without_unit(heading));
  const std::size_t digits = word.find_first_of(kDigits);
  return digits != std::string::npos && is_one_of(word.substr(0, digits), "r res resource ressource recurso");
}

}  // namespace

void review_unused_columns(const SheetGrid& grid, const SheetResources& resources, const SheetLinks& links,
                           const std::vector<OutlineRow>& tasks, std::span<const TaskRow> rows,
                           std::vector<std::string>& notes) {
  const bool has_links = grid.column(ColumnRole::predecessors) >= 0 || grid.column(ColumnRole::successors) >= 0;
  std::vector<std::string> unused;
  std::vector<std::string> doubtful;
  int first_doubt = 0;
  bool has_numbers = false;
  for (int column = 0; column < std::ssize(grid.roles); ++column) {
    if (grid.roles[column] < ColumnRole::remark || resources.has_column(column)) continue;
    const Contents contents = contents_of(column, links, tasks, rows);
    if (contents.filled == 0) continue;
    unused.push_back(grid.header[column]);
    if (grid.roles[column] == ColumnRole::remark) continue;

    // Beside a column of links, small numbers name tasks only by chance.
    const bool are_numbers = contents.numbers == contents.filled;
    const bool looks_like_links =
        are_numbers ? !has_links && contents.links == contents.filled : 2 * contents.links > contents.filled;
    if (looks_like_links && !(has_links && contents.summary_links > 0) &&
        !is_headed_as_a_resource(grid.header[column])) {
      grid.text.fail(contents.first->line, fmt::format("{} looks like links, but its heading is unknown; call it "
                                                       "'Predecessors' or 'Successors', or pass --ignore-column",
                                                       grid.column_name(column)));
    }
    has_numbers = has_numbers || contents.numbers > 0;
    const bool may_be_demands =
        contents.numbers > 0 && (resources.has_columns() || is_headed_as_a_resource(grid.header[column]));
    if (!may_be_demands && contents.marks < contents.filled) continue;
    doubtful.push_back(grid.column_name(column));
    if (first_doubt == 0) first_doubt = contents.first->line;
  }
  if (!doubtful.empty()) {
    grid.text.fail(
        first_doubt,
        fmt::format("{} {} no capacity; add a row 'Capacity', or pass --capacity NAME=N or --ignore-column NAME",
                    fmt::join(doubtful, ", "),
                    doubtful.size() == 1 ? "looks like a resource but has" : "look like resources but have"));
  }
  if (unused.empty()) return;
  notes.push_back(
      fmt::format("{}: these columns play no part in the plan: {}.{}", grid.text.origin, quote_some(unused),
                  has_numbers ? " If one is a resource, a row 'Capacity' or --capacity NAME=N makes it bind." : ""));
}

}  // namespace gantry

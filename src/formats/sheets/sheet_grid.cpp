#include "formats/sheets/sheet_grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/durations.hpp"
#include "formats/sheets/sheet_values.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

constexpr std::size_t kRowsAboveHeader = 100;

char task_delimiter(const Text& text) {
  const auto delimiter = find_delimiter(text, is_task_header);
  if (!delimiter) text.fail(1, "no header row was found; it needs the columns 'id' (or 'name') and 'duration'");
  return *delimiter;
}

}  // namespace

std::optional<char> find_delimiter(const Text& text, bool (*is_header)(const Row&)) {
  for (const char delimiter : {',', ';', '\t', '|'}) {
    if (std::ranges::any_of(CsvReader(text, delimiter).sample(kRowsAboveHeader), is_header)) return delimiter;
  }
  return std::nullopt;
}

bool has_heading(const Row& row, ColumnRole role) {
  return std::ranges::any_of(row.cells, [&](const std::string& cell) { return meaning_of_heading(cell).role == role; });
}

bool is_task_header(const Row& row) {
  const bool has_range = has_heading(row, ColumnRole::least) && has_heading(row, ColumnRole::greatest);
  return (has_heading(row, ColumnRole::duration) || has_range) &&
         (has_heading(row, ColumnRole::id) || has_heading(row, ColumnRole::name));
}

std::vector<std::string> filled_cells(Row row) {
  std::erase(row.cells, "");
  return row.cells;
}

std::optional<bool> parse_yes_or_no(std::string_view cell) {
  const std::string word = squash_accents(cell);
  if (is_one_of(word, "yes y true 1 x ja wahr oui vrai si verdadero") || cell == "✓" || cell == "✔") return true;
  if (is_one_of(word, "no n false 0 nein falsch non faux falso")) return false;
  return std::nullopt;
}

SheetGrid::SheetGrid(const Text& sheet, const ProjectOverrides& given, Tally& noted)
    : text(sheet), overrides(given), tally(noted), delimiter(task_delimiter(sheet)), numbers(sheet, delimiter) {
  sort_rows();
  // Only now is it known which columns have a capacity.
  assign_roles();
  if (!tasks.empty()) require_whole(tasks.back());
  if (!tasks.empty() && spell_out_ranges(roles, header, tasks)) {
    tally.add("ranges of durations were read as estimates, uniform ones where they give no likely value",
              fmt::format("line {}", tasks.front().line));
    assign_roles();
  }
  std::vector<Row> kept;
  for (const Row& row : tasks) {
    if (is_total(row)) {
      tally.add("rows of totals were left out", fmt::format("line {}", row.line));
      continue;
    }
    for (const ColumnRole role : {ColumnRole::fixed_cost, ColumnRole::daily_cost}) numbers.learn_from(cell(row, role));
    kept.push_back(row);
  }
  tasks = std::move(kept);
  for (const Row& row : settings) numbers.learn_from(filled_cells(row).back());
}

RowLabel SheetGrid::label_of(const Row& row) const {
  const std::string& first = *std::ranges::find_if_not(row.cells, &std::string::empty);
  for (const std::string* label : {&first, &cell(row, ColumnRole::id), &cell(row, ColumnRole::name)}) {
    if (const RowLabel found = label_of_row(*label); found != RowLabel::none) return found;
  }
  return RowLabel::none;
}

std::optional<int> SheetGrid::capacity_option(const std::string& heading) const {
  for (const auto& [id, capacity] : overrides.capacities) {
    if (lower(id) == lower(heading)) return capacity;
  }
  return std::nullopt;
}

bool SheetGrid::is_ignored(int index) const {
  return std::ranges::count(overrides.ignored_columns, squash(header[index]), squash) > 0;
}

bool SheetGrid::says_yes(const Row& row, int index) const {
  const auto answer = parse_yes_or_no(row[index]);
  if (!answer) text.fail(row.line, fmt::format("{}: {} is neither yes nor no", column_name(index), quote(row[index])));
  return *answer;
}

bool SheetGrid::holds_units(const Row& row) const {
  const std::string& length = cell(row, ColumnRole::duration);
  if (has_digit(length)) return false;
  if (parse_time_unit(length) || (length.starts_with('(') && length.ends_with(')'))) return true;
  // Units for other columns alone, such as a currency.
  const bool is_named = !squash(cell(row, ColumnRole::id)).empty() || !squash(cell(row, ColumnRole::name)).empty();
  return units.cells.empty() && squash(length).empty() && !is_named && std::ranges::none_of(row.cells, has_digit);
}

void SheetGrid::sort_rows() {
  CsvReader reader(text, delimiter);
  for (Row row; reader.next(row);) {
    if (row[0].starts_with("```")) continue;
    const bool has_header = !header.cells.empty();
    const std::string& length = cell(row, ColumnRole::duration);
    // Primavera writes the names of its fields, and below them their captions.
    if (tasks.empty() && !has_digit(length) && is_task_header(row)) {
      header = row;
      assign_roles();
    } else if (label_of(row) != RowLabel::none && (!has_header || is_setting(row))) {
      settings.push_back(row);
    } else if (!has_header) {
      if (title.empty() && !row[0].starts_with("sep=")) title = filled_cells(row).front();
    } else if (tasks.empty() && holds_units(row)) {
      units = row;
      if (squash(length).empty())
        tally.add("a row below the headings with no id, name or duration was read as units",
                  fmt::format("line {}", row.line));
    } else if (row.cells == header.cells) {
      continue;  // Repeated at the top of a page.
    } else if (!tasks.empty() && !row[0].empty() && row[0] == header[0] && row[1] == header[1] && !has_digit(length)) {
      // GanttProject lists its resources below its tasks.
      return tally.add("a second table below the tasks was left out", fmt::format("line {}", row.line));
    } else {
      if (tasks.size() > std::size_t{limits::kActivities} * 10) text.fail(row.line, "the sheet has too many rows");
      if (std::any_of(row.cells.begin() + std::min(std::ssize(header.cells), std::ssize(row.cells)), row.cells.end(),
                      [](const std::string& extra) { return !extra.empty(); })) {
        text.fail(row.line, "the row has more cells than the header; a list of predecessors may need quotes");
      }
      tasks.push_back(row);
    }
  }
}

/// A task may well be called "Payment", but then it has a duration beside its name, or an id before it.
bool SheetGrid::is_setting(const Row& row) const {
  const RowLabel label = label_of(row);
  if (label == RowLabel::discount_rate) return true;
  if (parse_duration(cell(row, ColumnRole::duration))) return false;
  const std::string& id = cell(row, ColumnRole::id);
  const bool may_be_task = label == RowLabel::payment || label == RowLabel::budget;
  return !may_be_task || id.empty() || label_of_row(id) != RowLabel::none || label_of_row(row[0]) != RowLabel::none;
}

bool SheetGrid::is_total(const Row& row) const {
  constexpr std::string_view kTotals =
      "total totals subtotal grandtotal sum summe gesamt gesamtsumme zwischensumme totaux soustotal totalgeneral suma "
      "totales";
  const auto says_total = [&](ColumnRole role) { return is_one_of(squash_accents(cell(row, role)), kTotals); };
  const bool is_labelled =
      says_total(ColumnRole::id) || (says_total(ColumnRole::name) && cell(row, ColumnRole::id).empty());
  // A sum may have been drawn across every column of numbers, the links among them.
  const std::string& links = cell(row, ColumnRole::predecessors);
  const bool is_unlinked = links.empty() || (SheetNumbers::is_number(links) &&
                                             !SheetNumbers::is_number(cell(tasks.front(), ColumnRole::name)) &&
                                             SheetNumbers::is_number(cell(tasks.front(), ColumnRole::id)));
  return is_labelled && is_unlinked && cell(row, ColumnRole::successors).empty() && &row != &tasks.front();
}

void SheetGrid::require_whole(const Row& row) const {
  if (row.cells.size() >= header.cells.size() || text.content.ends_with('\n')) return;
  text.fail(row.line, "the last row has fewer cells than the header; is the file truncated?");
}

bool SheetGrid::has_capacity(int index) const {
  return std::ranges::any_of(settings, [&](const Row& row) {
    const RowLabel label = label_of(row);
    return (label == RowLabel::capacity || label == RowLabel::budget) && SheetNumbers::is_number(row[index]);
  });
}

void SheetGrid::assign_roles() {
  std::vector<HeadingMeaning> meanings;
  for (int index = 0; index < std::ssize(header.cells); ++index) {
    HeadingMeaning& meaning = meanings.emplace_back(meaning_of_heading(header[index]));
    const bool may_be_resource = meaning.role > ColumnRole::mode || meaning.rank > 1;
    if (capacity_option(header[index]) || (may_be_resource && has_capacity(index))) meaning = {};
    if (const auto role = role_by_values(meaning.role, index, tasks);
        role && (role != ColumnRole::link_type || !has_heading(header, *role)))
      meaning = {*role};
    if (is_ignored(index)) meaning = {ColumnRole::remark};
  }
  // Of "Task" and "Description", with no other id, the first is the id.
  if (std::ranges::count(meanings, ColumnRole::id, &HeadingMeaning::role) == 0 &&
      std::ranges::count(meanings, ColumnRole::name, &HeadingMeaning::role) > 1) {
    std::ranges::find(meanings, ColumnRole::name, &HeadingMeaning::role)->role = ColumnRole::id;
  }
  columns_.clear();
  roles.assign(meanings.size(), ColumnRole::remark);
  for (int index = 0; index < std::ssize(meanings); ++index) {
    const auto [role, rank] = meanings[index];
    if (role >= ColumnRole::remark) {
      roles[index] = role;
      continue;
    }
    std::vector<int>& holders = columns_[role];
    const bool may_share = role == ColumnRole::predecessors || role == ColumnRole::successors;
    if (holders.empty() || rank < meanings[holders.front()].rank) {
      holders = {index};
    } else if (rank == meanings[holders.front()].rank && may_share) {
      holders.push_back(index);
    } else if (rank == meanings[holders.front()].rank && role != ColumnRole::name && role != ColumnRole::start &&
               role != ColumnRole::finish) {
      text.fail(header.line, fmt::format("{} and {} mean the same; rename one, or pass --ignore-column",
                                         column_name(holders.front()), column_name(index)));
    }
  }
  for (const auto& [role, holders] : columns_) {
    for (const int index : holders) roles[index] = role;
  }
  if (!columns_.contains(ColumnRole::id) && columns_.contains(ColumnRole::name))
    columns_[ColumnRole::id] = columns_[ColumnRole::name];
}

}  // namespace gantry

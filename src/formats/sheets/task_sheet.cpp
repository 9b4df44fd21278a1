#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/project_formats.hpp"
#include "formats/sheets/sheet_columns.hpp"
#include "formats/sheets/sheet_links.hpp"
#include "formats/sheets/sheet_numbers.hpp"
#include "model/limits.hpp"

namespace gantry {
namespace {

constexpr std::size_t kRowsAboveHeader = 100;

bool is_header(const Row& row) {
  const auto has = [&](ColumnRole role) { return std::ranges::count(row.cells, role, role_of_heading) > 0; };
  return has(ColumnRole::duration) && (has(ColumnRole::id) || has(ColumnRole::name));
}

std::string without_days(const std::string& duration) {
  std::string text = lower(duration);
  for (const std::string_view unit : {"?", "days", "day", "d"}) {
    if (text.ends_with(unit) && text.size() > unit.size()) text.erase(text.size() - unit.size());
  }
  return std::string(trim(text));
}

char find_delimiter(const Text& text) {
  for (const char delimiter : {',', ';', '\t', '|'}) {
    if (std::ranges::any_of(CsvReader(text, delimiter).sample(kRowsAboveHeader), is_header)) return delimiter;
  }
  text.fail(1, "no header row was found; it needs the columns 'id' (or 'name') and 'duration'");
}

class SheetReader {
 public:
  SheetReader(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes)
      : text_(text),
        overrides_(overrides),
        notes_(notes),
        delimiter_(find_delimiter(text)),
        numbers_(text, delimiter_) {}

  ProjectData read() {
    sort_rows();
    for (const Row& row : settings_) read_setting(row);
    for (int index = 0; index < std::ssize(roles_); ++index) read_column(index);
    for (const Row& row : tasks_) read_task(row);
    link_tasks();
    return std::move(data_);
  }

 private:
  [[nodiscard]] int column(ColumnRole role) const { return columns_.contains(role) ? columns_.at(role) : -1; }
  [[nodiscard]] const std::string& cell(const Row& row, ColumnRole role) const { return row[column(role)]; }
  [[nodiscard]] std::string column_name(int index) const { return "column " + quote(header_[index]); }
  static std::vector<std::string> filled_cells(Row row) {
    std::erase(row.cells, "");
    return row.cells;
  }

  /// The label stands first in the row, or where a task has its id or name.
  [[nodiscard]] RowLabel label_of(const Row& row) const {
    for (const std::string& text :
         {filled_cells(row).front(), cell(row, ColumnRole::id), cell(row, ColumnRole::name)}) {
      if (label_of_row(text) != RowLabel::none) return label_of_row(text);
    }
    return RowLabel::none;
  }

  void sort_rows() {
    CsvReader reader(text_, delimiter_);
    for (Row row; reader.next(row);) {
      const bool labelled = label_of(row) != RowLabel::none;
      if (header_.cells.empty() && is_header(row)) {
        read_header(row);
      } else if (labelled && (header_.cells.empty() || is_setting(row))) {
        settings_.push_back(row);
      } else if (header_.cells.empty()) {
        if (data_.name.empty() && !row[0].starts_with("sep=")) data_.name = filled_cells(row).front();
      } else if (row.cells != header_.cells) {
        if (tasks_.size() > std::size_t{limits::kActivities} * 10) text_.fail(row.line, "the sheet has too many rows");
        tasks_.push_back(row);
      }
    }
    for (const Row& row : tasks_) {
      numbers_.learn_from(cell(row, ColumnRole::fixed_cost));
      numbers_.learn_from(cell(row, ColumnRole::daily_cost));
    }
    for (const Row& row : settings_) numbers_.learn_from(filled_cells(row).back());
  }

  /// A task may well be called "Payment", but then it has a duration beside its name.
  [[nodiscard]] bool is_setting(const Row& row) const {
    return !SheetNumbers::is_number(without_days(cell(row, ColumnRole::duration))) ||
           label_of(row) == RowLabel::discount_rate;
  }

  void read_header(const Row& row) {
    header_ = row;
    for (int index = 0; index < std::ssize(row.cells); ++index) {
      ColumnRole role = role_of_heading(row[index]);
      if (capacity_option(row[index])) role = ColumnRole::other;
      if (std::ranges::count(overrides_.ignored_columns, squash(row[index]), squash) > 0) role = ColumnRole::remark;
      // Of "Task" and "Description", with no other id, the first is the id.
      if (role == ColumnRole::name && columns_.contains(role)) {
        const bool has_id = std::ranges::count(row.cells, ColumnRole::id, role_of_heading) > 0;
        if (has_id || !columns_.emplace(ColumnRole::id, column(role)).second) role = ColumnRole::remark;
        if (role == ColumnRole::name) columns_.erase(role);
      }
      if (role < ColumnRole::link_type && !columns_.emplace(role, index).second) {
        text_.fail(row.line, fmt::format("{} and {} mean the same; rename one, or pass --ignore-column",
                                         column_name(column(role)), column_name(index)));
      }
      roles_.push_back(role);
    }
    columns_.emplace(ColumnRole::id, column(ColumnRole::name));
    const std::string unit = squash(cell(row, ColumnRole::duration));
    if (unit.find("week") != std::string::npos || unit.find("hour") != std::string::npos) {
      notes_.push_back(fmt::format("{}: {} is not in days, but dates and weather count each unit as one day.",
                                   text_.origin, column_name(column(ColumnRole::duration))));
    }
  }

  void read_setting(const Row& row) {
    const std::vector<std::string> cells = filled_cells(row);
    const RowLabel label = label_of(row);
    if (label == RowLabel::capacity || label == RowLabel::budget || label == RowLabel::renewable) {
      if (!resource_rows_.emplace(label, row).second)
        text_.fail(row.line, "the row " + quote(cells[0]) + " is repeated");
    } else if (label == RowLabel::weather_limit) {
      const std::string rest =
          fmt::format("{}", fmt::join(cells.begin() + std::min<int>(2, std::ssize(cells)), cells.end(), ";"));
      const std::string name = cells.size() > 1 ? cells[1] : "";
      const std::string fault =
          add_weather_limits(name + (name.find(':') == std::string::npos ? ":" : ";") + rest, data_);
      if (!fault.empty()) text_.fail(row.line, fault);
    } else {
      if (cells.size() != 2) text_.fail(row.line, quote(cells[0]) + " needs one number beside it");
      (label == RowLabel::payment ? data_.payment : data_.daily_discount_rate) =
          numbers_.number(cells[1], row.line, cells[0]);
    }
  }

  [[nodiscard]] std::optional<int> capacity_option(const std::string& heading) const {
    for (const auto& [id, capacity] : overrides_.capacities) {
      if (lower(id) == lower(heading)) return capacity;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Resource> resource_in(int index) const {
    std::optional<Resource> resource;
    if (const auto capacity = capacity_option(header_[index])) resource = {header_[index], *capacity};
    for (const auto& [label, row] : resource_rows_) {
      if (row[index].empty() || label_of_row(row[index]) == label) continue;
      if (label != RowLabel::renewable) {
        const int capacity = numbers_.count(row[index], row.line, column_name(index), limits::kAmount);
        resource = {header_[index], capacity, label == RowLabel::capacity};
      } else if (resource) {
        const std::string answer = squash(row[index]);
        resource->renewable = std::set<std::string>{"yes", "y", "true", "1", "x"}.contains(answer);
        if (!resource->renewable && !std::set<std::string>{"no", "n", "false", "0"}.contains(answer)) {
          text_.fail(row.line, fmt::format("{}: {} is neither yes nor no", column_name(index), quote(row[index])));
        }
      }
    }
    return resource;
  }

  /// Decides what becomes of a column that holds none of a task's own fields.
  void read_column(int index) {
    const ColumnRole role = roles_[index];
    if (role < ColumnRole::link_type) return;
    if (const auto resource = role == ColumnRole::remark ? std::nullopt : resource_in(index)) {
      data_.resources.push_back(*resource);
      return resource_columns_.push_back(index);
    }
    bool used = false;
    for (const Row& row : tasks_) {
      const std::string value = squash(row[index]);
      used = used || !value.empty();
      if (role == ColumnRole::remark || kHarmless.contains(value)) continue;
      if (role != ColumnRole::other) {
        text_.fail(row.line,
                   fmt::format("{} holds {}, which Gantry cannot model: it knows finish-to-start links without "
                               "lags, and a column for each resource. --ignore-column plans without it",
                               column_name(index), quote(row[index])));
      }
      if (SheetNumbers::is_number(row[index])) {
        text_.fail(row.line, fmt::format("{} holds numbers but has no capacity; add a row 'Capacity', or pass "
                                         "--capacity NAME=N or --ignore-column NAME",
                                         column_name(index)));
      }
    }
    if (used) notes_.push_back(fmt::format("{}: {} plays no part in the plan.", text_.origin, column_name(index)));
  }

  [[nodiscard]] int duration_of(const Row& row) const {
    const std::string text = without_days(cell(row, ColumnRole::duration));
    if (text.empty()) text_.fail(row.line, "the duration is missing; remove the row if it is a heading or a total");
    return numbers_.count(text, row.line, "the duration", limits::kHorizon);
  }

  /// A further mode's blank costs are those of the first.
  [[nodiscard]] Mode mode_of(const Row& row, const Mode& first) const {
    const auto cost = [&](ColumnRole role, double otherwise) {
      return cell(row, role).empty() ? otherwise
                                     : numbers_.number(cell(row, role), row.line, column_name(column(role)));
    };
    Mode mode{duration_of(row),
              {},
              cost(ColumnRole::fixed_cost, first.fixed_cost),
              cost(ColumnRole::daily_cost, first.daily_cost)};
    for (const int index : resource_columns_) {
      if (row[index].empty()) continue;
      mode.demands[header_[index]] = numbers_.count(row[index], row.line, column_name(index), limits::kAmount);
    }
    return mode;
  }

  void read_task(const Row& row) {
    for (std::size_t index = header_.cells.size(); index < row.cells.size(); ++index) {
      if (row.cells[index].empty()) continue;
      text_.fail(row.line, "the row has more cells than the header; a list of predecessors may need quotes");
    }
    if (&row == &tasks_.back() && row.cells.size() < header_.cells.size() && !text_.content.ends_with('\n')) {
      text_.fail(row.line, "the last row has fewer cells than the header; is the file truncated?");
    }
    const std::string& id = cell(row, ColumnRole::id);
    const std::string& name = cell(row, ColumnRole::name);
    std::string weather = cell(row, ColumnRole::weather);
    if (weather == "-" || lower(weather) == "none") weather.clear();

    Activity* task = data_.activities.empty() ? nullptr : &data_.activities.back();
    const bool numbered = !cell(row, ColumnRole::mode).empty();
    const bool same_name = task != nullptr && (name.empty() || name == task->name);
    if (task == nullptr || !(id.empty() || id == task->id) || !(same_name || numbered)) {
      if (id.empty()) text_.fail(row.line, "the id is missing");
      task = &data_.activities.emplace_back(Activity{id, {}, {}, name, weather, fmt::format("line {}", row.line)});
    } else if (!weather.empty() && lower(weather) != lower(task->weather)) {
      text_.fail(row.line, "a further mode cannot change the weather class of task " + quote(task->id));
    } else if (!numbered && !id.empty()) {
      notes_.push_back(fmt::format("{}: line {} repeats task {}, and was read as a further mode.", text_.origin,
                                   row.line, quote(id)));
    }
    task->modes.push_back(mode_of(row, task->modes.empty() ? Mode{} : task->modes.front()));
    if (numbered &&
        numbers_.count(cell(row, ColumnRole::mode), row.line, "the mode", limits::kModes) != std::ssize(task->modes)) {
      text_.fail(row.line, fmt::format("expected mode {} of task {}: ids must not repeat, and a task's modes stand "
                                       "together, counting from 1",
                                       task->modes.size(), quote(task->id)));
    }
    task_of_row_.push_back(data_.activities.size() - 1);
  }

  void link_tasks() {
    const SheetLinks links(text_, data_.activities);
    for (std::size_t index = 0, first = 0; index < tasks_.size(); ++index) {
      const Row& row = tasks_[index];
      if (task_of_row_[first] != task_of_row_[index]) first = index;
      Activity& task = data_.activities[task_of_row_[index]];
      for (const ColumnRole role : {ColumnRole::predecessors, ColumnRole::successors}) {
        if (index == first || cell(row, role).empty() || cell(row, role) == cell(tasks_[first], role)) continue;
        text_.fail(row.line, "the id " + quote(task.id) + " is repeated, but a further mode cannot have other links");
      }
      if (index != first) continue;
      for (const int other : links.read(cell(row, ColumnRole::predecessors), row.line, "predecessor")) {
        task.predecessors.push_back(data_.activities[other].id);
      }
      for (const int other : links.read(cell(row, ColumnRole::successors), row.line, "successor")) {
        data_.activities[other].predecessors.push_back(task.id);
      }
    }
  }

  inline static const std::set<std::string> kHarmless{"",   "0",    "0d",   "0days",           "fs", "finishtostart",
                                                      "na", "none", "asap", "assoonaspossible"};

  const Text& text_;
  const ProjectOverrides& overrides_;
  std::vector<std::string>& notes_;
  char delimiter_;
  SheetNumbers numbers_;
  Row header_;
  std::vector<ColumnRole> roles_;
  std::map<ColumnRole, int> columns_;
  std::vector<int> resource_columns_;
  std::vector<Row> settings_, tasks_;
  std::map<RowLabel, Row> resource_rows_;
  std::vector<std::size_t> task_of_row_;
  ProjectData data_;
};

}  // namespace

ProjectData parse_task_sheet(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes) {
  return SheetReader(text, overrides, notes).read();
}

}  // namespace gantry

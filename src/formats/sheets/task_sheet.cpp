#include <fmt/format.h>

#include <algorithm>

#include "formats/durations.hpp"
#include "formats/project_formats.hpp"
#include "formats/rules.hpp"
#include "formats/sheets/sheet_leftovers.hpp"
#include "formats/sheets/sheet_linker.hpp"
#include "formats/sheets/sheet_outline.hpp"
#include "formats/sheets/sheet_resources.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

/// Fewer tasks than this may well be independent.
constexpr std::size_t kSeveralTasks = 3;

class SheetReader {
 public:
  SheetReader(const Text& text, const ProjectOverrides& overrides)
      : text_(text),
        grid_(text, overrides, tally_),
        times_(grid_),
        resources_(grid_, data_),
        levels_(outline_levels(grid_, times_)) {}

  ProjectData read(std::span<const Text> other_sheets, std::vector<std::string>& notes) {
    data_.origin = text_.origin;
    data_.name = grid_.title;
    for (const Row& row : grid_.settings) read_setting(row);
    numbers_rows_ = links_count_rows();
    for (std::size_t row = 0; row < grid_.tasks.size(); ++row) read_row(row);
    SheetLinks links(times_, tasks_);
    for (const Entry& entry : entries_)
      links.add_spelling(grid_.cell(*entry.row, ColumnRole::outline_number), entry.task);
    std::vector<TaskRow> rows;
    for (const Entry& entry : entries_) rows.push_back({entry.row, entry.task});
    review_unused_columns(grid_, resources_, links, tasks_, rows, notes);
    SheetLinker linker(grid_, times_, links, tasks_);
    for (const Entry& entry : entries_) {
      if (entry.has_links) linker.read_row(*entry.row, entry.task);
    }
    for (const Text& sheet : other_sheets) linker.read_sheet(sheet);
    const bool is_linked = linker.finish();

    const std::vector<int> places = add_outline(std::move(tasks_), data_, tally_);
    for (const Entry& entry : entries_) {
      if (places[entry.task] >= 0 && entry.has_names)
        resources_.assign_names(*entry.row, places[entry.task], entry.mode);
    }
    resources_.add_named(data_);
    if (!is_linked) question_missing_links();
    times_.anchor(data_);
    tally_.write_notes(text_.origin, notes);
    return std::move(data_);
  }

 private:
  /// A row of the sheet, which holds a task, a further mode of one, or a further link.
  struct Entry {
    const Row* row;
    int task;
    std::size_t mode;
    bool has_links, has_names;
  };

  [[nodiscard]] const std::string& cell(const Row& row, ColumnRole role) const { return grid_.cell(row, role); }

  void read_setting(const Row& row) {
    const std::vector<std::string> cells = filled_cells(row);
    const RowLabel label = grid_.label_of(row);
    if (label == RowLabel::weather_limit) {
      const std::string rest =
          fmt::format("{}", fmt::join(cells.begin() + std::min<int>(2, std::ssize(cells)), cells.end(), ";"));
      const std::string name = cells.size() > 1 ? cells[1] : "";
      const std::string fault =
          add_weather_limits(name + (name.find(':') == std::string::npos ? ":" : ";") + rest, data_.weather_limits);
      if (!fault.empty()) text_.fail(row.line, fault);
    } else if (label == RowLabel::payment || label == RowLabel::discount_rate) {
      if (cells.size() != 2) text_.fail(row.line, quote(cells[0]) + " needs one number beside it");
      (label == RowLabel::payment ? data_.payment : data_.daily_discount_rate) =
          grid_.numbers.number(cells[1], row.line, cells[0]);
    }
  }

  /// Sheets without ids, such as Smartsheet's, link by the number of a row.
  [[nodiscard]] bool links_count_rows() const {
    if (grid_.column(ColumnRole::id) != grid_.column(ColumnRole::name)) return false;
    const auto begins_with_digit = [](const std::string& text) { return !text.empty() && is_digit(text[0]); };
    bool any = false;
    for (const Row& row : grid_.tasks) {
      if (SheetNumbers::is_number(cell(row, ColumnRole::name))) return false;
      for (const ColumnRole role : {ColumnRole::predecessors, ColumnRole::successors}) {
        if (is_blank_cell(cell(row, role))) continue;
        if (!begins_with_digit(cell(row, role))) return false;
        any = any || std::ranges::none_of(grid_.tasks, [&](const Row& other) {
                return cell(row, role).starts_with(cell(other, ColumnRole::name)) &&
                       begins_with_digit(cell(other, ColumnRole::name));
              });
      }
    }
    return any;
  }

  [[nodiscard]] std::string id_of(const Row& row) const {
    if (!numbers_rows_) return cell(row, ColumnRole::id);
    const bool by_outline = !cell(row, ColumnRole::outline_number).empty() && links_by_outline_;
    return by_outline ? cell(row, ColumnRole::outline_number) : std::to_string(row.number - grid_.header.number);
  }

  /// A further mode's blank costs are those of the first.
  [[nodiscard]] Mode mode_of(const Row& row, const Mode& first) const {
    const auto cost = [&](ColumnRole role, double otherwise) {
      return cell(row, role).empty()
                 ? otherwise
                 : grid_.numbers.number(cell(row, role), row.line, grid_.column_name(grid_.column(role)));
    };
    if (cell(row, ColumnRole::duration).empty())
      text_.fail(row.line, "the duration is missing; remove the row if it is a heading");
    Mode mode{0, resources_.demands(row), cost(ColumnRole::fixed_cost, first.fixed_cost),
              cost(ColumnRole::daily_cost, first.daily_cost)};
    set_duration(mode, times_.length(row, grid_.column(ColumnRole::duration)));
    return mode;
  }

  [[nodiscard]] static std::string weather_in(const std::string& text) {
    return text == "-" || lower(text) == "none" ? "" : text;
  }

  [[nodiscard]] bool differs(const Row& row, const Row& first, std::initializer_list<ColumnRole> roles) const {
    return std::ranges::any_of(roles, [&](ColumnRole role) {
      return std::ranges::any_of(grid_.columns(role),
                                 [&](int index) { return !row[index].empty() && row[index] != first[index]; });
    });
  }

  /// A blank id means the task above. -1 when there is none.
  [[nodiscard]] int task_named(const std::string& id) const {
    if (id.empty()) return static_cast<int>(tasks_.size()) - 1;
    const auto known = task_by_id_.find(id);
    return known == task_by_id_.end() ? -1 : known->second;
  }

  void read_row(std::size_t index) {
    const Row& row = grid_.tasks[index];
    const std::string id = id_of(row);
    const std::string& name = cell(row, ColumnRole::name);
    const bool is_summary = index + 1 < levels_.size() && levels_[index + 1] > levels_[index];
    const int task = is_summary ? -1 : task_named(id);
    const bool continues =
        task >= 0 && (name.empty() || name == tasks_[task].activity.name || !cell(row, ColumnRole::mode).empty());
    if (continues) return read_further_row(row, task);
    // Headings often have no id, or one that repeats.
    const std::string own_id = is_summary && (id.empty() || task_by_id_.contains(id))
                                   ? fmt::format("{} (line {})", id.empty() ? name : id, row.line)
                                   : id;
    if (own_id.empty()) text_.fail(row.line, "the id is missing");
    task_by_id_.emplace(own_id, tasks_.size());
    entries_.push_back({&row, static_cast<int>(tasks_.size()), 0, true, true});
    first_rows_.push_back(&row);
    const int active = grid_.column(ColumnRole::active);
    OutlineRow& added = tasks_.emplace_back(OutlineRow{
        {own_id, {{}}, {}, name, weather_in(cell(row, ColumnRole::weather)), fmt::format("line {}", row.line)},
        levels_[index],
        row[active].empty() || grid_.says_yes(row, active)});
    if (is_summary)
      tally_.add("summary rows were planned through their tasks, without their own durations, costs and resources",
                 own_id);
    if (!is_summary) added.activity.modes = {mode_of(row, {})};
    read_details(row, added.activity);
    if (!is_summary) require_mode_number(row, added.activity);
  }

  void read_details(const Row& row, Activity& activity) {
    times_.read_dates(row, activity);
    times_.read_estimate(row, activity);
    const int unbroken = grid_.column(ColumnRole::unbroken);
    activity.unbroken = !row[unbroken].empty() && grid_.says_yes(row, unbroken);
    if (!cell(row, ColumnRole::outline_number).empty()) activity.codes["WBS"] = cell(row, ColumnRole::outline_number);
    if (const std::string& calendar = cell(row, ColumnRole::calendar); !is_blank_cell(calendar)) {
      activity.codes["Calendar"] = calendar;
      tally_.add("a sheet does not hold the calendars that it names; --workdays gives all its tasks one week",
                 calendar);
    }
  }

  void require_mode_number(const Row& row, const Activity& activity) const {
    const std::string& number = cell(row, ColumnRole::mode);
    if (number.empty() ||
        grid_.numbers.count(number, row.line, "the mode", limits::kModes) == std::ssize(activity.modes))
      return;
    text_.fail(
        row.line,
        fmt::format(
            "expected mode {} of task {}: ids must not repeat, and a task's modes stand together, counting from 1",
            activity.modes.size(), quote(activity.id)));
  }

  /// Whether a row without an id holds anything that only a task of its own could.
  [[nodiscard]] bool looks_like_a_task(const Row& row) const {
    const bool can_differ = resources_.has_columns() || grid_.column(ColumnRole::fixed_cost) >= 0 ||
                            grid_.column(ColumnRole::daily_cost) >= 0 || grid_.column(ColumnRole::resource_names) >= 0;
    for (int index = 0; index < std::ssize(grid_.roles); ++index) {
      if (grid_.roles[index] == ColumnRole::other && !resources_.has_column(index) && !row[index].empty()) return true;
    }
    return !can_differ;
  }

  void read_further_row(const Row& row, int task) {
    Activity& activity = tasks_[task].activity;
    const Row& first = *first_rows_[task];
    const bool numbered = !cell(row, ColumnRole::mode).empty();
    const bool other_links =
        differs(row, first, {ColumnRole::predecessors, ColumnRole::successors, ColumnRole::link_type, ColumnRole::lag});
    const bool other_names = differs(row, first, {ColumnRole::resource_names});
    const bool same_work =
        cell(row, ColumnRole::duration).empty() ||
        (!id_of(row).empty() &&
         !differs(row, first, {ColumnRole::duration, ColumnRole::fixed_cost, ColumnRole::daily_cost}) &&
         resources_.demands(row) == activity.modes.front().demands);
    if (!numbered && same_work && (other_links || other_names))
      return entries_.push_back({&row, task, 0, other_links, other_names});

    if (id_of(row).empty() && !numbered && looks_like_a_task(row))
      text_.fail(row.line, "the id is missing; a further mode needs its number in a column 'Mode'");
    if (task + 1 != std::ssize(tasks_))
      text_.fail(row.line,
                 fmt::format("the id {} is repeated (first used at line {})", quote(activity.id), first.line));
    if (other_links)
      text_.fail(row.line, "the id " + quote(activity.id) + " is repeated, but a further mode cannot have other links");
    const std::string weather = weather_in(cell(row, ColumnRole::weather));
    if (!weather.empty() && lower(weather) != lower(activity.weather))
      text_.fail(row.line, "a further mode cannot change the weather class of task " + quote(activity.id));
    if (!numbered)
      tally_.add("rows that repeat a task's id, or have none, were read as a further mode",
                 fmt::format("line {}", row.line));
    entries_.push_back({&row, task, activity.modes.size(), false, true});
    activity.modes.push_back(mode_of(row, activity.modes.front()));
    require_mode_number(row, activity);
  }

  void question_missing_links() {
    if (data_.activities.size() < kSeveralTasks || grid_.overrides.no_links) return;
    if (!data_.resources.empty())
      return tally_.add("no task is linked to another, so resources alone order them", data_.activities.front().id);
    text_.fail(grid_.header.line, fmt::format("none of the {} tasks is linked to another; add a column 'Predecessors', "
                                              "or pass --no-links if they are independent",
                                              data_.activities.size()));
  }

  const Text& text_;
  Tally tally_;
  ProjectData data_;
  SheetGrid grid_;
  SheetTimes times_;
  SheetResources resources_;
  std::vector<int> levels_;  ///< [row]
  bool numbers_rows_ = false;
  bool links_by_outline_ = std::ranges::any_of(grid_.tasks, [this](const Row& row) {
    return cell(row, ColumnRole::predecessors).find('.') < cell(row, ColumnRole::predecessors).find_first_of("+-");
  });
  std::vector<OutlineRow> tasks_;
  std::vector<const Row*> first_rows_;  ///< [task]
  std::unordered_map<std::string, int> task_by_id_;
  std::vector<Entry> entries_;
};

}  // namespace

ProjectData parse_task_sheet(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes,
                             std::span<const Text> other_sheets) {
  return SheetReader(text, overrides).read(other_sheets, notes);
}

}  // namespace gantry

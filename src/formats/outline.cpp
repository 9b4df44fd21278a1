#include "formats/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

void inherit_from(const Activity& summary, Activity& task) {
  const Constraints& shared = summary.constraints;
  Constraints& own = task.constraints;
  own.not_before = std::max({own.not_before, shared.not_before, shared.fixed_start});
  if (own.finish_by.empty() || (!shared.finish_by.empty() && shared.finish_by < own.finish_by))
    own.finish_by = shared.finish_by;
  if (task.weather.empty()) task.weather = summary.weather;
  if (!task.estimate && summary.estimate && summary.estimate->in_percent) task.estimate = summary.estimate;
}

class OutlineFlattener {
 public:
  OutlineFlattener(std::vector<OutlineRow> rows, ProjectData& data, Tally& tally)
      : rows_(std::move(rows)),
        data_(data),
        tally_(tally),
        count_(static_cast<int>(rows_.size())),
        parent_(count_, -1),
        end_(count_, count_) {}

  std::vector<int> run() {
    find_branches();
    for (OutlineRow& row : rows_) {
      links_.push_back(links_of(row.activity));
      row.activity.predecessors.clear();
      row.activity.links.clear();
    }
    for (int row = 0; row < count_; ++row) {
      if (rows_[row].active) resolve_links(row);
    }
    std::vector<int> places(count_, -1);
    for (int row = 0; row < count_; ++row) {
      Activity& activity = rows_[row].activity;
      if (!rows_[row].active) {
        tally_.add("inactive tasks were left out", activity.id);
      } else if (is_summary(row)) {
        data_.wbs.push_back({activity.id, activity.name, activity.wbs});
      } else {
        places[row] = static_cast<int>(data_.activities.size());
        data_.activities.push_back(std::move(activity));
      }
    }
    return places;
  }

 private:
  [[nodiscard]] bool is_summary(int row) const { return end_[row] > row + 1; }
  [[nodiscard]] bool lies_within(int row, int summary) const { return row > summary && row < end_[summary]; }
  [[nodiscard]] int row_of(const Link& link) const {
    const auto found = row_by_id_.find(link.id);
    return found == row_by_id_.end() ? -1 : found->second;
  }

  void find_branches() {
    std::vector<int> open;
    for (int row = 0; row < count_; ++row) {
      Activity& activity = rows_[row].activity;
      for (; !open.empty() && rows_[open.back()].level >= rows_[row].level; open.pop_back()) end_[open.back()] = row;
      if (!row_by_id_.emplace(activity.id, row).second) {
        throw InputError(
            fault_in(data_, &activity,
                     "the id is repeated (first used at " + rows_[row_by_id_[activity.id]].activity.origin + ")"));
      }
      if (std::ssize(open) > limits::kWbsDepth) throw InputError(fault_in(data_, &activity, "the outline is too deep"));
      if (!open.empty()) {
        const OutlineRow& summary = rows_[parent_[row] = open.back()];
        activity.wbs = summary.activity.id;
        rows_[row].active = rows_[row].active && summary.active;
        inherit_from(summary.activity, activity);
      }
      open.push_back(row);
    }
  }

  /// The tasks that can be the first of a summary to start, or the last to finish. Leaving out those that a link
  /// inside it covers keeps a link between two large summaries from becoming millions.
  const std::vector<int>& ends_of(int summary, bool finishes) {
    const auto [entry, is_new] = ends_.try_emplace(2 * summary + (finishes ? 1 : 0));
    if (!is_new) return entry->second;
    std::unordered_set<int> covered;
    for (int row = summary + 1; row < end_[summary]; ++row) {
      if (!rows_[row].active || is_summary(row) || is_pinned(rows_[row].activity)) continue;
      for (const Link& link : links_[row]) {
        const int before = row_of(link);
        if (!lies_within(before, summary) || !rows_[before].active || is_summary(before) || link.lag.amount < 0)
          continue;
        if (finishes && is_from_finish(link.type)) covered.insert(before);
        if (!finishes && !is_to_finish(link.type) && !is_pinned(rows_[before].activity)) covered.insert(row);
      }
    }
    for (int row = summary; row < end_[summary]; ++row) {
      if (rows_[row].active && !is_summary(row) && !covered.contains(row)) entry->second.push_back(row);
    }
    return entry->second;
  }

  /// Of the tasks that may start a summary, one that waits for nothing of its own, if there is one.
  int first_task_of(int summary) {
    const std::vector<int>& tasks = ends_of(summary, false);
    const auto rank = [&](int task) {
      std::size_t waits = 0;
      for (int row = task; row != summary; row = parent_[row]) waits += links_[row].size();
      const Activity& activity = rows_[task].activity;
      return std::tuple(activity.actuals.start.empty(), activity.actuals.start, waits, activity.constraints.not_before);
    };
    if (tasks.size() > 1)
      tally_.add("links from the start of a summary were taken from its first task", rows_[summary].activity.id);
    return tasks.empty() ? -1 : std::ranges::min(tasks, {}, rank);
  }

  void attach(Link link, int before, int task) {
    if (++attached_ > limits::kLinks) {
      throw InputError(fault_in(data_, &rows_[task].activity,
                                fmt::format("the summaries make more links than the limit of {}", limits::kLinks)));
    }
    if (before >= 0) link.id = rows_[before].activity.id;
    add_link(rows_[task].activity, std::move(link));
  }

  void attach_to_row(const Link& link, int before, int row) {
    if (!is_summary(row)) return attach(link, before, row);
    const std::vector<int>& tasks = ends_of(row, is_to_finish(link.type));
    if (is_to_finish(link.type) && tasks.size() > 1) {
      tally_.add("links to the finish of a summary were given to its last task", rows_[row].activity.id);
      return attach(link, before, tasks.back());
    }
    for (const int task : tasks) attach(link, before, task);
  }

  void resolve_links(int row) {
    std::vector<Link> links = links_[row];
    std::unordered_set<int> bypassed;
    for (std::size_t next = 0; next < links.size(); ++next) {
      const Link link = links[next];
      const int before = row_of(link);
      if (before >= 0 && !rows_[before].active) {
        if (bypassed.insert(before).second) links.insert(links.end(), links_[before].begin(), links_[before].end());
      } else if (before >= 0 && (lies_within(before, row) || lies_within(row, before))) {
        tally_.add("links between a summary and its own tasks were left out", rows_[row].activity.id);
      } else if (before < 0 || !is_summary(before)) {
        attach_to_row(link, before, row);
      } else if (is_from_finish(link.type)) {
        for (const int task : ends_of(before, true)) attach_to_row(link, task, row);
      } else if (const int first = first_task_of(before); first >= 0) {
        attach_to_row(link, first, row);
      }
    }
  }

  std::vector<OutlineRow> rows_;
  ProjectData& data_;
  Tally& tally_;
  int count_;
  std::vector<int> parent_;
  std::vector<int> end_;                  ///< [row] The first row after its branch.
  std::vector<std::vector<Link>> links_;  ///< [row] As the file has them.
  std::unordered_map<std::string, int> row_by_id_;
  std::unordered_map<int, std::vector<int>> ends_;
  int attached_ = 0;
};

}  // namespace

std::vector<int> add_outline(std::vector<OutlineRow> rows, ProjectData& data, Tally& tally) {
  return OutlineFlattener(std::move(rows), data, tally).run();
}

}  // namespace gantry

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/primavera/xer_tables.hpp"
#include "gantry/errors.hpp"
#include "gantry/solve.hpp"
#include "model/project/network.hpp"
#include "model/time/timeline.hpp"
#include "solve/plans/resource_links.hpp"
#include "text/files.hpp"

namespace gantry {
namespace {

constexpr const char* kLinkFields = "task_pred_id\ttask_id\tpred_task_id\tproj_id\tpred_proj_id\tpred_type\tlag_hr_cnt";

/// Adds rows to the TASKPRED table of a file's own bytes. The rows are ASCII, which every code page shares.
class XerLinkWriter {
 public:
  XerLinkWriter(const Project& project, const std::string& encoding)
      : project_(project), bytes_(read_file(project.data().origin)), text_(decode(encoding)), tables_(text_) {
    tables_.for_each("TASK", [&](const XerRow& row) {
      tasks_[fmt::format("line {}", row.line())] = {row["task_id"], row["proj_id"], row.text("task_code"),
                                                    remaining_hours(row)};
    });
    tables_.for_each("TASKPRED", [&](const XerRow& row) {
      last_id_ = std::max(last_id_, row.number("task_pred_id").value_or(0));
      existing_.emplace(row["pred_task_id"], row["task_id"], row["pred_type"].substr(0, sizeof "PR_FS" - 1));
    });
  }

  std::string write(const IdPairs& links) {
    const bool has_table = bytes_.find(encoded("\n%T\tTASKPRED")) != std::string::npos;
    const std::string line_end = bytes_.find(encoded("\r\n")) == std::string::npos ? "\n" : "\r\n";
    const std::vector<std::string_view> fields = has_table ? tables_.fields("TASKPRED") : split(kLinkFields, "\t");
    std::string rows;
    for (const auto& [giver, taker] : links) {
      std::map<std::string_view, std::string> cells = link_cells(task_of(giver), task_of(taker));
      rows += "%R";
      for (const std::string_view field : fields) rows += "\t" + cells[field];
      rows += line_end;
    }
    if (!has_table && !rows.empty()) rows = fmt::format("%T\tTASKPRED{0}%F\t{1}{0}{2}", line_end, kLinkFields, rows);
    return std::string(bytes_).insert(end_of_table(has_table ? "TASKPRED" : "TASK"), encoded(rows));
  }

 private:
  struct TaskRow {
    std::string_view key, project;
    std::string code;
    double remaining_hours;
  };

  [[nodiscard]] Text decode(const std::string& encoding) const {
    Text text = decode_xer(project_.data().origin, bytes_, encoding);
    if (!is_xer(text.content))
      throw InputError(text.origin + ": --xer adds links to a Primavera .xer file, and this is none; use --xml");
    return text;
  }

  /// ASCII as the file holds it: a byte for each character, or two in UTF-16.
  [[nodiscard]] std::string encoded(std::string_view ascii) const {
    if (is_xer(bytes_)) return std::string(ascii);
    const bool is_big_endian = bytes_.starts_with("\xFE\xFF") || bytes_.starts_with('\0');
    std::string wide;
    for (const char letter : ascii) wide += is_big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
    return wide;
  }

  /// The first byte after a table's last row.
  [[nodiscard]] std::size_t end_of_table(const std::string& name) const {
    const std::string heading = "\n%T\t" + name;
    const std::size_t first = std::min({bytes_.find(encoded(heading + "\r")), bytes_.find(encoded(heading + "\n")),
                                        bytes_.find(encoded(heading + "\t"))});
    const std::size_t end =
        std::min(bytes_.find(encoded("\n%T\t"), first + 1), bytes_.find(encoded("\n%E"), first + 1));
    if (first == std::string::npos || end == std::string::npos)
      text_.fail(1, "--xer: its lines do not end as Primavera ends them");
    return end + encoded("\n").size();
  }

  [[nodiscard]] const TaskRow& task_of(const std::string& id) const {
    const Activity& activity = project_.data().activities[network_of(project_).activity_index.at(id)];
    auto found = tasks_.find(activity.origin);
    // A project that came back from a pickle has lost its lines. An id that only one row has serves as well.
    const auto has_the_id = [&](const auto& task) { return task.second.code == id; };
    if (found == tasks_.end() && std::ranges::count_if(tasks_, has_the_id) == 1)
      found = std::ranges::find_if(tasks_, has_the_id);
    if (found == tasks_.end() || !id.ends_with(found->second.code))
      throw InputError(fault_in(project_.data(), &activity, "--xer: the file has changed since it was read"));
    return found->second;
  }

  /// Primavera allows one link of each type between two activities. Beside a finish-to-start link with a lead, the
  /// same wait is written from the start.
  std::map<std::string_view, std::string> link_cells(const TaskRow& giver, const TaskRow& taker) {
    const auto has = [&](std::string_view type) { return existing_.contains({giver.key, taker.key, type}); };
    const bool from_start = has("PR_FS") && !has("PR_SS");
    return {{"task_pred_id", fmt::format("{:.0f}", ++last_id_)},
            {"task_id", std::string(taker.key)},
            {"pred_task_id", std::string(giver.key)},
            {"proj_id", std::string(taker.project)},
            {"pred_proj_id", std::string(giver.project)},
            {"pred_type", from_start ? "PR_SS" : "PR_FS"},
            {"lag_hr_cnt", fmt::to_string(from_start ? giver.remaining_hours : 0)},
            {"comments", "Resource link by Gantry"}};
  }

  const Project& project_;
  std::string bytes_;
  Text text_;
  XerTables tables_;
  std::map<std::string, TaskRow> tasks_;  ///< By an activity's `origin`.
  std::set<std::tuple<std::string_view, std::string_view, std::string_view>> existing_;
  double last_id_ = 0;
};

}  // namespace

std::string to_xer(const Project& project, const Result& result, const std::string& encoding) {
  if (result.plan.activities.size() != project.data().activities.size())
    throw InputError(fault_in(project.data(), nullptr, "there is no plan to save as a Primavera file"));
  return XerLinkWriter(project, encoding).write(linked_schedule(project, result).resource_links);
}

}  // namespace gantry

#include "formats/primavera/xer_labels.hpp"

#include <algorithm>
#include <set>

namespace gantry {
namespace {

constexpr std::size_t kLongestWbsId = 1'000;

struct XerBranch {
  std::string_view parent;
  std::string code, name;
  double position = 0;
  bool used = false;
  std::vector<XerBranch*> children{};
  std::string id{};
};

void add_branches(std::vector<XerBranch*> tops, ProjectData& data) {
  std::set<std::string> taken;
  std::vector<std::pair<XerBranch*, std::string>> pending;
  const auto push_in_order = [&](std::vector<XerBranch*>& branches, const std::string& parent) {
    std::ranges::stable_sort(branches, {}, &XerBranch::position);
    for (auto branch = branches.rbegin(); branch != branches.rend(); ++branch) pending.emplace_back(*branch, parent);
  };
  push_in_order(tops, "");
  while (!pending.empty()) {
    const auto [branch, parent] = pending.back();
    pending.pop_back();
    branch->id = parent.empty() || parent.size() > kLongestWbsId ? branch->code : parent + "." + branch->code;
    while (branch->id.empty() || !taken.insert(branch->id).second) branch->id += "~" + std::to_string(taken.size());
    data.wbs.push_back({branch->id, branch->name, parent});
    push_in_order(branch->children, branch->id);
  }
}

}  // namespace

void read_xer_wbs(const XerTables& tables, const XerActivities& activities, ProjectData& data) {
  std::unordered_map<std::string_view, XerBranch> branches;
  std::vector<XerBranch*> in_file_order;
  tables.for_each("PROJWBS", [&](const XerRow& row) {
    const auto [entry, is_new] =
        branches.try_emplace(row["wbs_id"], XerBranch{row["parent_wbs_id"], row.text("wbs_short_name"),
                                                      row.text("wbs_name"), row.number("seq_num").value_or(0)});
    if (is_new) in_file_order.push_back(&entry->second);
  });
  const auto find = [&](std::string_view key) { return branches.contains(key) ? &branches.at(key) : nullptr; };
  std::vector<const XerBranch*> homes(data.activities.size());
  tables.for_each("TASK", [&](const XerRow& row) {
    const auto activity = activities.find(row["task_id"]);
    if (activity == activities.end()) return;
    XerBranch* branch = find(row["wbs_id"]);
    homes[activity->second] = branch;
    for (; branch != nullptr && !branch->used; branch = find(branch->parent)) branch->used = true;
  });
  std::vector<XerBranch*> tops;
  for (XerBranch* branch : in_file_order) {
    XerBranch* parent = find(branch->parent);
    if (branch->used) (parent == nullptr ? tops : parent->children).push_back(branch);
  }
  add_branches(std::move(tops), data);
  for (std::size_t activity = 0; activity < homes.size(); ++activity) {
    if (homes[activity] != nullptr) data.activities[activity].wbs = homes[activity]->id;
  }
}

void read_xer_codes(const XerTables& tables, const XerActivities& activities, ProjectData& data) {
  std::unordered_map<std::string_view, std::string> types;
  tables.for_each("ACTVTYPE", [&](const XerRow& row) { types[row["actv_code_type_id"]] = row.text("actv_code_type"); });
  std::unordered_map<std::string_view, std::pair<std::string, std::string>> codes;
  tables.for_each("ACTVCODE", [&](const XerRow& row) {
    codes[row["actv_code_id"]] = {types[row["actv_code_type_id"]], row.text("short_name")};
  });
  tables.for_each("TASKACTV", [&](const XerRow& row) {
    const auto activity = activities.find(row["task_id"]);
    const auto code = codes.find(row["actv_code_id"]);
    if (activity != activities.end() && code != codes.end())
      data.activities[activity->second].codes.insert(code->second);
  });
}

}  // namespace gantry

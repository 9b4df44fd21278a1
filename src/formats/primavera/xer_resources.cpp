#include "formats/primavera/xer_resources.hpp"

#include <algorithm>

#include "formats/resource_book.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

constexpr int kMaterial = -1;

std::unordered_map<std::string_view, std::map<std::string, double>> read_limits(const XerTables& tables) {
  std::unordered_map<std::string_view, std::map<std::string, double>> limits;
  tables.for_each("RSRCRATE", [&](const XerRow& row) {
    const std::string from = row.moment("start_date");
    if (from > std::to_string(limits::kLastYear + 1)) return;
    // Each shift of a day has a row of its own.
    double& limit = limits[row["rsrc_id"]][from];
    limit = std::max(limit, row.number("max_qty_per_hr").value_or(0));
  });
  // A limit that is never above zero was never set.
  std::erase_if(limits, [](const auto& entry) {
    return std::ranges::all_of(entry.second, [](const auto& limit) { return limit.second <= 0; });
  });
  return limits;
}

void add_remaining_cost(const XerRow& row, Activity& activity, Tally& tally) {
  const double cost = row.number("remain_cost").value_or(row.number("target_cost").value_or(0));
  if (cost < 0) return tally.add("negative costs were left out", activity.id);
  activity.modes.front().fixed_cost += cost;
}

}  // namespace

std::unordered_map<std::string_view, DrivingAssignment> find_driving_assignments(const XerTables& tables) {
  std::unordered_map<std::string_view, std::string_view> calendars;
  tables.for_each("RSRC", [&](const XerRow& row) { calendars[row["rsrc_id"]] = row["clndr_id"]; });
  std::unordered_map<std::string_view, DrivingAssignment> driving;
  tables.for_each("TASKRSRC", [&](const XerRow& row) {
    const auto calendar = calendars.find(row["rsrc_id"]);
    const double rate = row.number("remain_qty_per_hr").value_or(0);
    const double work = row.number("remain_qty").value_or(0);
    if (calendar == calendars.end() || rate <= 0 || work <= 0) return;
    const double hours = work / rate + row.number("relag_drtn_hr_cnt").value_or(0);
    DrivingAssignment& longest = driving.try_emplace(row["task_id"], DrivingAssignment{calendar->second}).first->second;
    const bool differs = longest.has_other_calendars || longest.calendar != calendar->second;
    if (hours > longest.hours) longest = {calendar->second, hours};
    longest.has_other_calendars = differs;
  });
  return driving;
}

void read_xer_resources(const XerTables& tables, const XerActivities& activities, ProjectData& data, Tally& tally) {
  auto limits = read_limits(tables);
  ResourceBook book;
  std::unordered_map<std::string_view, int> pools;
  tables.for_each("RSRC", [&](const XerRow& row) {
    const std::string_view key = row["rsrc_id"];
    pools[key] = row["rsrc_type"] == "RT_Mat"
                     ? kMaterial
                     : book.add({row.text("rsrc_short_name"), row.text("rsrc_name"), limits[key]});
  });
  tables.for_each("TASKRSRC", [&](const XerRow& row) {
    const auto place = activities.find(row["task_id"]);
    if (place == activities.end()) return;
    Activity& activity = data.activities[place->second];
    add_remaining_cost(row, activity, tally);
    if (!activity.actuals.finish.empty() || row.number("remain_qty") == 0) return;
    const auto pool = pools.find(row["rsrc_id"]);
    if (pool == pools.end())
      return tally.add("assignments of a role, or of a resource that the file lacks, limit nothing", activity.id);
    if (pool->second == kMaterial) return tally.add("materials count as costs, and limit nothing", activity.id);
    if (activity.kind == ActivityKind::level_of_effort)
      return tally.add("assignments to levels of effort limit nothing", activity.id);
    if (row.number("relag_drtn_hr_cnt").value_or(0) != 0 || !row["curv_id"].empty() || !row["remain_crv"].empty()) {
      tally.add("assignments with a lag or a curve hold their units evenly for the whole activity", activity.id);
    }
    book.assign(pool->second, place->second, 0,
                row.number("remain_qty_per_hr").value_or(row.number("target_qty_per_hr").value_or(0)));
  });
  tables.for_each("PROJCOST", [&](const XerRow& row) {
    const auto place = activities.find(row["task_id"]);
    if (place != activities.end()) add_remaining_cost(row, data.activities[place->second], tally);
  });
  book.write_to(data);
}

}  // namespace gantry

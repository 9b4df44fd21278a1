#include "formats/durations.hpp"
#include "formats/json/risk_json.hpp"
#include "formats/json/time_json.hpp"
#include "formats/project_formats.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"
#include "text/json.hpp"

namespace gantry {
namespace {

/// In the order of `ToolRules`.
constexpr std::array kToolRuleNames{"none", "ms-project", "p6"};

/// Costs that `place` leaves out stay as they are in `mode`.
Mode with_costs(const JsonPlace& place, Mode mode) {
  if (const auto cost = place.find("fixed_cost")) mode.fixed_cost = cost->number();
  if (const auto cost = place.find("daily_cost")) mode.daily_cost = cost->number();
  return mode;
}

Mode mode_from_json(const JsonPlace& place, const Mode& shared) {
  Mode mode = with_costs(place, shared);
  const Duration duration = duration_from_json(place["duration"]);
  if (duration.amount < 0) place["duration"].fail(count_fault(duration.amount, limits::kHorizon));
  set_duration(mode, duration);
  if (const auto demands = place.find("demands")) {
    for (const auto& [id, amount] : demands->members()) mode.demands[id] = amount.count(limits::kAmount);
  }
  return mode;
}

Activity activity_from_json(const JsonPlace& place) {
  place.allow_keys({"id",
                    "name",
                    "duration",
                    "demands",
                    "modes",
                    "predecessors",
                    "weather",
                    "fixed_cost",
                    "daily_cost",
                    "calendar",
                    "kind",
                    "not_before",
                    "finish_not_before",
                    "fixed_start",
                    "fixed_finish",
                    "start_by",
                    "finish_by",
                    "as_late_as_possible",
                    "actual_start",
                    "actual_finish",
                    "remaining_duration",
                    "wbs",
                    "codes",
                    "stored_start",
                    "stored_finish",
                    "stored_levelling_delay",
                    "estimate",
                    "unbroken"});
  Activity activity{place["id"].id(), {}};
  activity.origin = place.path();
  if (const auto name = place.find("name")) activity.name = name->text();
  if (const auto weather = place.find("weather")) activity.weather = weather->text();
  read_timing(place, activity);
  if (const auto node = place.find("wbs")) activity.wbs = node->id();
  if (const auto codes = place.find("codes")) {
    for (const auto& [type, value] : codes->members()) activity.codes[type] = value.id();
  }
  activity.stored = {place.text_at("stored_start"), place.text_at("stored_finish")};
  if (const auto delay = place.find("stored_levelling_delay")) activity.stored.levelling_delay = delay->number();
  if (const auto estimate = place.find("estimate")) activity.estimate = estimate_from_json(*estimate);
  if (const auto unbroken = place.find("unbroken")) activity.unbroken = unbroken->flag();
  const auto modes = place.find("modes");
  if (!modes) {
    activity.modes = {mode_from_json(place, {})};
    return activity;
  }
  if (place.find("duration") || place.find("demands")) place.fail("give either 'modes', or 'duration' and 'demands'");
  for (const JsonPlace& mode : modes->elements()) {
    mode.allow_keys({"duration", "demands", "fixed_cost", "daily_cost"});
    activity.modes.push_back(mode_from_json(mode, with_costs(place, {})));
  }
  return activity;
}

Resource resource_from_json(const JsonPlace& place) {
  place.allow_keys({"id", "capacity", "renewable", "changes", "name", "parts"});
  const auto renewable = place.find("renewable");
  Resource resource{place["id"].id(), place["capacity"].count(limits::kAmount), !renewable || renewable->flag()};
  resource.name = place.text_at("name");
  if (const auto parts = place.find("parts")) resource.parts = parts->count(limits::kAmount);
  for (const JsonPlace& change : place.list("changes")) {
    change.allow_keys({"from", "capacity"});
    resource.changes.push_back({change["from"].text(), change["capacity"].count(limits::kAmount)});
  }
  return resource;
}

Json mode_json(const Mode& mode) {
  Json json{{"duration", duration_json(duration_of(mode))}};
  for (const auto& [id, amount] : mode.demands) {
    if (amount > 0) json["demands"][id] = amount;
  }
  if (mode.fixed_cost != 0) json["fixed_cost"] = json_number(mode.fixed_cost);
  if (mode.daily_cost != 0) json["daily_cost"] = json_number(mode.daily_cost);
  return json;
}

Json activity_json(const Activity& activity) {
  Json json{{"id", activity.id}};
  if (!activity.name.empty()) json["name"] = activity.name;
  write_timing(activity, json);
  if (!activity.weather.empty()) json["weather"] = activity.weather;
  if (activity.modes.size() == 1) {
    json.update(mode_json(activity.modes.front()));
  } else {
    for (const Mode& mode : activity.modes) json["modes"].push_back(mode_json(mode));
  }
  if (activity.estimate) json["estimate"] = duration_estimate_json(*activity.estimate);
  if (activity.unbroken) json["unbroken"] = true;
  set_unless_empty(json, "wbs", activity.wbs);
  if (!activity.codes.empty()) json["codes"] = activity.codes;
  set_unless_empty(json, "stored_start", activity.stored.start);
  set_unless_empty(json, "stored_finish", activity.stored.finish);
  if (activity.stored.levelling_delay != 0)
    json["stored_levelling_delay"] = json_number(activity.stored.levelling_delay);
  return json;
}

}  // namespace

ProjectData parse_project_json(const Text& text) {
  const Json json = parse_json(text);
  const JsonPlace root(json, text.origin);
  root.require_known_format();
  root.allow_keys({"format", "name", "payment", "daily_discount_rate", "resources", "weather_limits", "activities",
                   "$schema", "start", "calendar", "calendars", "data_date", "retained_logic", "rules", "wbs",
                   "estimates", "risks", "drivers", "responses"});
  ProjectData data;
  if (const auto name = root.find("name")) data.name = name->text();
  if (const auto payment = root.find("payment")) data.payment = payment->number();
  if (const auto rate = root.find("daily_discount_rate")) data.daily_discount_rate = rate->number();
  for (const JsonPlace& place : root.list("resources")) data.resources.push_back(resource_from_json(place));
  data.start = root.text_at("start");
  data.data_date = root.text_at("data_date");
  if (const auto calendar = root.find("calendar")) data.calendar = calendar->id();
  if (const auto rules = root.find("rules")) {
    const auto* const name = std::ranges::find(kToolRuleNames, rules->text());
    if (name == kToolRuleNames.end()) rules->fail("expected 'none', 'ms-project' or 'p6'");
    data.rules = static_cast<ToolRules>(name - kToolRuleNames.begin());
  }
  if (const auto retained = root.find("retained_logic")) data.retained_logic = retained->flag();
  for (const JsonPlace& place : root.list("calendars")) data.calendars.push_back(calendar_from_json(place));
  if (const auto classes = root.find("weather_limits")) data.weather_limits = weather_limits_from_json(*classes);
  for (const JsonPlace& place : root["activities"].elements()) data.activities.push_back(activity_from_json(place));
  for (const JsonPlace& place : root.list("wbs")) {
    place.allow_keys({"id", "name", "parent"});
    data.wbs.push_back({place["id"].id(), place.text_at("name"), place.find("parent") ? place["parent"].id() : ""});
  }
  read_risks(root, data);
  return data;
}

Project project_from_json(const std::string& json, const std::string& origin) {
  ProjectData data = parse_project_json({origin, json});
  data.origin = origin;
  return Project(std::move(data));
}

std::string to_json(const Project& project) {
  const ProjectData& data = project.data();
  Json json{{"format", kFormat}};
  if (!data.name.empty()) json["name"] = data.name;
  if (data.payment != 0) json["payment"] = json_number(data.payment);
  if (data.daily_discount_rate != 0) json["daily_discount_rate"] = data.daily_discount_rate;
  set_unless_empty(json, "start", data.start);
  set_unless_empty(json, "data_date", data.data_date);
  if (data.rules != ToolRules::none) json["rules"] = kToolRuleNames[static_cast<std::size_t>(data.rules)];
  if (!data.retained_logic) json["retained_logic"] = false;
  set_unless_empty(json, "calendar", data.calendar);
  for (const Calendar& calendar : data.calendars) json["calendars"].push_back(calendar_json(calendar));
  for (const Resource& resource : data.resources) {
    Json entry{{"id", resource.id}, {"capacity", resource.capacity}};
    if (!resource.renewable) entry["renewable"] = false;
    set_unless_empty(entry, "name", resource.name);
    if (resource.parts != 1) entry["parts"] = resource.parts;
    for (const auto& [from, capacity] : resource.changes)
      entry["changes"].push_back({{"from", from}, {"capacity", capacity}});
    json["resources"].push_back(std::move(entry));
  }
  if (!data.weather_limits.empty()) json["weather_limits"] = weather_limits_json(data.weather_limits);
  for (const WbsNode& node : data.wbs) {
    Json entry{{"id", node.id}};
    set_unless_empty(entry, "name", node.name);
    set_unless_empty(entry, "parent", node.parent);
    json["wbs"].push_back(std::move(entry));
  }
  for (const Activity& activity : data.activities) json["activities"].push_back(activity_json(activity));
  write_risks(data, json);
  return format_json(json);
}

}  // namespace gantry

#include "formats/json/risk_json.hpp"

#include <fmt/format.h>

#include "formats/rules.hpp"
#include "gantry/errors.hpp"

#include <algorithm>
#include <limits>

namespace gantry {
namespace {

Distribution distribution_at(const JsonPlace& place) {
  const auto name = place.find("distribution");
  return name ? static_cast<Distribution>(name->choice(kDistributionNames)) : Distribution::pert;
}

const char* distribution_name(Distribution distribution) {
  return kDistributionNames[static_cast<std::size_t>(distribution)];
}

DurationEstimate estimate_at(const JsonPlace& place) {
  const auto end = [&](const char* key) {
    return place[key].value().is_string() ? place[key].text() : fmt::format("{:f}", place[key].number());
  };
  const std::string least = end("min");
  const std::string greatest = end("max");
  const Distribution distribution = distribution_at(place);
  DurationEstimate estimate;
  try {
    estimate = parse_estimate(least, greatest, distribution_name(distribution));
  } catch (const InputError& error) {
    place.fail(error.what());
  }
  if (place["min"].value().is_number()) estimate.min = place["min"].number();
  if (place["max"].value().is_number()) estimate.max = place["max"].number();
  if (const auto likely = place.find("likely")) {
    try {
      estimate.likely = likely->value().is_number() && !estimate.in_percent
                            ? likely->number()
                            : parse_likely(end("likely"), least, greatest);
    } catch (const InputError& error) {
      likely->fail(error.what());
    }
  }
  if (const auto correlation = place.find("correlation")) estimate.correlation = correlation->number();
  if (const auto remaining = place.find("of_remaining")) estimate.of_remaining = remaining->flag();
  return estimate;
}

/// A number, or an object. Without a likely value that is `usual` if the range holds it, and else the middle.
ThreePoint three_point_from_json(const JsonPlace& place, double usual) {
  if (!place.value().is_object()) return {place.number(), place.number(), place.number()};
  place.allow_keys({"min", "likely", "max", "distribution"});
  ThreePoint range{place["min"].number(), usual, place["max"].number(), distribution_at(place)};
  if (!(range.min <= usual && usual <= range.max)) range.likely = (range.min + range.max) / 2;
  if (const auto likely = place.find("likely")) range.likely = likely->number();
  return range;
}

Json three_point_json(const ThreePoint& range) {
  if (range.min == range.max) return json_number(range.min);
  return {{"min", json_number(range.min)},
          {"likely", json_number(range.likely)},
          {"max", json_number(range.max)},
          {"distribution", distribution_name(range.distribution)}};
}

std::vector<std::string> ids_at(const JsonPlace& place) {
  std::vector<std::string> ids;
  for (const JsonPlace& id : place.list("activities")) ids.push_back(id.id());
  return ids;
}

double chance_at(const JsonPlace& place) { return place.find("chance") ? place["chance"].number() : 1; }

/// A delay or a cost has no usual value.
constexpr double kNoUsual = std::numeric_limits<double>::quiet_NaN();

std::map<std::string, ThreePoint> own_impacts(const JsonPlace& place, const char* key, double usual) {
  std::map<std::string, ThreePoint> impacts;
  if (!place.find(key)) return impacts;
  for (const auto& [id, impact] : place[key].members()) impacts[id] = three_point_from_json(impact, usual);
  return impacts;
}

RiskChange risk_change_from_json(const JsonPlace& place, bool is_driver) {
  place.allow_keys({"chance", "delay", "percent", "cost"});
  RiskChange change;
  if (const auto chance = place.find("chance")) change.chance = chance->number();
  if (const auto cost = place.find("cost")) change.cost = three_point_from_json(*cost, kNoUsual);
  if (const auto delay = place.find("delay")) {
    if (is_driver) delay->fail("a driver has a percent, not a delay");
    change.impact = three_point_from_json(*delay, kNoUsual);
  }
  if (const auto percent = place.find("percent"); percent && is_driver) {
    change.impact = three_point_from_json(*percent, 100);
  } else if (percent) {
    change.percent = percent->number();
  }
  return change;
}

bool is_driver(const ProjectData& data, const std::string& id) {
  return std::ranges::count(data.risks, id, &RiskEvent::id) == 0 &&
         std::ranges::count(data.drivers, id, &RiskDriver::id) > 0;
}

WorkChange work_change_from_json(const JsonPlace& place) {
  return {ids_at(place), place.find("percent") ? place["percent"].number() : 100,
          place.find("days") ? place["days"].number() : 0, place.text_at("calendar")};
}

Response response_from_json(const JsonPlace& place, const ProjectData& data) {
  place.allow_keys({"id", "cost", "risks", "activities", "percent", "days", "calendar", "work", "capacity",
                    "weather_limits", "excludes", "requires"});
  Response response{.id = place["id"].id(), .cost = place["cost"].number(), .origin = place.whereabouts()};
  if (const auto risks = place.find("risks")) {
    for (const auto& [id, change] : risks->members())
      response.risks[id] = risk_change_from_json(change, is_driver(data, id));
  }
  if (place.find("activities") || place.find("percent") || place.find("days") || place.find("calendar"))
    response.work.push_back(work_change_from_json(place));
  for (const JsonPlace& change : place.list("work")) {
    change.allow_keys({"activities", "percent", "days", "calendar"});
    response.work.push_back(work_change_from_json(change));
  }
  if (const auto capacities = place.find("capacity")) {
    for (const auto& [id, units] : capacities->members()) response.capacities[id] = units.number();
  }
  if (const auto classes = place.find("weather_limits")) response.weather_limits = weather_limits_from_json(*classes);
  for (const JsonPlace& id : place.list("excludes")) response.excludes.push_back(id.id());
  for (const JsonPlace& id : place.list("requires")) response.required.push_back(id.id());
  return response;
}

Json response_json(const Response& response, const ProjectData& data) {
  Json json{{"id", response.id}, {"cost", json_number(response.cost)}};
  for (const auto& [id, change] : response.risks) {
    Json& entry = json["risks"][id] = Json::object();
    if (change.chance) entry["chance"] = json_number(*change.chance);
    if (change.impact) entry[is_driver(data, id) ? "percent" : "delay"] = three_point_json(*change.impact);
    if (change.percent != 100) entry["percent"] = json_number(change.percent);
    if (change.cost) entry["cost"] = three_point_json(*change.cost);
  }
  for (const WorkChange& change : response.work) {
    json["work"].push_back({{"activities", change.activities},
                            {"percent", json_number(change.percent)},
                            {"days", json_number(change.days)}});
    set_unless_empty(json["work"].back(), "calendar", change.calendar);
  }
  for (const auto& [id, units] : response.capacities) json["capacity"][id] = json_number(units);
  if (!response.weather_limits.empty()) json["weather_limits"] = weather_limits_json(response.weather_limits);
  if (!response.excludes.empty()) json["excludes"] = response.excludes;
  if (!response.required.empty()) json["requires"] = response.required;
  return json;
}

void read_group_estimates(const std::vector<JsonPlace>& groups, ProjectData& data) {
  std::map<std::string, Activity*> activities;
  for (Activity& activity : data.activities) activities.emplace(activity.id, &activity);
  for (const JsonPlace& place : groups) {
    place.allow_keys({"id", "activities", "min", "likely", "max", "distribution", "correlation", "of_remaining"});
    DurationEstimate estimate = estimate_at(place);
    estimate.group = place.find("id") ? place["id"].id() : place.path();
    for (const JsonPlace& id : place["activities"].elements()) {
      const auto found = activities.find(id.id());
      if (found == activities.end()) id.fail("unknown activity " + quote(id.id()));
      if (!found->second->estimate) found->second->estimate = estimate;
    }
  }
}

}  // namespace

DurationEstimate estimate_from_json(const JsonPlace& place) {
  place.allow_keys({"min", "likely", "max", "distribution", "group", "correlation", "of_remaining"});
  DurationEstimate estimate = estimate_at(place);
  estimate.group = place.text_at("group");
  return estimate;
}

Json duration_estimate_json(const DurationEstimate& estimate) {
  const auto end = [&](double value) {
    return estimate.in_percent ? Json(fmt::format("{}%", value)) : json_number(value);
  };
  Json json{{"min", end(estimate.min)},
            {"max", end(estimate.max)},
            {"distribution", distribution_name(estimate.distribution)}};
  if (estimate.likely) json["likely"] = end(*estimate.likely);
  set_unless_empty(json, "group", estimate.group);
  if (estimate.correlation != 0) json["correlation"] = estimate.correlation;
  if (estimate.of_remaining) json["of_remaining"] = true;
  return json;
}

void read_risks(const JsonPlace& root, ProjectData& data) {
  if (root.find("estimates")) read_group_estimates(root.list("estimates"), data);
  for (const JsonPlace& place : root.list("risks")) {
    place.allow_keys({"id", "chance", "delay", "activities", "delays", "cost"});
    const bool needs_delay = place.find("delay") || !(place.find("cost") || place.find("delays"));
    RiskEvent& risk =
        data.risks.emplace_back(RiskEvent{place["id"].id(), chance_at(place),
                                          needs_delay ? three_point_from_json(place["delay"], kNoUsual) : ThreePoint{},
                                          ids_at(place), own_impacts(place, "delays", kNoUsual)});
    if (const auto cost = place.find("cost")) risk.cost = three_point_from_json(*cost, kNoUsual);
    for (const auto& [id, delay] : risk.own_delays) {
      if (std::ranges::count(risk.activities, id) == 0) risk.activities.push_back(id);
    }
  }
  for (const JsonPlace& place : root.list("drivers")) {
    place.allow_keys({"id", "chance", "percent", "activities", "percents"});
    data.drivers.push_back({place["id"].id(), chance_at(place), three_point_from_json(place["percent"], 100),
                            ids_at(place), own_impacts(place, "percents", 100)});
  }
  for (const JsonPlace& place : root.list("responses")) data.responses.push_back(response_from_json(place, data));
}

void write_risks(const ProjectData& data, Json& json) {
  for (const RiskEvent& risk : data.risks) {
    json["risks"].push_back({{"id", risk.id},
                             {"chance", json_number(risk.chance)},
                             {"delay", three_point_json(risk.delay)},
                             {"activities", risk.activities}});
    for (const auto& [id, delay] : risk.own_delays) json["risks"].back()["delays"][id] = three_point_json(delay);
    if (risk.cost) json["risks"].back()["cost"] = three_point_json(*risk.cost);
  }
  for (const RiskDriver& driver : data.drivers) {
    json["drivers"].push_back({{"id", driver.id},
                               {"chance", json_number(driver.chance)},
                               {"percent", three_point_json(driver.percent)},
                               {"activities", driver.activities}});
    for (const auto& [id, percent] : driver.own_percents)
      json["drivers"].back()["percents"][id] = three_point_json(percent);
  }
  for (const Response& response : data.responses) json["responses"].push_back(response_json(response, data));
}

WeatherLimits weather_limits_from_json(const JsonPlace& classes) {
  WeatherLimits all;
  for (const auto& [name, variables] : classes.members()) {
    auto& limits = all[name];
    for (const auto& [variable, range] : variables.members()) {
      range.allow_keys({"min", "max"});
      WeatherLimit& limit = limits[variable];
      if (const auto least = range.find("min")) limit.min = least->number();
      if (const auto most = range.find("max")) limit.max = most->number();
    }
  }
  return all;
}

Json weather_limits_json(const WeatherLimits& classes) {
  Json json;
  for (const auto& [name, variables] : classes) {
    Json& entry = json[name] = Json::object();
    for (const auto& [variable, limit] : variables) {
      if (limit.min) entry[variable]["min"] = json_number(*limit.min);
      if (limit.max) entry[variable]["max"] = json_number(*limit.max);
    }
  }
  return json;
}

}  // namespace gantry

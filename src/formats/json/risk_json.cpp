#include "formats/json/risk_json.hpp"

#include <fmt/format.h>

#include "formats/rules.hpp"
#include "gantry/errors.hpp"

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
  return estimate;
}

/// A number, or an object. Without a likely value that is `usual` if the range holds it, and else the middle.
ThreePoint three_point_from_json(const JsonPlace& place, double usual) {
  if (!place.value().is_object()) return {place.number(), place.number(), place.number()};
  place.allow_keys({"min", "likely", "max", "distribution"});
  ThreePoint range{place["min"].number(), usual, place["max"].number(), distribution_at(place)};
  if (usual < range.min || usual > range.max) range.likely = (range.min + range.max) / 2;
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
  for (const JsonPlace& id : place["activities"].elements()) ids.push_back(id.id());
  return ids;
}

double chance_at(const JsonPlace& place) { return place.find("chance") ? place["chance"].number() : 1; }

void read_group_estimates(const std::vector<JsonPlace>& groups, ProjectData& data) {
  std::map<std::string, Activity*> activities;
  for (Activity& activity : data.activities) activities.emplace(activity.id, &activity);
  for (const JsonPlace& place : groups) {
    place.allow_keys({"id", "activities", "min", "max", "distribution"});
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
  place.allow_keys({"min", "max", "distribution", "group"});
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
  set_unless_empty(json, "group", estimate.group);
  return json;
}

void read_risks(const JsonPlace& root, ProjectData& data) {
  if (root.find("estimates")) read_group_estimates(root.list("estimates"), data);
  for (const JsonPlace& place : root.list("risks")) {
    place.allow_keys({"id", "chance", "delay", "activities"});
    data.risks.push_back(
        {place["id"].id(), chance_at(place), three_point_from_json(place["delay"], -1), ids_at(place)});
  }
  for (const JsonPlace& place : root.list("drivers")) {
    place.allow_keys({"id", "chance", "percent", "activities"});
    data.drivers.push_back(
        {place["id"].id(), chance_at(place), three_point_from_json(place["percent"], 100), ids_at(place)});
  }
}

void write_risks(const ProjectData& data, Json& json) {
  for (const RiskEvent& risk : data.risks) {
    json["risks"].push_back({{"id", risk.id},
                             {"chance", json_number(risk.chance)},
                             {"delay", three_point_json(risk.delay)},
                             {"activities", risk.activities}});
  }
  for (const RiskDriver& driver : data.drivers) {
    json["drivers"].push_back({{"id", driver.id},
                               {"chance", json_number(driver.chance)},
                               {"percent", three_point_json(driver.percent)},
                               {"activities", driver.activities}});
  }
}

}  // namespace gantry

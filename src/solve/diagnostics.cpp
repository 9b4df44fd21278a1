#include "solve/diagnostics.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "model/project/network.hpp"
#include "model/project/risks.hpp"
#include "request/setup.hpp"
#include "text/files.hpp"
#include "uncertainty/record.hpp"

namespace gantry {
namespace {

/// Of what a project says, however its file was laid out.
std::string project_fingerprint(const ProjectData& data) {
  fmt::memory_buffer text;
  const auto add = [&](const auto&... fields) { (fmt::format_to(std::back_inserter(text), "{}\x1F", fields), ...); };
  add(data.payment, data.daily_discount_rate, data.resources.size(), data.activities.size());
  for (const Resource& resource : data.resources) add(resource.id, resource.capacity, resource.renewable);
  for (const Activity& activity : data.activities) {
    add(activity.id, activity.weather, fmt::format("{}", fmt::join(activity.predecessors, "\x1E")));
    for (const Mode& mode : activity.modes) {
      add('m', mode.duration, mode.fixed_cost, mode.daily_cost);
      for (const auto& [id, amount] : mode.demands) {
        if (amount > 0) add(id, amount);
      }
    }
  }
  for (const auto& [name, variables] : data.weather_limits) {
    for (const auto& [variable, limit] : variables)
      add(name, variable, limit.min.value_or(-1e308), limit.max.value_or(1e308));
  }
  return fingerprint({text.data(), text.size()});
}

void describe_record(const WeatherRecord& record, Settings& settings) {
  const RecordOptions& options = record.options;
  const RecordOptions usual;
  if (!options.columns.empty()) settings["column"] = options.columns;
  if (!options.missing_codes.empty()) settings["missing"] = options.missing_codes;
  if (!options.station.empty()) settings["station"] = {options.station};
  if (options.date_order != usual.date_order)
    settings["date-order"] = {options.date_order == DateOrder::day_first ? "day-first" : "month-first"};
  if (options.repeated_dates != usual.repeated_dates)
    settings["repeated-dates"] = {options.repeated_dates == RepeatedDates::first ? "first" : "last"};
  if (record.step < kMinutesPerDay) {
    settings["working-hours"] = {fmt::format("{}-{}", options.first_hour, options.end_hour)};
    settings["workable-share"] = {fmt::to_string(options.workable_share)};
  }
  if (!options.sheet.empty()) settings["weather-sheet"] = {options.sheet};
  if (options.hook_height > 0) {
    settings["hook-height"] = {fmt::to_string(options.hook_height)};
    settings["sensor-height"] = {fmt::to_string(options.sensor_height)};
    settings["shear"] = {fmt::to_string(options.shear)};
  }
  if (options.first_year != usual.first_year || options.last_year != usual.last_year) {
    settings["years"] = {fmt::format("{}-{}", options.first_year, options.last_year)};
  }
}

}  // namespace

Diagnostics describe_run(const Project& project, Options options) {
  Settings settings{{"algorithm", {options.algorithm}}, {"seed", {std::to_string(options.seed)}}};
  if (options.schedules) settings["schedules"] = {std::to_string(*options.schedules)};
  if (options.time_limit) settings["time-limit"] = {fmt::to_string(*options.time_limit)};
  for (const auto& [name, value] : options.parameters) settings["set"].push_back(fmt::format("{}={}", name, value));
  for (const auto& [name, value] : {std::pair{"policy", options.policy},
                                    {"earliest-start", options.earliest_start},
                                    {"latest-start", options.latest_start},
                                    {"deadline", options.deadline},
                                    {"durations", options.durations},
                                    {"calendar-from", options.calendar_from}}) {
    if (!value.empty()) settings[name] = {value};
  }
  if (options.by_hours) settings["by-hours"] = {"true"};
  if (options.cost_target) settings["cost-target"] = {fmt::to_string(*options.cost_target)};
  if (options.confidence != Options().confidence) settings["confidence"] = {fmt::to_string(options.confidence)};
  if (options.ignore_resources) settings["ignore-resources"] = {"true"};
  std::string hash = project_fingerprint(project.data());
  if (network_of(project).timed() || has_risks(project.data()) ||
      std::ranges::any_of(project.data().activities, &Activity::unbroken))
    hash = fingerprint(to_json(project));
  if (is_uncertain(project, Request(options))) {
    settings["weather"] = {options.weather.kind()};
    settings["objective"] = {options.objective};
    settings["scenarios"] = {std::to_string(options.scenarios)};
  }
  if (const WeatherRecord* record = record_of(options.weather)) {
    settings["weather"] = record->sources;
    settings["weather-model"] = {options.weather.kind()};
    describe_record(*record, settings);
    hash = fingerprint(hash + record->fingerprint);
  }
  options.on_progress = nullptr;
  options.interrupt = nullptr;
  return {std::move(options), std::move(settings), std::move(hash)};
}

}  // namespace gantry

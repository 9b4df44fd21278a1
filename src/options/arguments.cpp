#include "options/arguments.hpp"

#include <fmt/format.h>
#include <array>

#include "model/project/limits.hpp"
#include "options/catalogue.hpp"
#include "solve/diagnostics.hpp"
#include "text/json.hpp"

namespace gantry {
namespace {

Settings settings_of(const OptionGroup& group, const Settings& settings) {
  Settings chosen;
  for (const OptionSpec& option : group.options) {
    if (const auto found = settings.find(option.name); found != settings.end()) chosen.insert(*found);
  }
  return chosen;
}

DateOrder date_order_from(const Settings& settings) {
  return static_cast<DateOrder>(choice_setting(settings, "date-order", {"detect", "day-first", "month-first"}));
}

RecordOptions record_options_from(const Settings& settings) {
  RecordOptions options{list_setting(settings, "column"), list_setting(settings, "missing"),
                        text_setting(settings, "station")};
  options.date_order = date_order_from(settings);
  options.repeated_dates =
      static_cast<RepeatedDates>(choice_setting(settings, "repeated-dates", {"refuse", "first", "last"}));
  options.workable_share = number_setting(settings, "workable-share").value_or(options.workable_share);
  if (const auto hours = pair_setting(settings, "working-hours", '-'))
    std::tie(options.first_hour, options.end_hour) = *hours;
  if (const auto years = pair_setting(settings, "years", '-')) std::tie(options.first_year, options.last_year) = *years;
  options.sheet = text_setting(settings, "weather-sheet");
  options.encoding = text_setting(settings, "encoding");
  options.hook_height = number_setting(settings, "hook-height").value_or(options.hook_height);
  options.sensor_height = number_setting(settings, "sensor-height").value_or(options.sensor_height);
  options.shear = number_setting(settings, "shear").value_or(options.shear);
  return options;
}

}  // namespace

Weather WeatherCache::get(const Settings& settings) {
  const std::string source = text_setting(settings, "weather", "none");
  Settings key = settings_of(record_options(), settings);
  if (settings.contains("weather-model")) key["weather-model"] = settings.at("weather-model");
  if (source == "none" || source == "seasonal") {
    if (!key.empty()) throw InputError("--" + key.begin()->first + " needs a file of records in --weather");
    return source == "none" ? Weather() : Weather::seasonal();
  }
  std::vector<std::filesystem::path> paths;
  for (const std::string& path : list_setting(settings, "weather")) {
    if (path != "none" && path != "seasonal") key["weather"].push_back(paths.emplace_back(path));
  }
  for (const char* shared : {"date-order", "encoding"}) key[shared] = {text_setting(settings, shared)};
  const std::scoped_lock lock(mutex_);
  if (!loaded_.contains(key)) {
    constexpr std::array kModels{WeatherModel::climate, WeatherModel::replay, WeatherModel::fitted,
                                 WeatherModel::history};
    const int model = choice_setting(settings, "weather-model", {"climate", "replay", "fitted", "history"});
    loaded_.emplace(key, Weather::from_files(paths, record_options_from(settings), kModels[model]));
  }
  return loaded_.at(key);
}

Settings with_parameter_file(Settings settings) {
  if (!settings.contains("parameters")) return settings;
  const Text text = read_text(text_setting(settings, "parameters"));
  const Json json = parse_json(text);
  const JsonPlace root(json, text.origin);
  root.require_known_format();
  root.allow_keys({"format", "algorithm", "parameters"});
  const std::string algorithm = root["algorithm"].text();
  if (text_setting(settings, "algorithm", algorithm) != algorithm) {
    root["algorithm"].fail(
        fmt::format("the parameters are for {}, not {}", algorithm, text_setting(settings, "algorithm")));
  }
  settings["algorithm"] = {algorithm};
  std::vector<std::string>& values = settings["set"];
  for (const auto& [name, value] : root["parameters"].members())
    values.insert(values.begin(), fmt::format("{}={}", name, value.number()));
  settings.erase("parameters");
  return settings;
}

Options options_from(const Settings& settings, WeatherCache& weather) {
  Options options;
  options.algorithm = text_setting(settings, "algorithm", options.algorithm);
  options.parameters = assignments_setting(settings, "set");
  options.schedules = whole_setting(settings, "schedules", 1, limits::kSchedules);
  options.time_limit = number_setting(settings, "time-limit");
  options.seed = whole_setting(settings, "seed", 0, UINT64_MAX).value_or(options.seed);
  options.backend = text_setting(settings, "backend", options.backend);
  options.threads = int_setting(settings, "threads", options.threads, 1, limits::kThreads);
  options.device = int_setting(settings, "device", options.device);
  options.policy = text_setting(settings, "policy");
  options.objective = text_setting(settings, "objective", options.objective);
  options.scenarios = int_setting(settings, "scenarios", options.scenarios, 1, limits::kScenarios);
  options.earliest_start = text_setting(settings, "earliest-start");
  options.latest_start = text_setting(settings, "latest-start");
  options.calendar_from = text_setting(settings, "calendar-from");
  options.deadline = text_setting(settings, "deadline");
  options.cost_target = number_setting(settings, "cost-target");
  options.spend = number_setting(settings, "spend");
  options.late_cost = number_setting(settings, "late-cost");
  options.confidence = number_setting(settings, "confidence").value_or(options.confidence);
  options.by_hours = flag_setting(settings, "by-hours");
  options.ignore_resources = flag_setting(settings, "ignore-resources");
  options.durations = text_setting(settings, "durations");
  options.analyse = flag_setting(settings, "analyse") || settings.contains("report") || settings.contains("xlsx");
  options.fit_scenarios = !settings.contains("scenarios");
  options.weather = weather.get(settings);
  return options;
}

Project project_from(const std::filesystem::path& path, const Settings& settings, std::vector<std::string>& notes) {
  ProjectOverrides overrides{.nonrenewable = list_setting(settings, "nonrenewable"),
                             .weather_limits = list_setting(settings, "limit"),
                             .ignored_columns = list_setting(settings, "ignore-column"),
                             .payment = number_setting(settings, "payment"),
                             .daily_discount_rate = number_setting(settings, "discount-rate"),
                             .encoding = text_setting(settings, "encoding"),
                             .projects = list_setting(settings, "project"),
                             .sheet = text_setting(settings, "sheet"),
                             .side_sheet = text_setting(settings, "side-sheet"),
                             .weather_classes = list_setting(settings, "weather-class"),
                             .estimates = list_setting(settings, "estimate"),
                             .data_date = text_setting(settings, "data-date"),
                             .workdays = text_setting(settings, "workdays"),
                             .hours_per_day = number_setting(settings, "hours-per-day"),
                             .date_order = date_order_from(settings),
                             .no_links = flag_setting(settings, "no-links"),
                             .all_limits = flag_setting(settings, "all-limits"),
                             .relax_constraints = flag_setting(settings, "relax-constraints"),
                             .take = list_setting(settings, "take")};
  for (const std::string& file : list_setting(settings, "register")) overrides.registers.emplace_back(file);
  Settings capacities{{"capacity", list_setting(settings, "capacity")}};
  for (std::string& value : capacities["capacity"]) {
    constexpr std::string_view kNone = "=none,";
    for (std::size_t at = 0; (at = lower(value + ",").find(kNone)) != std::string::npos;)
      value.replace(at, kNone.size() - 1, fmt::format("={}", kNoLimit));
  }
  for (const auto& [name, capacity] : assignments_setting(capacities, "capacity")) {
    if (const std::string fault = count_fault(capacity, limits::kAmount); !fault.empty())
      throw InputError("--capacity: " + fault);
    overrides.capacities[name] = static_cast<int>(capacity);
  }
  return read_project(path, overrides, &notes);
}

void add_origin(Result& result, const Settings& settings, const std::vector<std::string>& notes) {
  Diagnostics diagnostics = *result.diagnostics;
  diagnostics.settings.merge(settings_of(project_options(), settings));
  result.diagnostics = std::make_shared<const Diagnostics>(std::move(diagnostics));
  result.notes.insert(result.notes.begin(), notes.begin(), notes.end());
}

}  // namespace gantry

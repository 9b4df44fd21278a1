#include "uncertainty/joining.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gantry/errors.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

constexpr std::int64_t kMostRecordDays = 200'000;
constexpr std::size_t kMostJoinedValues = 100'000'000;

/// Every time of every record, as often as any one record has it.
std::vector<std::int64_t> all_times(const std::vector<WeatherRecord>& records) {
  std::vector<std::int64_t> times;
  for (const WeatherRecord& record : records) {
    std::vector<std::int64_t> both;
    std::ranges::set_union(times, record.minutes, std::back_inserter(both));
    times = std::move(both);
  }
  return times;
}

/// Returns how many values differ from those that the joined record has.
std::size_t add_values(const WeatherRecord& record, WeatherRecord& joined) {
  std::vector<std::size_t> rows;
  std::size_t next = std::ranges::lower_bound(joined.minutes, record.minutes.front()) - joined.minutes.begin();
  for (const std::int64_t time : record.minutes) {
    while (joined.minutes[next] < time) ++next;
    rows.push_back(next++);
  }
  std::size_t differences = 0;
  for (const WeatherVariable& variable : record.variables) {
    auto target = std::ranges::find(joined.variables, variable.name, &WeatherVariable::name);
    if (target == joined.variables.end()) {
      if (joined.variables.size() * joined.minutes.size() > kMostJoinedValues)
        throw InputError(record.origin + ": the files hold more than 100 million values");
      target = joined.variables.insert(target, {variable.name, {}, "", variable.unit, variable.kind});
      if (variable.fault.empty()) target->values.assign(joined.minutes.size(), NAN);
    }
    if (!variable.fault.empty() && target->fault.empty()) target->fault = record.origin + ": " + variable.fault;
    for (std::size_t row = 0; row < variable.values.size() && target->fault.empty(); ++row) {
      double& value = target->values[rows[row]];
      differences += variable.kind == VariableKind::column && std::islessgreater(value, variable.values[row]) ? 1 : 0;
      if (std::isnan(value)) value = variable.values[row];
    }
  }
  return differences;
}

void scale_to_hook(const RecordOptions& options, WeatherRecord& record) {
  if (!(options.hook_height > 0 && options.hook_height <= 1'000 && options.sensor_height >= 0.1 &&
        options.sensor_height <= 1'000 && options.shear >= 0 && options.shear <= 1)) {
    throw InputError("--hook-height and --sensor-height must be up to 1000 metres, and --shear from 0 to 1");
  }
  const double factor = std::pow(options.hook_height / options.sensor_height, options.shear);
  bool any = false;
  for (WeatherVariable& variable : record.variables) {
    if (!is_one_of(lower(without_unit(variable.name)), "wind gust")) continue;
    for (double& value : variable.values) value *= factor;
    any = true;
  }
  if (!any)
    throw InputError(record.origin +
                     ": --hook-height: there is no variable 'wind' or 'gust'; define one with --column");
  record.notes.push_back(fmt::format("{}: wind and gust were multiplied by {:.3f}, from {:g} m to {:g} m.",
                                     record.origin, factor, options.sensor_height, options.hook_height));
}

}  // namespace

WeatherRecord join_records(std::vector<WeatherRecord> records) {
  if (records.size() == 1) return std::move(records.front());
  WeatherRecord joined{.origin = records.front().origin,
                       .minutes = all_times(records),
                       .layout = records.front().layout,
                       .station = records.front().station};
  if (records.back().origin != joined.origin) joined.origin += " and the files joined to it";
  std::size_t differences = 0;
  for (WeatherRecord& record : records) {
    differences += add_values(record, joined);
    if (!record.station.empty() && !joined.station.empty() && record.station != joined.station &&
        joined.notes.empty()) {
      joined.notes.push_back(fmt::format("{} is of station {}, and was joined to a record of {}.", record.origin,
                                         quote(record.station), quote(joined.station)));
    }
    record.variables = {};
  }
  if (differences > 0)
    joined.notes.push_back(
        fmt::format("{}: {} values differ where the files overlap; those of the earlier file were kept.", joined.origin,
                    differences));
  return joined;
}

void complete_record(const RecordOptions& options, WeatherRecord& record) {
  if (options.first_hour < 0 || options.first_hour >= options.end_hour || options.end_hour > 24)
    throw InputError("--working-hours must run forward within 0-24");
  if (!(options.workable_share > 0 && options.workable_share <= 1))
    throw InputError("--workable-share must be above 0 and at most 1");
  const std::vector<std::int64_t>& minutes = record.minutes;
  if (minutes.back() - minutes.front() > kMostRecordDays * kMinutesPerDay)
    throw InputError(record.origin + ": the dates span more than 500 years");
  // A daily record may have many gaps; a weekly or monthly one has no two days in a row.
  const auto are_close = [](std::int64_t one, std::int64_t next) {
    return next > one && next / kMinutesPerDay - one / kMinutesPerDay <= 1;
  };
  if (minutes.back() > minutes.front() && std::ranges::adjacent_find(minutes, are_close) == minutes.end()) {
    throw InputError(record.origin +
                     ": the rows are weekly or monthly, more than a day apart; daily or hourly rows are needed");
  }
  record.step = usual_step(minutes);
  if (record.step == kMinutesPerDay && (options.first_hour != 0 || options.end_hour != 24)) {
    throw InputError(record.origin + ": --working-hours needs hourly rows, and these are daily");
  }
  record.options = options;
  for (const std::string& definition : options.columns) record.define(definition);
  if (options.hook_height != 0) scale_to_hook(options, record);
}

}  // namespace gantry

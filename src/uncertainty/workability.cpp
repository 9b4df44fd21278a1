#include "uncertainty/workability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "gantry/errors.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry {
namespace {

/// Longer gaps are left out. Leaving out these too would shred a record with scattered gaps.
constexpr int kLongestBridgedGap = 2;
constexpr double kYearsForSoundOdds = 10;

/// A day stays known when it lacks up to one in this many of its readings.
constexpr int kReadingsToOneLost = 8;
constexpr std::uint32_t kEveryHour = (1U << 24) - 1;

struct Test {
  const std::vector<double>* values;
  double least, most;
  int step;
  int readings = 1;  ///< Those within the working hours of a usual day.

  [[nodiscard]] bool is_daily() const { return step >= kMinutesPerDay; }
};

std::vector<Test> tests_for(const WeatherRecord& record, const ProjectData& project, const std::string& name) {
  if (!project.weather_limits.contains(name)) {
    throw InputError(fmt::format("{}: weather class '{}' has no limits; give them with --limit \"{}: wind <= 10\"",
                                 project.origin, name, name));
  }
  // Limits are inclusive, also after a unit conversion has rounded.
  constexpr double kSlack = 1e-9;
  std::vector<Test> tests;
  for (const auto& [variable, limit] : project.weather_limits.at(name)) {
    const std::vector<double>& values = record.variable(variable).values;
    tests.push_back({&values, limit.min.value_or(-HUGE_VAL) - kSlack, limit.max.value_or(HUGE_VAL) + kSlack,
                     record.step >= kMinutesPerDay ? record.step : usual_step(record.minutes, &values)});
  }
  return tests;
}

/// One day's rows. Each variable may be read at intervals of its own: a buoy has waves on one row in six, and an
/// airport a day's rain on a row of its own.
struct DayRows {
  const WeatherRecord& record;
  std::size_t first, end;

  [[nodiscard]] int minute(std::size_t row) const { return static_cast<int>(record.minutes[row] % kMinutesPerDay); }
  [[nodiscard]] bool counts(std::size_t row, const Test& test) const {
    const int hour = minute(row) / 60;
    return !std::isnan((*test.values)[row]) &&
           (test.is_daily() || (hour >= record.options.first_hour && hour < record.options.end_hour));
  }

  [[nodiscard]] int readings_of(const Test& test) const {
    const int from = test.is_daily() ? 0 : record.options.first_hour * 60;
    std::uint32_t seen = 0;
    for (std::size_t row = first; row < end; ++row)
      seen |= counts(row, test) ? 1U << (minute(row) - from) / test.step : 0;
    return std::popcount(seen);
  }

  [[nodiscard]] bool has_enough_of(const Test& test) const {
    return readings_of(test) >= test.readings - test.readings / kReadingsToOneLost;
  }

  [[nodiscard]] bool has_any_value() const {
    return std::ranges::any_of(record.variables, [&](const WeatherVariable& variable) {
      return variable.fault.empty() && std::any_of(&variable.values[first], &variable.values[end - 1] + 1,
                                                   [](double value) { return !std::isnan(value); });
    });
  }

  /// Returns whether the day is workable, and adds the hours that are not.
  bool judge(const std::vector<Test>& tests, std::uint32_t& stopped_hours) const {
    int rows = 0;
    int within = 0;
    for (std::size_t row = first; row < end; ++row) {
      bool is_counted = false;
      bool passes = true;
      for (const Test& test : tests) {
        if (!counts(row, test)) continue;
        is_counted = is_counted || !test.is_daily();
        if ((*test.values)[row] >= test.least && (*test.values)[row] <= test.most) continue;
        if (test.is_daily()) {
          stopped_hours = kEveryHour;
          return false;
        }
        passes = false;
        stopped_hours |= (((1U << test.step / 60) - 1) << minute(row) / 60) & kEveryHour;
      }
      rows += is_counted ? 1 : 0;
      within += is_counted && passes ? 1 : 0;
    }
    return within >= record.options.workable_share * rows - 1e-9;
  }
};

template <class Visit>
void for_each_day(const WeatherRecord& record, const Visit& visit) {
  for (std::size_t first = 0, end = 0; first < record.minutes.size(); first = end) {
    while (end < record.minutes.size() &&
           record.minutes[end] / kMinutesPerDay == record.minutes[first] / kMinutesPerDay)
      ++end;
    visit(DayRows{record, first, end});
  }
}

/// A station that is read only by day never has all the readings that its step would allow. So a whole day has as many
/// as the fuller days of the record have.
int usual_readings(const WeatherRecord& record, const Test& test) {
  constexpr double kFullerDays = 0.9;
  std::vector<int> counts;
  for_each_day(record, [&](const DayRows& rows) {
    if (const int count = rows.readings_of(test); count > 0) counts.push_back(count);
  });
  std::ranges::sort(counts);
  const int possible = std::max(1, (record.options.end_hour - record.options.first_hour) * 60 / test.step);
  // A few days cannot show what is usual.
  constexpr std::size_t kFewestDays = 7;
  return counts.size() < kFewestDays
             ? possible
             : std::min(possible, counts[static_cast<std::size_t>(kFullerDays * static_cast<double>(counts.size()))]);
}

/// A limit in the wrong unit mostly stops everything or nothing.
void note_extreme_limits(const WeatherRecord& record, const ProjectData& project, Workability& days) {
  constexpr double kNearlyNone = 0.05;
  constexpr double kFewestDays = 300;
  const auto known = static_cast<double>(std::ranges::count(days.known, true));
  for (std::size_t index = 0; index < days.classes.size() && known >= kFewestDays; ++index) {
    const double share = static_cast<double>(std::ranges::count(days.workable[index], true)) / known;
    if (share >= kNearlyNone && share < 1 - 1 / kFewestDays) continue;
    std::vector<std::string> ranges;
    for (const auto& [name, limit] : project.weather_limits.at(days.classes[index])) {
      const auto [least, most] = range_of(record.variable(name));
      ranges.push_back(fmt::format("{} runs from {:.4g} to {:.4g}{}", name, least, most,
                                   record.variable(name).unit.empty() ? "" : " " + record.variable(name).unit));
    }
    days.notes.push_back(
        fmt::format("{}: the limits of weather class '{}' stop {:.1f}% of the days. Check their units: {}.",
                    record.origin, days.classes[index], 100 * (1 - share), fmt::join(ranges, "; ")));
  }
}

/// An airport's column `gust` is in knots, while `wind` from the same file is in m/s.
void note_raw_units(const WeatherRecord& record, const ProjectData& project, Workability& days) {
  const auto is_limited = [&](const WeatherVariable& variable) {
    return std::ranges::any_of(days.classes, [&](const std::string& weather_class) {
      return std::ranges::any_of(project.weather_limits.at(weather_class),
                                 [&](const auto& limit) { return record.find(limit.first) == &variable; });
    });
  };
  for (const WeatherVariable& standard : record.variables) {
    if (standard.kind != VariableKind::standard) continue;
    for (const WeatherVariable& raw : record.variables) {
      if (raw.kind != VariableKind::column || lower(raw.name) != without_unit(standard.name) || raw.unit.empty() ||
          raw.unit == standard.unit || !is_limited(raw))
        continue;
      days.notes.push_back(
          fmt::format("{}: a limit on {} is in {}, the unit of the file's own column. For {}, write '{}'.",
                      record.origin, lower(raw.name), raw.unit, standard.unit, standard.name));
    }
  }
}

void settle_gaps(Workability& days) {
  int bridged = 0;
  int left_out = 0;
  for (int first = 0, end = 0; first < days.days(); first = end + 1) {
    for (end = first; end < days.days() && !days.known[end];) ++end;
    const bool bridge = end - first <= kLongestBridgedGap && first > 0 && end < days.days();
    if (bridge) std::fill(days.known.begin() + first, days.known.begin() + end, true);
    (bridge ? bridged : left_out) += end - first;
  }
  if (bridged + left_out > 0) {
    days.notes.push_back(
        fmt::format("{}: {} of {} days are missing or lack a value. {} in gaps of up to {} days count as "
                    "not workable; the other {} are left out.",
                    days.origin, bridged + left_out, days.days(), bridged, kLongestBridgedGap, left_out));
  }
  const double years = (days.days() - left_out) / 365.25;
  if (years < kYearsForSoundOdds - 0.01) {
    days.notes.push_back(
        fmt::format("{}: the record is too short to support the odds shown. It holds {:.1f} years, and "
                    "P80 and P90 need about {} to have seen the bad ones.",
                    days.origin, years, kYearsForSoundOdds));
  }
}

}  // namespace

std::vector<double> Workability::chances(std::size_t weather_class) const {
  std::vector<double> good(kernels::kYear);
  std::vector<int> seen(kernels::kYear);
  for (int day = 0; day < days(); ++day) {
    const int season = day_of_year(first_date + day);
    seen[season] += known[day] ? 1 : 0;
    good[season] += workable[weather_class][day] ? 1 : 0;
  }
  for (int season = 0; season < kernels::kYear; ++season) good[season] /= std::max(1, seen[season]);
  return good;
}

int Workability::longest_window(std::size_t weather_class) const {
  int longest = 0;
  for (int day = 0, run = 0; day < days(); ++day) {
    const bool has_time = stopped_hours.empty() ? workable[weather_class][day]
                                                : (counted_hours & ~stopped_hours[weather_class][day]) != 0;
    run = has_time ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return longest;
}

Workability judge_days(const WeatherRecord& record, const ProjectData& project, std::vector<std::string> classes) {
  const auto date_at = [&](std::size_t row) {
    return kFirstDate + static_cast<Date>(record.minutes[row] / kMinutesPerDay);
  };
  Workability days{
      .origin = record.origin, .first_date = date_at(0), .classes = std::move(classes), .notes = record.notes};
  std::vector<std::vector<Test>> tests;
  for (const std::string& name : days.classes) {
    for (Test& test : tests.emplace_back(tests_for(record, project, name)))
      test.readings = usual_readings(record, test);
  }
  days.known.resize(date_at(record.minutes.size() - 1) - days.first_date + 1);
  days.workable.assign(tests.size(), days.known);
  days.stopped_hours.assign(tests.size(), std::vector(days.known.size(), kEveryHour));
  days.counted_hours = (1U << record.options.end_hour) - (1U << record.options.first_hour);
  days.workable_share = record.options.workable_share;
  for_each_day(record, [&](const DayRows& rows) {
    const int day = date_at(rows.first) - days.first_date;
    days.known[day] =
        tests.empty() ? rows.has_any_value() : std::ranges::all_of(tests, [&](const std::vector<Test>& group) {
          return std::ranges::all_of(group, [&](const Test& test) { return rows.has_enough_of(test); });
        });
    for (std::size_t index = 0; days.known[day] && index < tests.size(); ++index) {
      days.workable[index][day] = rows.judge(tests[index], days.stopped_hours[index][day] = 0);
    }
  });
  if (record.step >= kMinutesPerDay) days.stopped_hours.clear();
  note_extreme_limits(record, project, days);
  note_raw_units(record, project, days);
  return days;
}

Workability find_workable_days(const WeatherRecord& record, const ProjectData& project,
                               const std::vector<std::string>& spare_classes) {
  std::set<std::string> used(spare_classes.begin(), spare_classes.end());
  for (const Activity& activity : project.activities) used.insert(activity.weather);
  used.erase("");
  if (used.empty())
    return {.origin = record.origin,
            .notes = {"No activity has a weather class, so the weather record changes nothing. --weather-class or a "
                      "side sheet gives them one."}};
  Workability days = judge_days(record, project, {used.begin(), used.end()});
  if (std::ranges::count(days.known, true) == 0)
    throw InputError(record.origin + ": no day has a value for every variable that the limits name");
  for (std::size_t index = 0; index < days.classes.size(); ++index) {
    // A calendar may work only the hours that are fine.
    if (project.calendars.empty() ? std::ranges::count(days.workable[index], true) > 0 : days.longest_window(index) > 0)
      continue;
    throw InputError(
        fmt::format("{}: the limits of weather class '{}' leave no workable day. Check their units (--column "
                    "converts them), or relax them with --limit, --working-hours or --workable-share",
                    record.origin, days.classes[index]));
  }
  settle_gaps(days);
  return days;
}

}  // namespace gantry

#include "uncertainty/workability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "gantry/errors.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry {
namespace {

/// Longer gaps are left out. Leaving out these too would shred a record with scattered gaps.
constexpr int kLongestBridgedGap = 2;
constexpr double kYearsForSoundOdds = 10;

struct Test {
  const std::vector<double>* values;
  double least, most;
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
    tests.push_back({&record.variable(variable).values, limit.min.value_or(-HUGE_VAL) - kSlack,
                     limit.max.value_or(HUGE_VAL) + kSlack});
  }
  return tests;
}

/// Judges one day from its rows. It is known only when every step of its working hours has all values.
void judge_day(const WeatherRecord& record, const std::vector<std::vector<Test>>& tests, std::size_t first,
               std::size_t end, int day, Workability& days) {
  const bool daily = record.step >= kMinutesPerDay;
  const int from = daily ? 0 : record.options.first_hour * 60;
  const int until = daily ? kMinutesPerDay : record.options.end_hour * 60;
  std::set<int> steps;
  std::vector<int> within(tests.size());
  int rows = 0;
  for (std::size_t row = first; row < end; ++row) {
    const int minute = static_cast<int>(record.minutes[row] % kMinutesPerDay);
    const auto has_gap = [&](const std::vector<Test>& group) {
      return std::ranges::any_of(group, [&](const Test& test) { return std::isnan((*test.values)[row]); });
    };
    if (minute < from || minute >= until || std::ranges::any_of(tests, has_gap)) continue;
    steps.insert((minute - from) / record.step);
    ++rows;
    const auto passes = [&](const Test& test) {
      return (*test.values)[row] >= test.least && (*test.values)[row] <= test.most;
    };
    for (std::size_t index = 0; index < tests.size(); ++index)
      within[index] += std::ranges::all_of(tests[index], passes) ? 1 : 0;
  }
  days.known[day] = std::ssize(steps) >= std::max(1, (until - from) / record.step);
  for (std::size_t index = 0; days.known[day] && index < tests.size(); ++index) {
    days.workable[index][day] = within[index] >= record.options.workable_share * rows - 1e-9;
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

Workability find_workable_days(const WeatherRecord& record, const ProjectData& project) {
  Workability days;
  days.origin = record.origin;
  std::set<std::string> used;
  for (const Activity& activity : project.activities) used.insert(activity.weather);
  used.erase("");
  days.classes.assign(used.begin(), used.end());
  if (used.empty()) {
    days.notes.emplace_back("No activity has a weather class, so the weather record changes nothing.");
    return days;
  }
  std::vector<std::vector<Test>> tests;
  for (const std::string& name : days.classes) tests.push_back(tests_for(record, project, name));

  const auto date_at = [&](std::size_t row) {
    return kFirstDate + static_cast<Date>(record.minutes[row] / kMinutesPerDay);
  };
  days.first_date = date_at(0);
  days.known.resize(date_at(record.minutes.size() - 1) - days.first_date + 1);
  days.workable.assign(tests.size(), days.known);
  for (std::size_t first = 0, end = 0; first < record.minutes.size(); first = end) {
    while (end < record.minutes.size() && date_at(end) == date_at(first)) ++end;
    judge_day(record, tests, first, end, date_at(first) - days.first_date, days);
  }
  if (std::ranges::count(days.known, true) == 0) {
    throw InputError(record.origin + ": no day has a value for every variable that the limits name");
  }
  for (std::size_t index = 0; index < tests.size(); ++index) {
    if (std::ranges::count(days.workable[index], true) > 0) continue;
    throw InputError(
        fmt::format("{}: the limits of weather class '{}' leave no workable day. Check their units (--column "
                    "converts them), or relax them with --limit, --working-hours or --workable-share",
                    record.origin, days.classes[index]));
  }
  settle_gaps(days);
  return days;
}

}  // namespace gantry
